// sql.js 1, which is SQLite in WebAssembly.
//
// - A statement lives in the module's memory until it is freed, or its database is closed. A second `free()` or
//   `close()` does nothing, and any other use throws.
// - A database usually lasts as long as the page, so it leaks only if another path closes it.
// - Its methods are synchronous, and throw when SQLite reports an error.
import type { MemberModel, Model } from "../model.js";
import { each } from "./entries.js";

const RUNS: MemberModel = { sql: "0", throws: true };

export const sqlJs: Model = {
  name: "sql.js",
  from: ["sql.js"],
  types: {
    Database: {
      resource: ["close"],
      idempotent: true,
      leak: "if-released",
      members: {
        prepare: { owned: true, endsWith: "this", throws: true },
        exec: RUNS,
        run: { ...RUNS, aliases: "this" },
        close: { rollsBack: "this" },
      },
    },
    Statement: { resource: ["free"], idempotent: true, members: each(["step", "run"], { throws: true }) },
  },
};
