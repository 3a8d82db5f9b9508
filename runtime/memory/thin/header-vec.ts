import { assertFunction, checkArgument } from "../../ownership/arguments.js";
import { assertMovable, isPinned } from "../../ownership/cell.js";
import { TenureError } from "../../ownership/error.js";
import type { Fate } from "../../ownership/handle.js";
import type { ArrayView } from "../array.js";
import type { CType, InitOf, ValueOf } from "../ctype.js";
import type { Heap } from "../heap.js";
import { Block, checkCount, Geometry, type HeaderSliceType } from "./block.js";
import { stage, type Staged } from "./staging.js";
import { outlived, ThinPointer } from "./thin-pointer.js";
import { stale, VecStorage } from "./vec-storage.js";
import { WeakHeaderVec } from "./weak-header-vec.js";

const KIND = "HeaderVec";
const MIN_GROWN_CAPACITY = 4;

export interface HeaderVecOptions {
  /** How many elements fit behind the header in the first allocation. The default is 0. */
  readonly inlineCapacity?: number | undefined;
}

/** The old and the new `address` of a vector that moved. */
export interface Relocation {
  readonly from: number;
  readonly to: number;
}

/**
 * A header and a growable tail in one allocation, as in a C struct with a flexible array member.
 * A call that throws leaves the vector as it was.
 * @resource release
 */
export class HeaderVec<H extends CType, T extends CType> extends ThinPointer {
  #storage: VecStorage<H, T>;

  private constructor(storage: VecStorage<H, T>) {
    super();
    this.#storage = storage;
  }

  /**
   * Allocates a vector with this header and no elements.
   * @owned
   */
  static of<H extends CType, T extends CType>(
    heap: Heap,
    type: HeaderSliceType<H, T>,
    header: InitOf<H>,
    options: HeaderVecOptions = {},
  ): HeaderVec<H, T> {
    checkArgument(
      typeof options === "object" && options !== null,
      "The options must be `{ inlineCapacity }`.",
    );
    const geometry = new Geometry(KIND, type);
    const bytes = geometry.stageHeader(header);
    const storage = VecStorage.allocate({ heap, geometry }, checkCount(options.inlineCapacity ?? 0));
    storage.block.write(storage.block.dataAddress, bytes);
    return new HeaderVec(storage);
  }

  /**
   * Takes back the ownership that a raw pointer carries, in any thread.
   * @unsafe `raw` must come from `intoRaw()` on a `HeaderVec` of this heap and type, and be redeemed only once.
   * @owned
   */
  static fromRaw<H extends CType, T extends CType>(
    heap: Heap,
    type: HeaderSliceType<H, T>,
    raw: number,
  ): HeaderVec<H, T> {
    return new HeaderVec(new VecStorage(Block.redeem(heap, new Geometry(KIND, type), raw)));
  }

  /** @inert */
  get [Symbol.toStringTag](): "HeaderVec" {
    return KIND;
  }

  /** @borrowed this */
  get header(): ValueOf<H> {
    return this.storage().header();
  }

  set header(value: InitOf<H>) {
    const bytes = this.storage().block.geometry.stageHeader(value);
    this.storage().block.write(this.dataAddress, bytes);
  }

  /**
   * The elements that there are now. The view is stale once the vector has moved or lost an element.
   * @borrowed this
   */
  get elements(): ArrayView<T> {
    return this.storage().elements();
  }

  /**
   * The room after the last element. Fill it, then call `setLength`.
   * @borrowed this
   */
  get spareCapacity(): ArrayView<T> {
    return this.storage().spare();
  }

  /** The number of elements. */
  get length(): number {
    return this.storage().block.length;
  }

  /** How many elements fit before the vector must move. */
  get capacity(): number {
    return this.storage().capacity;
  }

  /** The size of the header and the elements, counted from `dataAddress`. */
  get totalByteLength(): number {
    return this.storage().block.geometry.dataBytes(this.length);
  }

  /** What `totalByteLength` is when the vector is full. */
  get totalByteCapacity(): number {
    return this.storage().block.geometry.dataBytes(this.capacity);
  }

  /** The address of the allocation. */
  get address(): number {
    return this.storage().block.address;
  }

  /** The address of the header, which is the pointer that C expects. */
  get dataAddress(): number {
    return this.storage().block.dataAddress;
  }

