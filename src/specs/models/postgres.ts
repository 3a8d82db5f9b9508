// postgres.js 3 and 4.
//
// - A query takes a connection of the pool when it is awaited. One that is only a fragment of another never runs.
// - `begin` holds a connection until its callback settles, and `reserve()` until it is released.
// - In version 3 a transaction and a reserved connection have the pool's type as their base.
// - A query after `end()` rejects, and a second `end()` does nothing.
import type { Model } from "../model.js";
import { each, QUERIES_POOL } from "./entries.js";

export const postgres: Model = {
  name: "postgres",
  from: ["postgres"],
  types: {
    Sql: {
      lock: "pool",
      resource: ["end"],
      idempotent: true,
      leak: "never",
      inert: ["options", "parameters", "stats"],
      members: {
        ...each(["()", "unsafe", "file"], QUERIES_POOL),
        begin: { acquires: { lock: "this" }, lends: ["last"] },
        reserve: { acquires: { lock: "this" }, owned: true },
      },
    },
    TransactionSql: { members: each(["begin", "savepoint"], { lends: ["last"] }) },
    ReservedSql: { resource: ["release"], idempotent: true },
  },
};
