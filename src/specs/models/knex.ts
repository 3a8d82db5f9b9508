// knex 3.
//
// - A query is built by a chain of calls, and runs when it is awaited: on a connection of the pool at which the
//   chain starts, unless the chain is given a transaction or a connection. `modify` may give it one.
// - `transaction()` holds a connection until its callback settles, or with no callback until the transaction is
//   committed or rolled back. To do either again does nothing, and a query then rejects.
// - A transaction has a knex's methods, on its own connection. Its `transaction()` makes a savepoint.
// - A provider gives the same transaction each time.
import type { MemberModel, Model } from "../model.js";
import { each } from "./entries.js";

/** The methods with which a chain usually ends. */
const CLAUSES =
  `select first pluck distinct from into table insert update upsert del delete truncate returning
  increment decrement count countDistinct min max sum avg join innerJoin leftJoin where andWhere orWhere
  whereNot whereIn whereNotIn whereNull whereNotNull whereRaw whereBetween whereExists whereLike whereILike groupBy
  having orderBy orderByRaw limit offset`.split(/\s+/);

const QUERIES: MemberModel = {
  acquires: { lock: "this", brief: true, chained: true, unless: ["transacting", "connection", "modify"] },
};
const SAVEPOINT: MemberModel = { owned: true, cases: [{ callback: "0", then: { calls: ["0"] } }] };

export const knex: Model = {
  name: "knex",
  from: ["knex"],
  types: {
    Knex: {
      lock: "pool",
      members: {
        ...each(["raw", "batchInsert"], QUERIES),
        transaction: {
          acquires: { lock: "this" },
          owned: true,
          cases: [{ callback: "0", then: { acquires: { lock: "this" }, calls: ["0"] } }],
        },
      },
    },
    QueryInterface: { members: each(CLAUSES, QUERIES) },
    QueryBuilder: { members: each(["forUpdate", "forShare", "skipLocked", "noWait", "timeout"], QUERIES) },
    OnConflictQueryBuilder: { members: each(["merge", "ignore"], QUERIES) },
    ChainableInterface: { members: { transacting: { ...QUERIES, uses: ["0"] } } },
    Transaction: {
      resource: ["commit", "rollback"],
      idempotent: true,
      inert: ["isCompleted", "executionPromise", "isTransaction", "parentTransaction", "userParams", "fn"],
      members: { commit: { commits: "this" }, transaction: SAVEPOINT, savepoint: { calls: ["0"] } },
    },
    TransactionProvider: { members: { "()": { borrowed: true } } },
  },
};
