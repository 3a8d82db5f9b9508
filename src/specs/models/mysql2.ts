// mysql2 3. The callback and promise interfaces use the same names.
//
// - A pooled connection goes back by `release()`, `pool.releaseConnection()` or the deprecated `end()`, and
//   `destroy()` takes it out of the pool. Once it is back, another task may have it, and any of them would take it
//   from that task. After `destroy()` they do nothing.
// - It goes back as it is, even inside a transaction. The server rolls back when a connection is closed.
// - `pool.query` and `pool.execute` take a connection for the call, so they wait when the pool is exhausted.
// - Pools and clusters are disposable, but usually last as long as the process. A cluster has many pools, so it
//   is no lock.
// - `promise()` wraps the same connection, and `connection` unwraps it.
import type { MemberModel, Model } from "../model.js";
import { each, LISTENER_REMOVAL, queriesPoolOf, SAME } from "./entries.js";

const getConnection: MemberModel = { owned: true, defers: ["callback"], gives: ["callback"] };

export const mysql2: Model = {
  name: "mysql2",
  from: ["mysql2"],
  types: {
    Connection: {
      resource: ["end", "destroy"],
      idempotent: true,
      inert: [...LISTENER_REMOVAL, "threadId", "config", "state", "escape", "escapeId", "format"],
      members: {
        promise: SAME,
        ...each(["query", "execute"], { sql: "0" }),
        beginTransaction: { begins: "this" },
        commit: { commits: "this" },
        ...each(["rollback", "reset", "changeUser", "end"], { rollsBack: "this" }),
        destroy: { rollsBack: "this", final: true },
      },
    },
    PoolConnection: {
      resource: ["release", "destroy", "end"],
      members: { ...each(["end", "[dispose]", "[asyncDispose]"], { consumes: ["this"] }), connection: SAME },
    },
    Pool: {
      lock: "pool",
      resource: ["end"],
      idempotent: true,
      leak: "never",
      members: {
        getConnection: { ...getConnection, acquires: { lock: "this", sole: "createPool" } },
        releaseConnection: { consumes: ["0"] },
        ...each(["query", "execute"], { ...queriesPoolOf("createPool"), sql: "0" }),
      },
    },
    ...each(["PoolCluster", "PoolNamespace"], { leak: "never", members: { getConnection } }),
  },
  functions: { createConnection: { owned: true } },
};
