// ECMAScript. Promises and the methods of Array, Set and Map are not here: the analyser knows them itself.
//
// - Every built-in iterator and generator is `Disposable` in lib.esnext.disposable.d.ts. Disposal only calls
//   `return()`, as `for…of` does.
// - `JSON.parse` throws on bad input, which is an ordinary event.
// - `String` calls `toString`, and `JSON.stringify` calls `toJSON`. Both read the elements of a typed array.
// - `Object.assign` copies its sources into its target, and returns the target.
import type { Model } from "../model.js";
import { each, LOOKS } from "./entries.js";

export const language: Model = {
  name: "language",
  from: ["lib"],
  types: {
    ...each(["IteratorObject", "AsyncIteratorObject", "Generator", "AsyncGenerator"], { leak: "never" }),
    JSON: { members: { parse: { throws: true }, stringify: { ...LOOKS, invokes: "toJSON" } } },
    ObjectConstructor: {
      members: { assign: { copies: ["source", "source1", "source2", "source3", "sources"], aliases: "0" } },
    },
    Atomics: { members: { wait: { sleeps: true } } },
  },
  functions: { String: { ...LOOKS, invokes: "toString" }, Boolean: LOOKS },
};
