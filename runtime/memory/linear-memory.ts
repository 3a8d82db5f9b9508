import { show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import type { Shape } from "./arithmetic.js";

declare module "../ownership/error.js" {
  interface TenureErrorCodes {
    /** A pointer is 0. */
    ERR_NULL_POINTER: true;
    /** A pointer leads outside its memory, or an index outside its array. */
    ERR_OUT_OF_BOUNDS: true;
    /** A pointer is not a multiple of its type's alignment. */
    ERR_MISALIGNED_POINTER: true;
  }
}

/** Bytes that pointers index, such as a `WebAssembly.Memory`. `buffer` is read again on every access. */
export interface LinearMemory {
  readonly buffer: ArrayBufferLike;
}

/** @internal Keeps a `DataView` over whichever buffer a memory has now. */
export class Window {
  readonly #memory: LinearMemory;
  #buffer: ArrayBufferLike;
  #data: DataView;

  constructor(memory: LinearMemory) {
    this.#memory = memory;
    this.#buffer = memory.buffer;
    this.#data = new DataView(this.#buffer);
  }

  data(): DataView {
    const { buffer } = this.#memory;
    if (buffer !== this.#buffer) {
      this.#data = new DataView(buffer);
      this.#buffer = buffer;
    }
    return this.#data;
  }
}

const windows = new WeakMap<LinearMemory, Window>();

/** @internal */
export function windowOf(memory: LinearMemory): Window {
  let window = windows.get(memory);
  if (window === undefined) {
    checkMemory(memory);
    windows.set(memory, (window = new Window(memory)));
  }
  return window;
}

/** @internal The memory's bytes, valid until it next grows. */
export function dataOf(memory: LinearMemory): DataView {
  return windowOf(memory).data();
}

/** @internal All of a memory, valid until it grows. */
export function bytesOf(memory: LinearMemory): Uint8Array {
  return new Uint8Array(dataOf(memory).buffer);
}

/** @internal Checks that a value of `shape` can stand at `pointer`, and returns the pointer unsigned. */
export function checkPointer(memory: LinearMemory, pointer: number, shape: Shape, what: string): number {
  const address = toAddress(pointer, what);
  const { byteLength } = dataOf(memory);
  if (address + shape.size > byteLength) {
    throw new TenureError(
      "ERR_OUT_OF_BOUNDS",
      `The pointer ${hex(address)} to ${what} is out of bounds: its ${shape.size} bytes end at ${hex(address + shape.size)}, and the memory ends at ${hex(byteLength)}.`,
    );
  }
  return checkAligned(address, shape.align, what);
}

/** @internal */
export function checkAligned(address: number, align: number, what: string): number {
  if (address % align === 0) return address;
  throw new TenureError(
    "ERR_MISALIGNED_POINTER",
    `The pointer ${hex(address)} to ${what} is misaligned: it must be a multiple of ${align}.`,
  );
}

/** @internal Refuses null. WebAssembly hands over addresses above 2 GiB as negative numbers. */
export function toAddress(pointer: number, what: string): number {
  if (!isPointer(pointer)) {
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      `The pointer to ${what} must be a 32-bit integer, not ${show(pointer)}.`,
    );
  }
  if (pointer === 0) throw new TenureError("ERR_NULL_POINTER", `The pointer to ${what} is null.`);
  return pointer >>> 0;
}

/** @internal */
export function isPointer(value: number): boolean {
  return Number.isInteger(value) && value >= -(2 ** 31) && value < 2 ** 32;
}

/** @internal */
export function hex(address: number): string {
  return `0x${address.toString(16)}`;
}

function checkMemory(memory: LinearMemory): void {
  if (ArrayBuffer.isView(memory)) {
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      "A typed array cannot serve as a memory, because it does not follow growth. Pass the WebAssembly.Memory, or an object with a `buffer` getter.",
    );
  }
  if (typeof memory?.buffer?.byteLength !== "number") {
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      `A memory must be a WebAssembly.Memory or another object with a \`buffer\`, not ${show(memory)}.`,
    );
  }
}
