import { Arc } from "../../ownership/arc.js";
import type { ArcBorrow } from "../../ownership/arc-borrow.js";
import { assertFunction, checkArgument, invalidArgument } from "../../ownership/arguments.js";
import { isThenable, untilSettled } from "../../ownership/dispose.js";
import { TenureError } from "../../ownership/error.js";
import type { Fate } from "../../ownership/handle.js";
import { hooks } from "../../ownership/hooks.js";
import type { Immediate } from "../../ownership/release-types.js";
import type { ArrayView } from "../array.js";
import type { CType, InitOf, ValueOf } from "../ctype.js";
import type { Heap } from "../heap.js";
import { Region } from "../region.js";
import { Lease } from "../shared/lease.js";
import { signatureOf } from "../shared/signature.js";
import { Block, checkCount, FIRST as COUNT, Geometry, type HeaderSliceType } from "./block.js";
import { compareBytes, compareElements, compareValues, hashBytes } from "./ordering.js";
import { sameBytes, stage } from "./staging.js";
import { outlived, shareMemory, ThinPointer } from "./thin-pointer.js";

const KIND = "ThinArc";
/** The count of an allocation that is never freed. */
const STATIC = -1;
const MAX_COUNT = 2 ** 31 - 1;

/** Views of a header and its elements. */
export interface HeaderSlice<H extends CType, T extends CType> {
  readonly header: ValueOf<H>;
  readonly elements: ArrayView<T>;
}

/**
 * A header and a fixed number of elements, shared between threads behind one pointer. The last thread to
 * release it frees it. The contents are read-only, except for the data of locks among them.
 *
 * Invariant: the count is at least the number of live handles and raw pointers, over all threads.
 * @resource release
 */
export class ThinArc<H extends CType, T extends CType> extends ThinPointer {
  readonly #block: Block<H, T>;
  /** Made with the first view, so that a clone that is only passed on costs little. */
  #lease: Lease | undefined;
  #elements: ArrayView<T> | undefined;

  private constructor(block: Block<H, T>) {
    super();
    this.#block = block;
    if (hooks.handles !== undefined && isStatic(block)) hooks.handles.ended(this, "immortal");
  }

  /**
   * Copies a header and elements into one new allocation.
   * @owned
   */
  static of<H extends CType, T extends CType>(
    heap: Heap,
    type: HeaderSliceType<H, T>,
    header: InitOf<H>,
    elements: Iterable<InitOf<T>>,
  ): ThinArc<H, T> {
    return new ThinArc(build(heap, type, header, elements, 1));
  }

  /**
   * As `ThinArc.of`, for an allocation that is never freed. Its handles count nothing and need no release.
   * @borrowed
   */
  static ofStatic<H extends CType, T extends CType>(
    heap: Heap,
    type: HeaderSliceType<H, T>,
    header: InitOf<H>,
    elements: Iterable<InitOf<T>>,
  ): ThinArc<H, T> {
    return new ThinArc(build(heap, type, header, elements, STATIC));
  }

  /**
   * Allocates a zeroed header and `length` elements, which `fill` writes in place, as foreign code can.
   * Its views are dead once it has returned. If it throws, the allocation is freed.
   * @lends fill
   * @owned
   */
  static init<H extends CType, T extends CType>(
    heap: Heap,
    type: HeaderSliceType<H, T>,
    length: number,
    fill: (contents: { header: ValueOf<H>; readonly elements: ArrayView<T> }) => Immediate,
  ): ThinArc<H, T> {
    assertFunction(fill, "the initialiser");
    const block = Block.allocate(heap, new Geometry(KIND, type), checkCount(length));
    block.length = length;
    try {
      fillInPlace(block, fill);
    } catch (error) {
      block.free();
      throw error;
    }
    Atomics.store(block.words, COUNT, 1);
    return new ThinArc(block);
  }

  /**
   * Takes back the count that a raw pointer carries, in any thread.
   * @unsafe `raw` must come from `intoRaw()` on a `ThinArc` of this heap and type, and be redeemed only once.
   * @owned
   */
  static fromRaw<H extends CType, T extends CType>(
    heap: Heap,
    type: HeaderSliceType<H, T>,
    raw: number,
  ): ThinArc<H, T> {
    return new ThinArc(Block.redeem(heap, new Geometry(KIND, type), raw, isStatic));
  }

  /** @inert */
  get [Symbol.toStringTag](): "ThinArc" {
    return KIND;
  }

  /** @borrowed this */
  get header(): ValueOf<H> {
    return this.#block.header(this.#leased());
  }

