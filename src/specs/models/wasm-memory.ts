// The memory of a WebAssembly module: `WebAssembly.Memory`, and any declared type that has `malloc` and `free`, or
// Emscripten's `_malloc` and `_free`.
//
// - A pointer is a number that `malloc` gives out again, so a second `free` may hit another block. A C function seldom
//   frees what JavaScript has allocated, so it counts as borrowing.
// - `grow()` detaches the buffer, and every view over it. A shared memory's views stay good.
// - Any call into the module may grow its memory, if it was built to. Only `strict` assumes that it was.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { each, PLATFORM, SAME } from "./entries.js";

const HEAPS = ["8", "U8", "16", "U16", "32", "U32", "64", "U64", "F32", "F64"].map((kind) => `HEAP${kind}`);
const VIEW: MemberModel = { borrowed: "this" };
const MAY_GROW: MemberModel = { uses: [], invalidates: ["this"], strict: true };

function allocator(prefix: string): TypeModel {
  return {
    has: [`${prefix}malloc`, `${prefix}free`],
    members: {
      ...each([`${prefix}malloc`, `${prefix}calloc`], { ...MAY_GROW, owned: true, as: "MallocPointer" }),
      [`${prefix}free`]: { consumes: ["0"], throws: false },
      ...each(HEAPS, VIEW),
      memory: SAME,
      "*": MAY_GROW,
    },
  };
}

export const wasmMemory: Model = {
  name: "wasm-memory",
  from: PLATFORM,
  types: {
    Memory: {
      members: {
        buffer: VIEW,
        grow: { invalidates: ["this"], cases: [{ madeBy: "Memory", given: "0.shared", then: { uses: [] } }] },
      },
    },
  },
};

export const malloc: Model = {
  name: "malloc",
  types: {
    MallocPointer: { resource: [], advice: "Free it", heldByBorrows: true },
    CModule: allocator(""),
    EmscriptenModule: allocator("_"),
  },
};
