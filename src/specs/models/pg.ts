// node-postgres 8, whose pool is the pg-pool package.
//
// - A second `release()` throws. A query after the first runs on a client that someone else may hold.
// - `pool.query` checks a client out and back in. So it waits, as `connect` does, when the pool is exhausted,
//   and tasks that each hold one client and ask for another can wait for ever.
// - `end()` waits until every client is back.
import type { Model } from "../model.js";
import { each, LISTENER_REMOVAL, LOCKS_BRIEFLY } from "./entries.js";

export const pg: Model = {
  name: "pg",
  from: ["pg", "pg-pool"],
  types: {
    Pool: {
      lock: "pool",
      members: {
        connect: { acquires: { lock: "this" }, owned: true, defers: ["0"] },
        ...each(["query", "end"], LOCKS_BRIEFLY),
      },
    },
    PoolClient: {
      resource: ["release"],
      inert: [...LISTENER_REMOVAL, "escapeIdentifier", "escapeLiteral", "host", "port", "user", "database"],
    },
  },
};
