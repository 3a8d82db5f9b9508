// The classes that wasm-bindgen generates, in any package or folder.
//
// - Each has `free()`, which zeroes the pointer. Any later call, a second `free()` too, throws "null pointer
//   passed to rust". `Symbol.dispose`, where there is one, is the same function.
// - Rust cannot return a reference to JavaScript, so every instance that a function returns is the caller's.
// - The declarations do not tell `T` from `&T`. The JavaScript does: it calls `__destroy_into_raw()` on each
//   argument that is taken by value, and on `this` in a method that takes `self`. It gives a `Vec<T>` to a helper, and
//   Rust then takes each element.
import type { Model } from "../model.js";

export const wasmBindgen: Model = {
  name: "wasm-bindgen",
  types: {
    WasmBindgenClass: {
      has: ["free"],
      resource: ["free", "[dispose]"],
      consumedVia: "__destroy_into_raw",
      elementsConsumedVia: "passArrayJsValueToWasm0",
      members: { "*": { owned: true } },
    },
  },
};
