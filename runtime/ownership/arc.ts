import { ArcBorrow } from "./arc-borrow.js";
import { assertFunction, invalidArgument } from "./arguments.js";
import { assertMovable, type Cell, dropCell, takeOut } from "./cell.js";
import { logFailure } from "./dispose.js";
import { Holder } from "./holder.js";
import { park, type RawToken, redeem } from "./raw-token.js";
import type {
  AnyRelease,
  AsyncRelease,
  Attempt,
  LastResort,
  Released,
  ReleaseOf,
  SyncRelease,
} from "./release-types.js";
import { optionalRelease, ownerCell } from "./self-release.js";
import { UniqueArc } from "./unique-arc.js";

/**
 * One of several owners of a value, which the last of them releases. Each clone is a handle of its own,
 * so releasing one twice throws and never takes another holder's count.
 * Write `Arc<T, Promise<void>>` if the release callback is asynchronous.
 * @resource release
 * @intrinsic Arc
 */
export class Arc<out T, out R extends Released = ReleaseOf<T>> extends Holder<T, R | void> {
  /**
   * Shares a value, which `release` frees when the last handle is released.
   * @keeps value
   * @defers release
   * @owned
   */
  static of<T>(value: T, release: SyncRelease<T>): Arc<T, void>;
  /**
   * The same with an asynchronous release, which needs `await using` or an awaited `release()`.
   * @keeps value
   * @defers release
   * @owned
   */
  static of<T>(value: T, release: AsyncRelease<T>): Arc<T, Promise<void>>;
  /**
   * The same with a release that may be asynchronous.
   * @keeps value
   * @defers release
   * @owned
   */
  static of<T>(value: T, release: AnyRelease<T> & LastResort): Arc<T, Released>;
  /**
   * Shares a value that releases itself, or needs no release.
   * @keeps value
   * @owned
   */
  static of<T>(value: T): Arc<T>;
  static of<T>(value: T, release?: AnyRelease<T>): Arc<T, Released> {
    return new Arc(ownerCell(value, optionalRelease(release)));
  }

  /**
   * Takes back the count that a token carries. A stale or forged token throws.
   * @unsafe The token must come from `intoRaw()` on an `Arc` of this type, and be redeemed only once.
   * @owned
   */
  static fromRaw<T, R extends Released = ReleaseOf<T>>(raw: RawToken<Arc<T, R>>): Arc<T, R> {
    return redeem(raw, "Arc");
  }

  /** @internal */
  static adopt<T, R extends Released>(cell: Cell<T>): Arc<T, R> {
    return new Arc(cell);
  }

  /** @inert */
  get [Symbol.toStringTag](): "Arc" {
    return "Arc";
  }

  /** How many live handles and raw tokens share the value. */
  get count(): number {
    return this.cell().count;
  }

  /** Whether this is the value's only owner. */
  get isUnique(): boolean {
    return this.count === 1;
  }

  /**
   * Another owner of the same value.
   * @owned
   */
  clone(): Arc<T, R> {
    const cell = this.cell();
    cell.count++;
    return new Arc(cell);
  }

  /**
   * A view that costs no count, and is valid while this handle is live.
   * @borrowed this
   */
  borrow(): ArcBorrow<T, R> {
    this.assertLive();
    return ArcBorrow.over(this);
  }

  /**
   * Whether both handles share one count. Equal values that were wrapped separately do not.
   * @uses other
   */
  ptrEq(other: Arc<unknown, Released>): boolean {
    if (!(other instanceof Arc)) throw invalidArgument("an Arc", other, Arc);
    return this.cell() === other.cell();
  }

  /**
   * The value if nobody else can see a change to it, and otherwise `undefined`.
   * @borrowed this
   */
  getMut(): T | undefined {
    return this.isUnique ? this.value : undefined;
  }

  /**
   * Copy on write. If the value is shared, this handle leaves it for a copy, which has the same release callback.
   * @calls clone
   * @invalidates this
   * @borrowed this
   */
  makeMut(clone: (value: T) => T): T {
    assertFunction(clone, "the clone callback");
    const { value, release, count } = this.cell();
    if (count === 1) return value;
    assertMovable(value, "copied");
    const copy = ownerCell(clone(value), release);
    // The callback may have killed this handle, and then nothing else would release the copy.
    logFailure(dropCell(this.isLive ? this.swap(copy) : copy));
    return this.value;
  }

  /**
   * Takes the value out if this is its only owner. The release callback then does not run.
   * @consumes this
   * @owned
   */
  tryUnwrap(): Attempt<T, Arc<T, R>> {
    assertMovable(this.value, "taken out");
    return this.isUnique
      ? { ok: true, value: takeOut(this.take("moved")) }
      : { ok: false, handle: this.move() };
  }

  /**
   * Takes the value out if this is its only owner, and otherwise gives up its count for a copy.
   * The release callback never runs on the result.
   * @consumes this
   * @calls clone
   * @owned
   */
  unwrapOrClone(clone: (value: T) => T): T {
    assertFunction(clone, "the clone callback");
    assertMovable(this.value, "taken out or copied");
    const cell = this.take("moved");
    if (cell.count === 1) return takeOut(cell);
    try {
      return clone(cell.value);
    } finally {
      logFailure(dropCell(cell));
    }
  }

  /**
   * Turns the handle into a `UniqueArc` if it is the value's only owner.
   * @consumes this
   * @owned
   */
  tryIntoUnique(): Attempt<UniqueArc<T, R>, Arc<T, R>> {
    return this.isUnique
      ? { ok: true, value: UniqueArc.adopt(this.take("moved")) }
      : { ok: false, handle: this.move() };
  }

  /**
   * Turns the handle into a `UniqueArc`: of the value if this is its only owner, and otherwise of a copy, which has
   * the same release callback. It consumes the handle even if `clone` throws.
   * @consumes this
   * @calls clone
   * @owned
   */
  makeUnique(clone: (value: T) => T): UniqueArc<T, R> {
    assertFunction(clone, "the clone callback");
    if (!this.isUnique) assertMovable(this.value, "copied");
    const cell = this.take("moved");
    if (cell.count === 1) return UniqueArc.adopt(cell);
    try {
      return UniqueArc.adopt(ownerCell(clone(cell.value), cell.release));
    } finally {
      logFailure(dropCell(cell));
    }
  }

  /**
   * Turns the handle into an integer that carries its count until `Arc.fromRaw` redeems it.
   * @consumes this
   */
  intoRaw(): RawToken<Arc<T, R>> {
    return park(this);
  }

  /** @internal */
  override describe(show: (value: unknown) => string): string {
    return `count: ${this.count}, ${super.describe(show)}`;
  }
}
