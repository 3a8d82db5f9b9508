// mysql2 3. The callback and promise interfaces use the same names.
//
// - A pooled connection goes back by `release()`, `pool.releaseConnection()` or the deprecated `end()`, and
//   `destroy()` takes it out of the pool. `release()` does nothing after any of them.
// - `pool.query` and `pool.execute` take a connection for the call, so they wait when the pool is exhausted.
// - Pools and clusters are disposable, but usually last as long as the process. A cluster has many pools, so it
//   is no lock.
// - `promise()` wraps the same connection.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { each, LISTENER_REMOVAL, LOCKS_BRIEFLY } from "./entries.js";

const getConnection: MemberModel = { owned: true, defers: ["callback"], gives: ["callback"] };

const connection: TypeModel = {
  idempotent: true,
  inert: [...LISTENER_REMOVAL, "threadId", "config", "state", "escape", "escapeId", "format"],
  members: { promise: { aliases: "this" } },
};

export const mysql2: Model = {
  name: "mysql2",
  from: ["mysql2"],
  types: {
    Connection: { ...connection, resource: ["end", "destroy"] },
    PoolConnection: { ...connection, resource: ["release", "destroy", "end"] },
    Pool: {
      lock: "pool",
      resource: ["end"],
      idempotent: true,
      leak: "never",
      members: {
        getConnection: { ...getConnection, acquires: { lock: "this" } },
        releaseConnection: { consumes: ["0"], idempotent: true },
        ...each(["query", "execute"], LOCKS_BRIEFLY),
      },
    },
    ...each(["PoolCluster", "PoolNamespace"], { leak: "never", members: { getConnection } }),
  },
  functions: { createConnection: { owned: true } },
};
