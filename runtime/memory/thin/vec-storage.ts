import { TenureError } from "../../ownership/error.js";
import type { ArrayView } from "../array.js";
import type { CType, ValueOf } from "../ctype.js";
import { bytesOf } from "../linear-memory.js";
import { Region } from "../region.js";
import { Block, FIRST as CAPACITY } from "./block.js";
import type { Staged } from "./staging.js";

/**
 * One allocation of a `HeaderVec`, with the views that were made of it. Growth replaces it by another.
 * @internal
 */
export class VecStorage<H extends CType, T extends CType> {
  readonly block: Block<H, T>;
  /** Lasts as long as the allocation. */
  readonly region: Region;
  /** Lasts until elements are removed. */
  #tail: Region;
  #elements: ArrayView<T> | undefined;

  constructor(block: Block<H, T>) {
    this.block = block;
    this.region = new Region(block.heap.memory);
    this.#tail = new Region(block.heap.memory);
  }

  static allocate<H extends CType, T extends CType>(
    { heap, geometry }: Pick<Block<H, T>, "heap" | "geometry">,
    capacity: number,
  ): VecStorage<H, T> {
    const block = Block.allocate(heap, geometry, capacity);
    block.words[CAPACITY] = capacity;
    return new VecStorage(block);
  }

  get capacity(): number {
    return Atomics.load(this.block.words, CAPACITY) >>> 0;
  }

  header(): ValueOf<H> {
    return this.block.header(this.region);
  }

  elements(): ArrayView<T> {
    this.region.data();
    if (this.#elements?.length !== this.block.length) this.#elements = this.block.elements(this.#tail);
    return this.#elements;
  }

  spare(): ArrayView<T> {
    return this.block.elements(this.#tail, this.block.length, this.capacity);
  }

  /** A shorter length makes the views of elements stale. */
  setLength(length: number): void {
    if (length < this.block.length) {
      this.#tail.end(stale("had elements removed"));
      this.#tail = new Region(this.block.heap.memory);
      this.#elements = undefined;
    }
    this.block.length = length;
  }

  /** There must be room. */
  append({ bytes, length }: Staged): void {
    const { block } = this;
    block.write(block.elementAddress(block.length), bytes);
    block.length += length;
  }

  /** Keeps, in order, the elements whose verdict is true. */
  retain(verdicts: readonly boolean[]): void {
    const { block } = this;
    const bytes = bytesOf(block.heap.memory);
    let kept = 0;
    for (const [index, isKept] of verdicts.entries()) {
      if (!isKept) continue;
      bytes.copyWithin(
        block.elementAddress(kept++),
        block.elementAddress(index),
        block.elementAddress(index + 1),
      );
    }
    this.setLength(kept);
  }

  /** Copies the contents into a new allocation, and frees this one. If there is no room, nothing changes. */
  relocate(capacity: number): VecStorage<H, T> {
    const next = VecStorage.allocate(this.block, capacity);
    next.block.write(next.block.dataAddress, this.block.data());
    next.block.length = this.block.length;
    this.endViews(stale("moved when it grew"));
    this.block.free();
    return next;
  }

  endViews(error: () => Error): void {
    this.region.end(error);
    this.#tail.end(error);
  }
}

/** @internal */
export function stale(event: string): () => TenureError {
  return () =>
    new TenureError(
      "ERR_STALE_VIEW",
      `This view is stale, because its HeaderVec ${event}. Take a new one from the vector.`,
    );
}
