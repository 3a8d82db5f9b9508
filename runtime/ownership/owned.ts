import type { Cell } from "./cell.js";
import { park, peek, type RawToken, redeem } from "./raw-token.js";
import type {
  AnyRelease,
  AsyncRelease,
  LastResort,
  Released,
  ReleaseOf,
  SelfReleasing,
  SyncRelease,
} from "./release-types.js";
import { ownerCell, requiredRelease } from "./self-release.js";
import { SoleHolder } from "./sole-holder.js";

/**
 * The one owner of a value. It cannot be cloned, only moved, and it releases the value exactly once.
 * `R` is what `release()` returns: write `Owned<T, Promise<void>>` if the release callback is asynchronous.
 * @resource release
 */
export class Owned<out T, out R extends Released = ReleaseOf<T>> extends SoleHolder<T, R> {
  /**
   * Takes ownership of a value, which `release` frees.
   * @keeps value
   * @defers release
   * @owned
   */
  static of<T>(value: T, release: SyncRelease<T>): Owned<T, void>;
  /**
   * The same with an asynchronous release, which needs `await using` or an awaited `release()`.
   * @keeps value
   * @defers release
   * @owned
   */
  static of<T>(value: T, release: AsyncRelease<T>): Owned<T, Promise<void>>;
  /**
   * The same with a release that may be asynchronous.
   * @keeps value
   * @defers release
   * @owned
   */
  static of<T>(value: T, release: AnyRelease<T> & LastResort): Owned<T, Released>;
  /**
   * Takes ownership of a value that releases itself.
   * @keeps value
   * @owned
   */
  static of<T extends SelfReleasing>(value: T): Owned<T>;
  static of<T>(value: T, release?: AnyRelease<T>): Owned<T, Released> {
    return new Owned(ownerCell(value, requiredRelease(value, release)));
  }

  /**
   * Takes back the ownership that a token carries. A stale or forged token throws.
   * @unsafe The token must come from `intoRaw()` on an `Owned` of this type, and be redeemed only once.
   * @owned
   */
  static fromRaw<T, R extends Released = ReleaseOf<T>>(raw: RawToken<Owned<T, R>>): Owned<T, R> {
    return redeem(raw, "Owned");
  }

  /**
   * Reads the value behind a token, which keeps the ownership.
   * @unsafe The token must come from `intoRaw()` on an `Owned` of this type, and outlive every use of the result.
   * @borrowed
   */
  static borrowRaw<T>(raw: RawToken<Owned<T, Released>>): T {
    return peek(raw, "Owned").value;
  }

  /** @internal */
  static adopt<T, R extends Released>(cell: Cell<T>): Owned<T, R> {
    return new Owned(cell);
  }

  /** @inert */
  get [Symbol.toStringTag](): "Owned" {
    return "Owned";
  }

  /**
   * Turns the handle into an integer that carries the ownership until `Owned.fromRaw` redeems it.
   * @consumes this
   */
  intoRaw(): RawToken<Owned<T, R>> {
    return park(this);
  }
}
