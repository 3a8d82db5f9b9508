import { invalidArgument } from "../../ownership/arguments.js";
import type { Fate } from "../../ownership/handle.js";
import { array, type ArrayView } from "../array.js";
import { checkType, type CType, type InitOf } from "../ctype.js";
import type { Heap } from "../heap.js";
import { Region } from "../region.js";
import { u8 } from "../scalars.js";
import { decodeText, encodeText } from "../text.js";
import { SliceBlock, type SliceFormat } from "./slice-block.js";
import { checkSliceHeader, sliceHeader, type SliceHeader } from "./slice-header.js";
import { sameBytes, stage, type Staged } from "./staging.js";
import { outlived, shareMemory, ThinPointer } from "./thin-pointer.js";

const KIND = "OwnedSlice";

/** What a slice holds: elements of a C type, or a string. */
export type SliceType = CType | "utf8";

/** What reading a slice gives. */
export type SliceValue<T extends SliceType> = T extends CType ? ArrayView<T> : string;

/**
 * An immutable slice or string behind a header of a few bytes, which threads can share.
 * @resource release
 */
export class OwnedSlice<T extends SliceType> extends ThinPointer {
  readonly #type: T;
  readonly #block: SliceBlock;
  #region: Region | undefined;
  #value: ArrayView<CType> | string | undefined;

  private constructor(type: T, block: SliceBlock) {
    super();
    this.#type = type;
    this.#block = block;
  }

  /**
   * Copies the elements, or with `"utf8"` a string, into a new allocation. The default header is `sliceHeader()`.
   * @owned
   */
  static of<T extends SliceType>(
    heap: Heap,
    type: T,
    contents: T extends CType ? Iterable<InitOf<T>> : string,
    header?: SliceHeader,
  ): OwnedSlice<T> {
    const format = formatOf(heap, type, header);
    const staged = type === "utf8" ? stageText(contents) : stage(format.element, contents, heap);
    return new OwnedSlice(type, SliceBlock.allocate(format, staged));
  }

  /**
   * Takes back the ownership that a raw pointer carries, in any thread.
   * @unsafe `raw` must come from `intoRaw()` on a slice of this heap, type and header, and be redeemed only once.
   * @owned
   */
  static fromRaw<T extends SliceType>(heap: Heap, type: T, raw: number, header?: SliceHeader): OwnedSlice<T> {
    return new OwnedSlice(type, SliceBlock.open(formatOf(heap, type, header), raw));
  }

  /** @inert */
  get [Symbol.toStringTag](): "OwnedSlice" {
    return KIND;
  }

  /**
   * A read-only view of the elements, or the string.
   * @borrowed this
   */
  get value(): SliceValue<T> {
    this.assertLive();
    // SAFETY: `#read` gives a string exactly when `T` is "utf8".
    return (this.#value ??= this.#read()) as SliceValue<T>;
  }

  /** The number of elements, or of a string's bytes. */
  get length(): number {
    return this.#live().length;
  }

  /** How many handles and raw pointers shared this allocation a moment ago, over all threads. */
  get count(): number {
    return this.#live().count;
  }

  /** The address of the allocation, which starts with the header. */
  get address(): number {
    return this.#live().address;
  }

  /** The address of the first element. */
  get dataAddress(): number {
    return this.#live().dataAddress;
  }

  /**
   * Another owner of the same allocation or, if its count is full, of a copy.
   * @owned
   */
  clone(): OwnedSlice<T> {
    return new OwnedSlice(this.#type, this.#live().share());
  }

  /**
   * Whether both handles point to one allocation.
   * @uses other
   */
  ptrEq(other: OwnedSlice<T>): boolean {
    if (!(other instanceof OwnedSlice)) throw invalidArgument("an OwnedSlice", other, OwnedSlice);
    return this.address === other.address && shareMemory(this.#block.format.heap, other.#block.format.heap);
  }

  /**
   * Whether the elements have the same bytes, whatever the headers.
   * @uses other
   */
  equals(other: OwnedSlice<T>): boolean {
    return this.ptrEq(other) || sameBytes(this.#block.data(), other.#block.data());
  }

  /**
   * Hands the ownership to a new handle, and kills this one.
   * @consumes this
   * @owned
   */
  move(): OwnedSlice<T> {
    return new OwnedSlice(this.#type, this.#end("moved"));
  }

  /**
   * Turns the handle into its address, which carries the ownership until `OwnedSlice.fromRaw` redeems it.
   * @consumes this
   */
  intoRaw(): number {
    return this.#end("moved").address;
  }

  /** Gives up this handle's count, and frees the allocation if it was the last. A second call throws. */
  release(): void {
    this.#end("released").drop();
  }

  /** @internal */
  override describe(show: (value: unknown) => string): string {
    return `count: ${this.count}, value: ${show(this.value)}`;
  }

  #live(): SliceBlock {
    this.assertLive();
    return this.#block;
  }

  #read(): ArrayView<CType> | string {
    const { format, length, dataAddress } = this.#block;
    if (this.#type === "utf8") return decodeText(this.#block.data());
    this.#region = new Region(format.heap.memory);
    this.#region.readonly = true;
    return array(format.element, length).load(this.#region, dataAddress);
  }

  #end(fate: Fate): SliceBlock {
    this.kill(fate);
    this.#region?.end(outlived(KIND, fate));
    return this.#block;
  }
}

function formatOf(heap: Heap, type: SliceType, header: SliceHeader | undefined): SliceFormat {
  return {
    heap,
    header: header === undefined ? sliceHeader() : checkSliceHeader(header),
    element: type === "utf8" ? u8 : checkType(type, 'A slice\'s type, unless it is "utf8",'),
  };
}

function stageText(text: unknown): Staged {
  const bytes = encodeText(text);
  return { bytes, length: bytes.length };
}