  /**
   * Makes room for at least `additional` more elements, and says if that moved the vector.
   * @invalidates this
   */
  reserve(additional: number): Relocation | undefined {
    const needed = this.length + checkCount(additional);
    const { capacity } = this;
    if (needed <= capacity) return undefined;
    const ample = Math.max(needed, capacity * 2, MIN_GROWN_CAPACITY);
    try {
      return this.#relocate(ample);
    } catch (error) {
      const isFull = error instanceof TenureError && error.code === "ERR_OUT_OF_MEMORY";
      if (!isFull || ample === needed) throw error;
      return this.#relocate(needed);
    }
  }

  /**
   * Appends an element, and says if that moved the vector.
   * @invalidates this
   */
  push(value: InitOf<T>): Relocation | undefined {
    return this.#append(this.#stage([value]));
  }

  /** Appends an element if there is room, and says whether there was. It never moves the vector. */
  pushWithinCapacity(value: InitOf<T>): boolean {
    const staged = this.#stage([value]);
    if (this.length === this.capacity) return false;
    this.#storage.append(staged);
    return true;
  }

  /**
   * Appends all of the values or none, and says if that moved the vector.
   * @invalidates this
   */
  extend(values: Iterable<InitOf<T>>): Relocation | undefined {
    return this.#append(this.#stage(values));
  }

  /** Keeps at most the first `length` elements. The capacity stays. */
  truncate(length: number): void {
    this.storage().setLength(Math.min(checkCount(length), this.length));
  }

  /** Removes every element. The capacity stays. */
  clear(): void {
    this.truncate(0);
  }

  /**
   * Keeps, in order, the elements for which `keep` is true. `keep` may not add or remove any.
   * @lends keep
   */
  retain(keep: (value: ValueOf<T>, index: number) => boolean): void {
    assertFunction(keep, "the predicate");
    const { elements } = this;
    const verdicts = Array.from(elements, (value, index) => keep(value, index));
    if (this.elements !== elements) throw stale("was changed during retain()")();
    this.#storage.retain(verdicts);
  }

  /**
   * Sets the length, which may be at most the capacity, and writes no element.
   * @unsafe Every element below `length` must have been written, as through `spareCapacity` or by foreign code.
   */
  setLength(length: number): void {
    if (checkCount(length) > this.capacity) {
      throw new TenureError(
        "ERR_OUT_OF_BOUNDS",
        `The length ${length} exceeds the capacity of ${this.capacity}.`,
      );
    }
    this.#storage.setLength(length);
  }

  /**
   * A reference that does not own the vector, and that the lint rules do not follow.
   * @unsafe The reference must be updated after each move of the vector, and not be used after its release.
   */
  weak(): WeakHeaderVec<H, T> {
    return new WeakHeaderVec(this);
  }

  /**
   * Hands the ownership to a new handle, and kills this one. The allocation stays where it is.
   * @consumes this
   * @owned
   */
  move(): HeaderVec<H, T> {
    return new HeaderVec(new VecStorage(this.#end("moved")));
  }

  /**
   * Turns the handle into its address, which carries the ownership until `HeaderVec.fromRaw` redeems it.
   * @consumes this
   */
  intoRaw(): number {
    return this.#end("moved").park();
  }

  /** Frees the allocation. A second call throws. */
  release(): void {
    this.#end("released").free();
  }

  /** @internal */
  storage(): VecStorage<H, T> {
    this.assertLive();
    return this.#storage;
  }

  /** @internal */
  override describe(show: (value: unknown) => string): string {
    return `capacity: ${this.capacity}, header: ${show(this.header)}, elements: ${show(this.elements)}`;
  }

  #stage(values: Iterable<unknown>): Staged {
    const { geometry, heap } = this.storage().block;
    return stage(geometry.element, values, heap);
  }

  #append(staged: Staged): Relocation | undefined {
    const relocation = this.reserve(staged.length);
    this.#storage.append(staged);
    return relocation;
  }

  #relocate(capacity: number): Relocation {
    if (isPinned(this)) {
      throw new TenureError(
        "ERR_PINNED",
        `This HeaderVec is pinned, so it cannot grow past its capacity of ${this.capacity}. Reserve before pinning.`,
      );
    }
    const from = this.address;
    this.#storage = this.#storage.relocate(capacity);
    return { from, to: this.address };
  }

  #end(fate: Fate): Block<H, T> {
    if (fate === "moved") assertMovable(this, "moved");
    this.kill(fate);
    this.#storage.endViews(outlived(KIND, fate));
    return this.#storage.block;
  }
}
