import { invalidArgument, show } from "../../ownership/arguments.js";
import { TenureError } from "../../ownership/error.js";
import { allocate, type Destructor, destructorOf, type Heap } from "../heap.js";
import { bytesOf, checkPointer, type LinearMemory } from "../linear-memory.js";
import { asBytes } from "../typed-arrays.js";
import { OwnedPointer } from "./owned-pointer.js";

/**
 * The owner of some bytes in foreign memory. They are copied in and out, so no array can outlive them.
 * @resource release
 */
export class CBuffer extends OwnedPointer {
  readonly #memory: LinearMemory;
  readonly #byteLength: number;

  private constructor(address: number, destroy: Destructor, memory: LinearMemory, byteLength: number) {
    super(address, destroy);
    this.#memory = memory;
    this.#byteLength = byteLength;
  }

  /**
   * Copies the bytes of a typed array, a `DataView` or a buffer into the heap.
   * @owned
   */
  static of(heap: Heap, source: ArrayBufferView | ArrayBufferLike): CBuffer {
    const destructor = destructorOf(heap, undefined);
    let bytes = checkBytes(source);
    // Allocating may grow the memory, which would detach an array over it.
    if (bytes.buffer === heap.memory.buffer) bytes = bytes.slice();
    const address = allocate(heap, bytes.length, 1);
    bytesOf(heap.memory).set(bytes, address);
    return new CBuffer(address, destructor, heap.memory, bytes.length);
  }

  /**
   * Allocates zeroed bytes, for foreign code to fill.
   * @owned
   */
  static alloc(heap: Heap, byteLength: number): CBuffer {
    const address = allocate(heap, checkSize(byteLength, "A length"), 1);
    bytesOf(heap.memory).fill(0, address, address + byteLength);
    return new CBuffer(address, destructorOf(heap, undefined), heap.memory, byteLength);
  }

  /**
   * Takes over bytes that foreign code allocated. Releasing them calls `destroy`, or else `heap.free`.
   * @unsafe `pointer` must point to that many bytes that are freed in that way, and nothing else may free them.
   * @defers destroy
   * @owned
   */
  static adopt(heap: Heap, pointer: number, byteLength: number, destroy?: Destructor): CBuffer {
    const destructor = destructorOf(heap, destroy);
    return new CBuffer(checkBlock(heap.memory, pointer, byteLength), destructor, heap.memory, byteLength);
  }

  /**
   * Copies out bytes that stay foreign code's own. With a length of 0, the pointer may be null.
   * @unsafe `pointer` must point to that many bytes that have not been freed.
   */
  static read(memory: LinearMemory, pointer: number, byteLength: number): ReturnType<Uint8Array["slice"]> {
    const address = byteLength === 0 ? 0 : checkBlock(memory, pointer, byteLength);
    return bytesOf(memory).slice(address, address + byteLength);
  }

  /** @inert */
  get [Symbol.toStringTag](): "CBuffer" {
    return "CBuffer";
  }

  get byteLength(): number {
    this.assertLive();
    return this.#byteLength;
  }

  /** A copy of the bytes from `start` up to `end`, by default all of them. */
  read(start = 0, end: number = this.byteLength): ReturnType<Uint8Array["slice"]> {
    return this.#range(start, checkSize(end, "An end")).slice();
  }

  /** Fills `target` with the bytes from `start` on, which saves allocating an array. */
  readInto(target: ArrayBufferView, start = 0): void {
    const bytes = checkBytes(target);
    bytes.set(this.#range(start, start + bytes.length));
  }

  /** Copies bytes in, from `start` on. If they do not fit, it throws and writes nothing. */
  write(source: ArrayBufferView | ArrayBufferLike, start = 0): void {
    const bytes = checkBytes(source);
    this.#range(start, start + bytes.length).set(bytes);
  }

  /** @internal */
  override describe(): string {
    return `${super.describe()}, byteLength: ${this.#byteLength}`;
  }

  /** @internal */
  protected rewrap(address: number, destroy: Destructor): this {
    return new CBuffer(address, destroy, this.#memory, this.#byteLength) as this;
  }

  #range(start: number, end: number): Uint8Array {
    const { address } = this;
    if (checkSize(start, "A start") <= end && end <= this.#byteLength) {
      return bytesOf(this.#memory).subarray(address + start, address + end);
    }
    throw new TenureError(
      "ERR_OUT_OF_BOUNDS",
      `The bytes from ${start} to ${end} are out of bounds for a CBuffer of ${this.#byteLength}.`,
    );
  }
}

function checkBytes(source: ArrayBufferView | ArrayBufferLike): Uint8Array {
  // By tag, because a buffer may come from another realm.
  const isBuffer = /ArrayBuffer\]$/.test(Object.prototype.toString.call(source));
  if (isBuffer || ArrayBuffer.isView(source)) return asBytes(source);
  throw invalidArgument("a typed array, a DataView or an ArrayBuffer", source);
}

function checkBlock(memory: LinearMemory, pointer: number, byteLength: number): number {
  return checkPointer(memory, pointer, { size: checkSize(byteLength, "A length"), align: 1 }, "a C buffer");
}

function checkSize(size: number, what: string): number {
  if (Number.isInteger(size) && size >= 0) return size;
  throw new TenureError(
    "ERR_INVALID_ARGUMENT",
    `${what} must be a whole number of bytes, not ${show(size)}.`,
  );
}
