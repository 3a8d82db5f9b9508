import { invalidArgument } from "../../ownership/arguments.js";
import { TenureError } from "../../ownership/error.js";
import type { ArrayView } from "../array.js";
import type { CType, ValueOf } from "../ctype.js";
import type { HeaderVec } from "./header-vec.js";
import type { VecStorage } from "./vec-storage.js";

/** A reference to the allocation of a `HeaderVec` that does not own it, and must be updated when it moves. */
export class WeakHeaderVec<H extends CType, T extends CType> {
  #storage: VecStorage<H, T>;

  /** @internal */
  constructor(storage: VecStorage<H, T>) {
    this.#storage = storage;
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
   * Points the reference at where `vec` is now.
   * @unsafe As for `HeaderVec.weak`.
   * @uses vec
   * @invalidates this
   */
  update(vec: HeaderVec<H, T>): void {
    if (typeof vec?.storage !== "function") throw invalidArgument("a HeaderVec", vec);
    this.#storage = vec.storage();
  }

  #current(): VecStorage<H, T> {
    if (!this.isStale) return this.#storage;
    throw new TenureError(
      "ERR_STALE_VIEW",
      "This weak reference is stale: its HeaderVec was moved or released. After a move, call update().",
    );
  }
}
