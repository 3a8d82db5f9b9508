import { Arc } from "./arc.js";
import { invalidArgument } from "./arguments.js";
import { type Cell, isUnpin, newCell, pinCell, unpinCell } from "./cell.js";
import { TenureError } from "./error.js";
import { Holder } from "./holder.js";
import { Owned } from "./owned.js";
import { type AsyncInitScope, buildCell, buildCellAsync, type InitScope } from "./pin-init.js";
import { park, peek, type RawToken, redeem } from "./raw-token.js";
import type { AnyRelease, Released, SyncRelease } from "./release-types.js";
import { UniqueArc } from "./unique-arc.js";

/**
 * A type that does not care where it lives, so that pinning does not restrict it. Primitives count as such.
 * @unpin
 */
export interface Unpin {
  readonly unpin: true;
}

type Movable = Unpin | string | number | boolean | bigint | symbol | null | undefined;

/** The handles that can be pinned. */
type Pinnable<T = unknown> = Owned<T, Released> | UniqueArc<T, Released> | Arc<T, Released>;

/**
 * A handle whose value stays in place until it is released there: it cannot be taken out, replaced or
 * transferred. The handle itself may still move.
 * @resource release
 */
export class Pin<out P extends Pinnable> extends Holder<P["value"], ReturnType<P["release"]>> {
  /** The dead handle that was pinned, which makes another of its kind on unpinning. */
  readonly #origin: P;

  private constructor(cell: Cell<P["value"]>, origin: P) {
    super(cell);
    this.#origin = origin;
    pinCell(cell);
  }

  /**
   * Pins the value of an `Owned`, a `UniqueArc` or an `Arc`. That binds the other clones of an `Arc` too.
   * @consumes handle
   * @owned
   */
  static of<P extends Pinnable>(handle: P): Pin<P> {
    if (!(handle instanceof Owned || handle instanceof UniqueArc || handle instanceof Arc)) {
      throw invalidArgument("an Owned, a UniqueArc or an Arc", handle, Owned, UniqueArc, Arc);
    }
    return new Pin<P>(handle.take("moved"), handle);
  }

  /**
   * Builds a value that is pinned from the start. If `build` throws, the parts that it had added are released.
   * Releasing the result runs the value's own release, if it has one, and then releases the parts.
   * @lends build
   * @owned
   */
  static init<T>(build: (scope: InitScope) => T): Pin<Owned<T>>;
  /**
   * The same with a callback that releases the finished value.
   * @lends build
   * @defers release
   * @owned
   */
  static init<T>(build: (scope: InitScope) => T, release: SyncRelease<T>): Pin<Owned<T, void>>;
  static init<T>(build: (scope: InitScope) => T, release?: AnyRelease<T>): Pin<Owned<T, Released>> {
    return Pin.of(Owned.adopt(buildCell(build, release)));
  }

  /**
   * As `Pin.init`, for a build or releases that are asynchronous.
   * @lends build
   * @defers release
   * @owned
   */
  static async initAsync<T>(
    build: (scope: AsyncInitScope) => T | PromiseLike<T>,
    release?: AnyRelease<T>,
  ): Promise<Pin<Owned<T, Promise<void>>>> {
    const built = await buildCellAsync(build, release);
    return Pin.of(
      Owned.adopt<T, Promise<void>>(newCell(built.value, async (value) => await built.release(value))),
    );
  }

  /**
   * Takes back the ownership that a token carries. A stale or forged token throws.
   * @unsafe The token must come from `intoRaw()` on a `Pin` of this type, and be redeemed only once.
   * @owned
   */
  static fromRaw<P extends Pinnable>(raw: RawToken<Pin<P>>): Pin<P> {
    return redeem(raw, "Pin");
  }

  /**
   * Reads the value behind a token, which keeps the ownership.
   * @unsafe The token must come from `intoRaw()` on a `Pin` of this type, and outlive every use of the result.
   * @borrowed
   * @pinned
   */
  static borrowRaw<P extends Pinnable>(raw: RawToken<Pin<P>>): P["value"] {
    return peek(raw, "Pin").value;
  }

  /** @inert */
  get [Symbol.toStringTag](): "Pin" {
    return "Pin";
  }

  /**
   * The value, which may be changed in place.
   * @borrowed this
   * @pinned
   */
  override get value(): P["value"] {
    return super.value;
  }

  /**
   * Shares the value. It stays pinned, so no clone can take it out or copy it.
   * @consumes this
   * @owned
   */
  intoArc(): Arc<P["value"], Extract<ReturnType<P["release"]>, Released>> {
    return Arc.adopt(this.take("moved"));
  }

  /**
   * Gives back the handle that was pinned, which is allowed only if the value is `Unpin`.
   * @consumes this
   * @owned
   */
  unpin<Q extends Pinnable<Movable>>(this: Pin<Q>): Q {
    if (!isUnpin(this.value)) {
      throw new TenureError("ERR_PINNED", "The value is not Unpin, so only unpinUnchecked() can unpin it.");
    }
    // SAFETY: an `Unpin` value does not depend on its place.
    return this.unpinUnchecked();
  }

  /**
   * Gives back the handle that was pinned, whatever its value.
   * @unsafe Nothing may still depend on the value's place, or the caller must go on treating it as pinned.
   * @consumes this
   * @owned
   */
  unpinUnchecked(): P {
    const cell = this.take("moved");
    unpinCell(cell);
    return this.#origin.wrap(cell) as P;
  }

  /**
   * Turns the handle into an integer that carries the ownership until `Pin.fromRaw` redeems it.
   * @consumes this
   */
  intoRaw(): RawToken<Pin<P>> {
    return park(this);
  }

  /** @internal */
  override wrap(cell: Cell<P["value"]>): this {
    return new Pin(cell, this.#origin) as this;
  }
}