  /** @borrowed this */
  get elements(): ArrayView<T> {
    const lease = this.#leased();
    return (this.#elements ??= this.#block.elements(lease));
  }

  /** The number of elements. */
  get length(): number {
    return this.#live().length;
  }

  /** How many handles and raw pointers there were a moment ago, over all threads. `Infinity` if it is static. */
  get count(): number {
    return this.isStatic ? Infinity : Atomics.load(this.#block.words, COUNT);
  }

  /** Whether the allocation is never freed. */
  get isStatic(): boolean {
    return isStatic(this.#live());
  }

  /** The address of the allocation, which starts with the count. */
  get address(): number {
    return this.#live().address;
  }

  /** The address of the header, which the elements follow. */
  get dataAddress(): number {
    return this.#live().dataAddress;
  }

  /**
   * Another owner of the same allocation. Throws, and does not wrap, if the count is at its limit.
   * @owned
   */
  clone(): ThinArc<H, T> {
    increment(this.#live());
    return new ThinArc(this.#block);
  }

  /**
   * Lends the contents as an ordinary `Arc`, without a change to the count. An upgraded borrow keeps the
   * allocation alive by itself.
   * @lends fn
   */
  withArc<R>(fn: (arc: ArcBorrow<HeaderSlice<H, T>, void>) => R): R {
    assertFunction(fn, "the callback");
    const outer = this.#leased();
    const inner = readOnlyLease(this.#block);
    const contents = { header: this.#block.header(inner), elements: this.#block.elements(inner) };
    outer.hold();
    const arc = Arc.of(contents, () => inner.close(outlived("Arc", "released"), () => outer.drop()));
    return untilSettled(
      () => fn(arc.borrow()),
      () => arc.release(),
    );
  }

  /**
   * Whether both handles point to one allocation.
   * @uses other
   */
  ptrEq(other: ThinArc<H, T>): boolean {
    if (!(other instanceof ThinArc)) throw invalidArgument("a ThinArc", other, ThinArc);
    const [mine, theirs] = [this.#live(), other.#live()];
    return mine.address === theirs.address && shareMemory(mine.heap, theirs.heap);
  }

  /**
   * Whether the headers and the elements have the same bytes.
   * @uses other
   */
  equals(other: ThinArc<H, T>): boolean {
    return this.ptrEq(other) || sameBytes(this.#block.data(), other.#block.data());
  }

  /**
   * For sorting: -1, 0 or 1, by the headers, field by field, and then by the elements. It is 0 only if `equals` holds.
   * @uses other
   */
  compare(other: ThinArc<H, T>): number {
    if (this.ptrEq(other)) return 0;
    const { header, element } = this.#block.geometry;
    const theirs = other.#block.geometry;
    checkArgument(
      signatureOf(KIND, header, element) === signatureOf(KIND, theirs.header, theirs.element),
      "Only two ThinArcs of one type have an order.",
    );
    return (
      compareValues(header, this.header, other.header) ||
      compareElements(element, this.elements, other.elements) ||
      compareBytes(this.#block.data(), other.#block.data())
    );
  }

  /** An unsigned 32-bit hash of the bytes that `equals` compares. It is the same in every thread, and is not keyed. */
  hash(): number {
    return hashBytes(this.#live().data());
  }

  /**
   * Hands the count to a new handle, and kills this one.
   * @consumes this
   * @owned
   */
  move(): ThinArc<H, T> {
    return new ThinArc(this.#handOn());
  }

  /**
   * Turns the handle into its address, which carries its count until `ThinArc.fromRaw` redeems it.
   * @consumes this
   */
  intoRaw(): number {
    return this.#handOn().park();
  }

  /** Gives up this handle's count, and frees the allocation if it was the last. A second call throws. */
  release(): void {
    this.#end("released", () => decrement(this.#block));
  }

  /** @internal */
  override describe(show: (value: unknown) => string): string {
    return `count: ${this.count}, header: ${show(this.header)}, elements: ${show(this.elements)}`;
  }

  #live(): Block<H, T> {
    this.assertLive();
    return this.#block;
  }

  #leased(): Lease {
    this.assertLive();
    return (this.#lease ??= readOnlyLease(this.#block));
  }

  /** Kills the handle, and gives the caller a count. Whatever still holds the lease needs one of its own. */
  #handOn(): Block<H, T> {
    const block = this.#live();
    const isHeld = this.#lease?.isHeld;
    if (isHeld) increment(block);
    this.#end("moved", () => isHeld && decrement(block));
    return block;
  }

  #end(fate: Fate, giveUp: () => void): void {
    this.kill(fate);
    if (this.#lease) this.#lease.close(outlived(KIND, fate), giveUp);
    else giveUp();
  }
}

type AnyBlock = Block<CType, CType>;

function build<H extends CType, T extends CType>(
  heap: Heap,
  type: HeaderSliceType<H, T>,
  header: unknown,
  elements: Iterable<unknown>,
  count: number,
): Block<H, T> {
  const geometry = new Geometry(KIND, type);
  const headerBytes = geometry.stageHeader(header);
  const { bytes, length } = stage(geometry.element, elements, heap);
  const block = Block.allocate(heap, geometry, length);
  block.write(block.dataAddress, headerBytes);
  block.write(block.elementAddress(0), bytes);
  block.length = length;
  Atomics.store(block.words, COUNT, count);
  return block;
}

function fillInPlace<H extends CType, T extends CType>(
  block: Block<H, T>,
  fill: (contents: HeaderSlice<H, T>) => unknown,
): void {
  const region = new Region(block.heap.memory);
  try {
    const result = fill({
      get header() {
        return block.header(region);
      },
      set header(value) {
        region.writable();
        block.write(block.dataAddress, block.geometry.stageHeader(value));
      },
      elements: block.elements(region),
    });
    if (!isThenable(result)) return;
    // It fails on its next write. The error below is the one that explains why.
    result.then(undefined, () => {});
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      "The initialiser returned a promise. Await the data first.",
    );
  } finally {
    region.end(
      () => new TenureError("ERR_USE_AFTER_RELEASE", "This view was used after its initialiser ended."),
    );
  }
}

function readOnlyLease(block: AnyBlock): Lease {
  const lease = new Lease(block.heap.memory);
  lease.readonly = true;
  return lease;
}

function isStatic(block: AnyBlock): boolean {
  return Atomics.load(block.words, COUNT) === STATIC;
}

function increment({ words }: AnyBlock): void {
  for (let count; (count = Atomics.load(words, COUNT)) !== STATIC;) {
    if (count === MAX_COUNT) {
      throw new TenureError("ERR_COUNT_OVERFLOW", `This ThinArc has ${count} owners, and cannot have more.`);
    }
    if (Atomics.compareExchange(words, COUNT, count, count + 1) === count) return;
  }
}

function decrement(block: AnyBlock): void {
  if (!isStatic(block) && Atomics.sub(block.words, COUNT, 1) === 1) block.free();
}
