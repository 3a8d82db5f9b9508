// The allocation behind a `ThinArc` or a `HeaderVec`:
//
//   | count or capacity | length | seal | raw pointers out | padding | header | elements… |
import { checkArgument, invalidArgument, show } from "../../ownership/arguments.js";
import { TenureError } from "../../ownership/error.js";
import { alignUp } from "../arithmetic.js";
import { array, type ArrayView } from "../array.js";
import { checkType, type CType, type ValueOf } from "../ctype.js";
import { allocate, checkHeap, type Heap } from "../heap.js";
import { bytesOf, checkPointer, dataOf, hex } from "../linear-memory.js";
import type { Region } from "../region.js";
import { signatureOf } from "../shared/signature.js";
import { stage } from "./staging.js";

/** The C types of a header and of the elements that follow it. */
export interface HeaderSliceType<H extends CType, T extends CType> {
  readonly header: H;
  readonly element: T;
}

/** @internal The index of the first control word, whose meaning is the handle's. */
export const FIRST = 0;
const LENGTH = 1;
/** The type's signature mixed with the address, and 0 once the block is freed. */
const SEAL = 2;
const RAWS = 3;
const CONTROL_WORDS = 4;

/** @internal Where the parts of a block lie. */
export class Geometry<H extends CType, T extends CType> {
  readonly kind: string;
  readonly header: H;
  readonly element: T;
  readonly align: number;
  readonly headerOffset: number;
  /** From the start of the header to the first element. */
  readonly headerBytes: number;

  constructor(kind: string, type: HeaderSliceType<H, T>) {
    if (typeof type !== "object" || type === null) throw invalidArgument("`{ header, element }`", type);
    this.kind = kind;
    this.header = checkType(type.header, "`header`");
    this.element = checkType(type.element, "`element`");
    checkArgument(this.element.size > 0, "The element type must not be empty.");
    this.align = Math.max(4, this.header.align, this.element.align);
    this.headerOffset = alignUp(CONTROL_WORDS * 4, this.align);
    // C may start a flexible array member inside the padding at the end of its struct.
    const last = this.header.members?.at(-1);
    const isFlexible = last?.shape.length === 0 && last.shape.element === this.element && last.offset > 0;
    this.headerBytes = isFlexible ? last.offset : alignUp(this.header.size, this.element.align);
  }

  /** The size of the header and `length` elements. */
  dataBytes(length: number): number {
    return Math.max(this.header.size, this.headerBytes + length * this.element.size);
  }

  stageHeader(init: unknown): Uint8Array {
    return stage(this.header, [init]).bytes.subarray(0, this.headerBytes);
  }
}

/** @internal */
export class Block<H extends CType, T extends CType> {
  readonly heap: Heap;
  readonly geometry: Geometry<H, T>;
  readonly address: number;
  #words: Int32Array | undefined;

  private constructor(heap: Heap, geometry: Geometry<H, T>, address: number) {
    this.heap = heap;
    this.geometry = geometry;
    this.address = address;
  }

  /** A block of zeros, with room for `capacity` elements. */
  static allocate<H extends CType, T extends CType>(
    heap: Heap,
    geometry: Geometry<H, T>,
    capacity: number,
  ): Block<H, T> {
    const size = geometry.headerOffset + geometry.dataBytes(capacity);
    const block = new Block(heap, geometry, allocate(heap, size, geometry.align));
    bytesOf(heap.memory).fill(0, block.address, block.address + size);
    block.words[SEAL] = block.#seal();
    return block;
  }

  /** Takes back one of the raw pointers that `park` gave out, or any pointer that `isLasting` accepts. */
  static redeem<H extends CType, T extends CType>(
    heap: Heap,
    geometry: Geometry<H, T>,
    raw: number,
    isLasting?: (block: Block<H, T>) => boolean,
  ): Block<H, T> {
    checkHeap(heap);
    const { kind, headerOffset, align } = geometry;
    const block = new Block(
      heap,
      geometry,
      checkPointer(heap.memory, raw, { size: headerOffset, align }, `a ${kind}`),
    );
    const { words, address } = block;
    if (Atomics.load(words, SEAL) !== block.#seal()) {
      throw new TenureError(
        "ERR_INVALID_TOKEN",
        `There is no ${kind} of this type at ${hex(address)}: it was freed, or has another type or heap.`,
      );
    }
    if (isLasting?.(block)) return block;
    for (let raws; (raws = Atomics.load(words, RAWS)) > 0;) {
      if (Atomics.compareExchange(words, RAWS, raws, raws - 1) === raws) return block;
    }
    throw new TenureError(
      "ERR_INVALID_TOKEN",
      `The ${kind} at ${hex(address)} has no raw pointer left to redeem. Each intoRaw() allows one fromRaw().`,
    );
  }

  /** The control words. A memory that is not shared drops its old buffer when it grows. */
  get words(): Int32Array {
    const { buffer } = dataOf(this.heap.memory);
    if (this.#words?.buffer !== buffer) this.#words = new Int32Array(buffer, this.address, CONTROL_WORDS);
    return this.#words;
  }

  get length(): number {
    return Atomics.load(this.words, LENGTH) >>> 0;
  }

  set length(length: number) {
    this.words[LENGTH] = length;
  }

  get dataAddress(): number {
    return this.address + this.geometry.headerOffset;
  }

  elementAddress(index: number): number {
    return this.dataAddress + this.geometry.headerBytes + index * this.geometry.element.size;
  }

  /** The header and the elements, valid until the memory grows. */
  data(): Uint8Array {
    return bytesOf(this.heap.memory).subarray(this.dataAddress, this.elementAddress(this.length));
  }

  write(address: number, bytes: Uint8Array): void {
    bytesOf(this.heap.memory).set(bytes, address);
  }

  header(region: Region): ValueOf<H> {
    // SAFETY: `ValueOf<H>` is by definition what `H` loads.
    return this.geometry.header.load(region, this.dataAddress) as ValueOf<H>;
  }

  elements(region: Region, start = 0, end = this.length): ArrayView<T> {
    return array(this.geometry.element, end - start).load(region, this.elementAddress(start));
  }

  park(): number {
    Atomics.add(this.words, RAWS, 1);
    return this.address;
  }

  free(): void {
    Atomics.store(this.words, SEAL, 0);
    this.heap.free(this.address);
  }

  #seal(): number {
    const { kind, header, element } = this.geometry;
    return signatureOf(kind, header, element) ^ this.address || 1;
  }
}

/** @internal */
export function checkCount(count: number): number {
  if (Number.isInteger(count) && count >= 0) return count;
  throw new TenureError("ERR_INVALID_ARGUMENT", `Expected a whole number of elements, not ${show(count)}.`);
}
