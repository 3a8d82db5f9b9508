// Kysely 0.28.
//
// - A query is built by a chain of calls, and `execute` runs it on a connection of the pool at which the chain
//   starts. Raw SQL is given its pool.
// - `transaction().execute` and `connection().execute` hold a connection until their callback settles.
// - `startTransaction().execute()` holds one until the transaction is committed or rolled back. `commit()` only
//   builds a command, so it is not seen to fail, and a rollback after it is taken to be in order.
// - The command of a savepoint gives the same transaction under a new type.
import type { MemberModel, Model } from "../model.js";
import { each, QUERIES_POOL, SAME } from "./entries.js";

const HOLDS: MemberModel = { acquires: { lock: "this", chained: true } };
const BUILDERS = ["Select", "Insert", "Update", "Delete"].map((verb) => `${verb}QueryBuilder`);
const VIEWS = ["withPlugin", "withoutPlugins", "withSchema", "withTables"];

export const kysely: Model = {
  name: "kysely",
  from: ["kysely"],
  types: {
    Kysely: {
      lock: "pool",
      longLived: true,
      members: { executeQuery: QUERIES_POOL, ...each(VIEWS, SAME) },
    },
    ...each(BUILDERS, {
      members: each(["execute", "executeTakeFirst", "executeTakeFirstOrThrow"], QUERIES_POOL),
    }),
    RawBuilder: { members: { execute: { acquires: { lock: "0", brief: true }, uses: ["0"] } } },
    ...each(["TransactionBuilder", "ConnectionBuilder"], {
      members: { execute: { ...HOLDS, lends: ["0"] } },
    }),
    ControlledTransactionBuilder: { members: { execute: { ...HOLDS, owned: true } } },
    ControlledTransaction: {
      resource: ["commit", "rollback"],
      idempotent: true,
      inert: ["isCommitted", "isRolledBack", "isTransaction"],
      advice: "Call `rollback().execute()`",
      members: {
        commit: { commits: "this" },
        ...each(["savepoint", "rollbackToSavepoint", "releaseSavepoint"], { keeps: ["this"] }),
      },
    },
    Command: { members: { execute: { borrowed: true } } },
  },
};
