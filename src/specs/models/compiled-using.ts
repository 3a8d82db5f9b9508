// The helpers into which compilers rewrite `using`: TypeScript's, inlined or from tslib, and esbuild's.
//
// - Each takes a stack and the value, and returns the value. The `finally` block that follows disposes of the stack.
// - They throw only for a value that is not disposable.
import type { Model } from "../model.js";
import { each } from "./entries.js";

export const compiledUsing: Model = {
  name: "compiled-using",
  functions: each(["__addDisposableResource", "__using"], { keeps: ["1"], aliases: "1", throws: false }),
};
