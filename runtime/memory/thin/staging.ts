// Values are encoded outside the heap before anything is allocated or changed. So a bad value or a throwing
// iterator leaves no trace, and a value may be a view of the very memory that is about to move.
import { show } from "../../ownership/arguments.js";
import { TenureError } from "../../ownership/error.js";
import type { CType } from "../ctype.js";
import type { Heap } from "../heap.js";
import { Region } from "../region.js";
import { SharedHeap } from "../shared/shared-heap.js";
import { encodedAlready } from "../typed-arrays.js";

/** No heap holds more than this. */
const MAX_BYTES = 2 ** 32 - 1;

/** @internal */
export interface Staged {
  readonly bytes: Uint8Array;
  readonly length: number;
}

/** @internal An endless iterator is stopped once `heap` could not hold its values. */
export function stage(type: CType, values: Iterable<unknown>, heap?: Heap): Staged {
  const encoded = encodedAlready(type, values);
  if (encoded) return { bytes: encoded.slice(), length: encoded.length / type.size };
  if (typeof values?.[Symbol.iterator] !== "function") {
    throw new TenureError("ERR_INVALID_ARGUMENT", `The elements must be an iterable, not ${show(values)}.`);
  }
  const scratch = {
    buffer: new ArrayBuffer(type.size * (Array.isArray(values) ? Math.min(values.length, 1024) : 1)),
  };
  const region = new Region(scratch);
  let length = 0;
  for (const value of values) {
    const end = (length + 1) * type.size;
    if (end > scratch.buffer.byteLength) scratch.buffer = enlarged(scratch.buffer, end, heap);
    type.store(region, length++ * type.size, value);
  }
  return { bytes: new Uint8Array(scratch.buffer, 0, length * type.size), length };
}

/** @internal */
export function sameBytes(left: Uint8Array, right: Uint8Array): boolean {
  return left.length === right.length && left.every((byte, index) => byte === right[index]);
}

function enlarged(buffer: ArrayBuffer, needed: number, heap: Heap | undefined): ArrayBuffer {
  const limit = heap instanceof SharedHeap ? heap.buffer.byteLength : MAX_BYTES;
  if (needed > limit) {
    throw new TenureError(
      "ERR_OUT_OF_MEMORY",
      `The elements need more than the ${limit} bytes that the heap can hold.`,
    );
  }
  const bytes = new Uint8Array(Math.min(needed * 2, limit));
  bytes.set(new Uint8Array(buffer));
  return bytes.buffer;
}
