import { Arc } from "./arc.js";
import type { Cell } from "./cell.js";
import type {
  AnyRelease,
  AsyncRelease,
  LastResort,
  Released,
  ReleaseOf,
  SyncRelease,
} from "./release-types.js";
import { optionalRelease, ownerCell } from "./self-release.js";
import { SoleHolder } from "./sole-holder.js";

/**
 * An `Arc` that is known to have no clones: set the value up through it, then share it.
 * @resource release
 */
export class UniqueArc<out T, out R extends Released = ReleaseOf<T>> extends SoleHolder<T, R> {
  /**
   * Takes ownership of a value that will be shared, and that `release` frees.
   * @keeps value
   * @defers release
   * @owned
   */
  static of<T>(value: T, release: SyncRelease<T>): UniqueArc<T, void>;
  /**
   * The same with an asynchronous release, which needs `await using` or an awaited `release()`.
   * @keeps value
   * @defers release
   * @owned
   */
  static of<T>(value: T, release: AsyncRelease<T>): UniqueArc<T, Promise<void>>;
  /**
   * The same with a release that may be asynchronous.
   * @keeps value
   * @defers release
   * @owned
   */
  static of<T>(value: T, release: AnyRelease<T> & LastResort): UniqueArc<T, Released>;
  /**
   * Takes ownership of a value that releases itself, or needs no release.
   * @keeps value
   * @owned
   */
  static of<T>(value: T): UniqueArc<T>;
  static of<T>(value: T, release?: AnyRelease<T>): UniqueArc<T, Released> {
    return new UniqueArc(ownerCell(value, optionalRelease(release)));
  }

  /** @internal */
  static adopt<T, R extends Released>(cell: Cell<T>): UniqueArc<T, R> {
    return new UniqueArc(cell);
  }

  /** @inert */
  get [Symbol.toStringTag](): "UniqueArc" {
    return "UniqueArc";
  }

  /**
   * Turns the handle into an `Arc` with a count of one.
   * @consumes this
   * @owned
   */
  intoArc(): Arc<T, R> {
    return Arc.adopt(this.take("moved"));
  }
}
