import type { Arc } from "./arc.js";
import { peek, type RawToken } from "./raw-token.js";
import type { Released, ReleaseOf } from "./release-types.js";
import { Inspectable } from "./inspectable.js";

/**
 * A view of an `Arc` that holds no count, needs no release, and can be upgraded to an owner.
 * @intrinsic Arc
 */
export class ArcBorrow<out T, out R extends Released = ReleaseOf<T>> extends Inspectable {
  readonly #source: Arc<T, R>;

  private constructor(source: Arc<T, R>) {
    super();
    this.#source = source;
  }

  /**
   * Borrows from a token without redeeming it, as a foreign callback does with its user data.
   * The borrow dies when the token is redeemed.
   * @unsafe The token must come from `intoRaw()` on an `Arc` of this type, and not have been redeemed.
   * @borrowed
   */
  static fromRaw<T, R extends Released = ReleaseOf<T>>(raw: RawToken<Arc<T, R>>): ArcBorrow<T, R> {
    return new ArcBorrow(peek(raw, "Arc"));
  }

  /** @internal */
  static over<T, R extends Released>(source: Arc<T, R>): ArcBorrow<T, R> {
    return new ArcBorrow(source);
  }

  /** @inert */
  get [Symbol.toStringTag](): "ArcBorrow" {
    return "ArcBorrow";
  }

  /**
   * Whether the handle that this was borrowed from is still live.
   * @inert
   */
  get isLive(): boolean {
    return this.#source.isLive;
  }

  /**
   * The shared value.
   * @borrowed this
   */
  get value(): T {
    return this.#source.value;
  }

  /**
   * A new owner of the value, with a count of its own.
   * @owned
   */
  upgrade(): Arc<T, R> {
    return this.#source.clone();
  }

  /** @internal */
  override describe(show: (value: unknown) => string): string {
    return this.#source.describe(show);
  }

  /** @internal */
  override endState(): string | undefined {
    return this.isLive ? undefined : "expired";
  }
}
