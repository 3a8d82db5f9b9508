import { assertFunction, show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import type { Immediate } from "../ownership/release-types.js";
import { checkPointer, type LinearMemory, windowOf } from "./linear-memory.js";

declare module "../ownership/error.js" {
  interface TenureErrorCodes {
    /** A heap has no room for an allocation. */
    ERR_OUT_OF_MEMORY: true;
  }
}

/** A C allocator and the memory that it manages. The exports of a WebAssembly instance often fit as they are. */
export interface Heap {
  readonly memory: LinearMemory;
  /** Returns a block aligned to 8 bytes, or 0 if there is no room. */
  malloc(size: number): number;
  free(address: number): void;
  /** Serves types aligned to more than 8 bytes. `size` is a multiple of `align`. */
  aligned_alloc?(align: number, size: number): number;
}

/** A foreign function that frees the object at a pointer, such as `xmlFreeDoc`. */
export type Destructor = (pointer: number) => Immediate;

/** @internal The checked destructor, or else the heap's `free`. */
export function destructorOf(heap: Heap, destroy: Destructor | undefined): Destructor {
  checkHeap(heap);
  if (destroy === undefined) return (pointer) => heap.free(pointer);
  assertFunction(destroy, "the destructor");
  return destroy;
}

/** @internal What every `malloc` is trusted to give: the alignment of the widest scalar. */
export const MALLOC_ALIGN = 8;

/** @internal Allocates a checked block that `heap.free` takes back. Its bytes are not cleared. */
export function allocate(heap: Heap, size: number, align: number): number {
  checkHeap(heap);
  // Refused even when `malloc` might happen to give such a block, so that the fault shows on the first run.
  if (align > MALLOC_ALIGN && !heap.aligned_alloc) {
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      `A type aligned to ${align} bytes needs a heap with \`aligned_alloc\`.`,
    );
  }
  // `malloc(0)` may return null, which would pass for a full heap.
  const pointer = request(heap, Math.max(size, 1), align);
  if (pointer === 0) throw new TenureError("ERR_OUT_OF_MEMORY", `The heap has no room for ${size} bytes.`);
  const address = checkPointer(heap.memory, pointer, { size, align: 1 }, "the block that the heap returned");
  if (address % align !== 0) {
    heap.free(address);
    throw new TenureError(
      "ERR_MISALIGNED_POINTER",
      `The heap returned a block that is not aligned to ${align} bytes.`,
    );
  }
  return address;
}

/** @internal */
export function checkHeap(heap: Heap): void {
  if (typeof heap?.malloc !== "function" || typeof heap.free !== "function") {
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      `A heap needs \`memory\`, \`malloc\` and \`free\`, and ${show(heap)} without them was given.`,
    );
  }
  windowOf(heap.memory);
}

function request(heap: Heap, size: number, align: number): number {
  const rounded = Math.ceil(size / align) * align;
  // A larger size would wrap around on its way into WebAssembly, and yield a small block.
  if (rounded >= 2 ** 32) return 0;
  return align > MALLOC_ALIGN && heap.aligned_alloc ? heap.aligned_alloc(align, rounded) : heap.malloc(size);
}
