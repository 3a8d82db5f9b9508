import { checkArgument } from "../../ownership/arguments.js";
import { TenureError } from "../../ownership/error.js";
import { allocate, type Destructor, destructorOf, type Heap } from "../heap.js";
import { bytesOf, checkPointer, hex, type LinearMemory } from "../linear-memory.js";
import { decodeText, encodeText } from "../text.js";
import { OwnedPointer } from "./owned-pointer.js";

/**
 * The owner of a C string: UTF-8 that ends in a zero byte.
 * @resource release
 */
export class CString extends OwnedPointer {
  readonly #memory: LinearMemory;

  private constructor(address: number, destroy: Destructor, memory: LinearMemory) {
    super(address, destroy);
    this.#memory = memory;
  }

  /**
   * Copies a string into the heap. One with a zero in it throws, as C would see only its start.
   * @owned
   */
  static of(heap: Heap, text: string): CString {
    const bytes = encodeText(text);
    checkArgument(!text.includes("\0"), "The string has a zero in it, where C would end it. Use a CBuffer.");
    const address = allocate(heap, bytes.length + 1, 1);
    const memory = bytesOf(heap.memory);
    memory.set(bytes, address);
    memory[address + bytes.length] = 0;
    return new CString(address, destructorOf(heap, undefined), heap.memory);
  }

  /**
   * Takes over a string that foreign code allocated. Releasing it calls `destroy`, or else `heap.free`.
   * @unsafe `pointer` must point to a C string that is freed in that way, and nothing else may free it.
   * @defers destroy
   * @owned
   */
  static adopt(heap: Heap, pointer: number, destroy?: Destructor): CString {
    const destructor = destructorOf(heap, destroy);
    return new CString(checkString(heap.memory, pointer), destructor, heap.memory);
  }

  /**
   * Copies out a string that stays foreign code's own.
   * @unsafe `pointer` must point to a C string that has not been freed.
   */
  static read(memory: LinearMemory, pointer: number): string {
    return decodeText(stringAt(memory, checkString(memory, pointer)));
  }

  /** @inert */
  get [Symbol.toStringTag](): "CString" {
    return "CString";
  }

  /** The number of bytes before the zero, as `strlen` gives it. */
  get byteLength(): number {
    return stringAt(this.#memory, this.address).length;
  }

  /** A copy of the string as it is now. */
  read(): string {
    return decodeText(stringAt(this.#memory, this.address));
  }

  /** @internal */
  protected rewrap(address: number, destroy: Destructor): this {
    return new CString(address, destroy, this.#memory) as this;
  }
}

function checkString(memory: LinearMemory, pointer: number): number {
  return checkPointer(memory, pointer, { size: 1, align: 1 }, "a C string");
}

function stringAt(memory: LinearMemory, address: number): Uint8Array {
  const bytes = bytesOf(memory);
  const end = bytes.indexOf(0, address);
  if (end >= 0) return bytes.subarray(address, end);
  throw new TenureError(
    "ERR_OUT_OF_BOUNDS",
    `The C string at ${hex(address)} has no zero before the memory ends.`,
  );
}
