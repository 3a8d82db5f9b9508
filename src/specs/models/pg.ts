// node-postgres 8, whose pool is the pg-pool package, and pg-cursor 2.
//
// - A second `release()` throws. A query after the first runs on a client that someone else may hold.
// - A client goes back to the pool as it is, even inside a transaction. `release(error)` closes it instead, and
//   the server then rolls back, as it does after `end()`.
// - `pool.query` checks a client out and back in. So it waits, as `connect` does, when the pool is exhausted,
//   and tasks that each hold one client and ask for another can wait for ever.
// - A pool's `end()` waits until every client is back, and rejects the second time. Idle clients time out, so a
//   pool that is never ended is no leak.
// - A `Client` holds nothing until it connects, or if that fails. It cannot connect again after `end()`.
// - A cursor blocks its client until it is closed, has been read to its end, or has failed.
import type { MemberModel, Model } from "../model.js";
import { LISTENER_REMOVAL, LOCKS_BRIEFLY, queriesPoolOf, STAYS_OPEN } from "./entries.js";

const ROLLS_BACK: MemberModel = { rollsBack: "this" };
const LISTENS: MemberModel = { repeats: ["1"] };
const COUNTS = ["totalCount", "idleCount", "waitingCount", "expiredCount"];

export const pg: Model = {
  name: "pg",
  from: ["pg", "pg-pool"],
  types: {
    Pool: {
      lock: "pool",
      resource: ["end"],
      leak: "never",
      inert: [...LISTENER_REMOVAL, ...COUNTS, "on", "ending", "ended", "options"],
      members: {
        connect: {
          acquires: { lock: "this", sole: "Pool" },
          owned: true,
          cases: [{ callback: "0", then: { defers: ["0"], gives: ["0"], as: "Loan" } }],
        },
        query: { ...queriesPoolOf("Pool"), sql: "0" },
        end: LOCKS_BRIEFLY,
      },
    },
    /** The client that a callback is given, and the function beside it that gives it back. */
    Loan: { resource: ["()", "release"], advice: "Give it back", inert: LISTENER_REMOVAL },
    PoolClient: {
      resource: ["release"],
      empty: false,
      longLived: false,
      members: { release: { cases: [{ given: "0", then: ROLLS_BACK }] } },
    },
    Client: {
      resource: ["end"],
      idempotent: true,
      empty: true,
      longLived: true,
      inert: [
        ...LISTENER_REMOVAL,
        "on",
        "once",
        "escapeIdentifier",
        "escapeLiteral",
        "host",
        "port",
        "user",
        "database",
      ],
      members: {
        connect: { opens: true, aliases: "this" },
        end: ROLLS_BACK,
        on: { ...LISTENS, cases: [{ is: { "0": "notification" }, then: { ...LISTENS, ...STAYS_OPEN } }] },
      },
    },
    ClientBase: {
      members: {
        query: {
          sql: "0",
          aliases: "0",
          aliasesIf: ["Cursor"],
          cases: [{ callback: "last", then: { sql: "0", defers: ["last"] } }],
        },
      },
    },
  },
};

export const pgCursor: Model = {
  name: "pg-cursor",
  from: ["pg-cursor"],
  types: {
    Cursor: {
      resource: ["close"],
      idempotent: true,
      leak: "if-released",
      inert: LISTENER_REMOVAL,
      members: { read: { opens: true } },
    },
  },
};
