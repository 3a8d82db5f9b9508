import { invalidArgument } from "../../ownership/arguments.js";
import { TenureError } from "../../ownership/error.js";
import type { ArrayView } from "../array.js";
import type { CType, InitOf, ValueOf } from "../ctype.js";
import type { HeaderVec, Relocation } from "./header-vec.js";
import type { VecStorage } from "./vec-storage.js";

/** A reference to the allocation of a `HeaderVec` that does not own it, and must be updated when it moves. */
export class WeakHeaderVec<H extends CType, T extends CType> {
  #vec: HeaderVec<H, T>;
  #storage: VecStorage<H, T>;

  /** @internal */
  constructor(vec: HeaderVec<H, T>) {
    this.#storage = vec.storage();
    this.#vec = vec;
  }

  /** Whether the vector has moved or been consumed since the last update. */
  get isStale(): boolean {
    return !this.#storage.region.isLive;
  }

  /** The address that it points to, even when it is stale. Compare it with `Relocation.from`. */
  get address(): number {
    return this.#storage.block.address;
  }

  /** @borrowed this */
  get header(): ValueOf<H> {
    return this.#current().header();
  }

  /** @borrowed this */
  get elements(): ArrayView<T> {
    return this.#current().elements();
  }

  /**
   * As `HeaderVec.reserve`. If the vector moves, its owner and this reference follow it. Other references go stale.
   * @invalidates this
   */
  reserve(additional: number): Relocation | undefined {
    return this.#grow((vec) => vec.reserve(additional));
  }

  /**
   * As `HeaderVec.push`, and follows a move as `reserve` does.
   * @invalidates this
   */
  push(value: InitOf<T>): Relocation | undefined {
    return this.#grow((vec) => vec.push(value));
  }

  /**
   * As `HeaderVec.extend`, and follows a move as `reserve` does.
   * @invalidates this
   */
  extend(values: Iterable<InitOf<T>>): Relocation | undefined {
    return this.#grow((vec) => vec.extend(values));
  }

  /**
   * Points the reference at where `vec` is now.
   * @unsafe As for `HeaderVec.weak`.
   * @uses vec
   * @invalidates this
   */
  update(vec: HeaderVec<H, T>): void {
    if (typeof vec?.storage !== "function") throw invalidArgument("a HeaderVec", vec);
    this.#storage = vec.storage();
    this.#vec = vec;
  }

  #grow(grow: (vec: HeaderVec<H, T>) => Relocation | undefined): Relocation | undefined {
    this.#current();
    const relocation = grow(this.#vec);
    this.#storage = this.#vec.storage();
    return relocation;
  }

  #current(): VecStorage<H, T> {
    if (!this.isStale) return this.#storage;
    throw new TenureError(
      "ERR_STALE_VIEW",
      "This weak reference is stale: its HeaderVec was moved or released. After a move, call update().",
    );
  }
}
