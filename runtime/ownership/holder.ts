import { privateConstructor } from "./arguments.js";
import { type Cell, dropCell } from "./cell.js";
import { isThenable, logFailure } from "./dispose.js";
import { TenureError } from "./error.js";
import { type Fate, Handle } from "./handle.js";
import type { Released, SyncDispose } from "./release-types.js";

/**
 * A handle that owns a value, alone or with others. `R` is what `release()` returns.
 * @resource release
 */
export abstract class Holder<out T, out R> extends Handle {
  /**
   * Dropped at death, so that a dead handle does not keep its value from the collector.
   * It is not `#private` for the reason given in `Handle`.
   * @internal
   */
  declare private _cell: Cell<T> | undefined;

  protected constructor(cell: Cell<T>) {
    if (typeof (cell as Cell<T> | undefined)?.pinned !== "boolean") throw privateConstructor(new.target);
    super();
    this._cell = cell;
  }

  /**
   * The value, for as long as this handle is live.
   * @borrowed this
   */
  get value(): T {
    return this.cell().value;
  }

  /**
   * Hands the ownership to a new handle, and kills this one.
   * @consumes this
   * @owned
   */
  move(): this {
    return this.wrap(this.take("moved"));
  }

  /** Gives up the ownership. The last owner runs the release callback, and gets its error or its promise. */
  release(): R {
    return dropCell(this.take("released")) as R;
  }

  /**
   * Releases the handle unless it is dead. Not callable if the release is asynchronous.
   * @idempotent
   */
  get [Symbol.dispose](): SyncDispose<R> {
    return disposeNow as SyncDispose<R>;
  }

  /** Releases the handle unless it is dead, and waits for the release. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.isLive) await this.release();
  }

  /**
   * A new handle of the same kind, which takes over one count of `cell`. A dead handle may be asked.
   * @internal
   */
  wrap(cell: Cell<T>): this {
    return new (this.constructor as new (cell: Cell<T>) => this)(cell);
  }

  /**
   * The cell of a live handle.
   * @internal
   */
  cell(): Cell<T> {
    const cell = this._cell;
    if (cell === undefined) this.assertLive();
    return cell as Cell<T>;
  }

  /**
   * Kills the handle, and passes its count to the caller.
   * @internal
   */
  take(fate: Fate): Cell<T> {
    const cell = this._cell;
    this.kill(fate);
    this._cell = undefined;
    return cell as Cell<T>;
  }

  /**
   * Points a live handle at another cell, and passes its old count to the caller.
   * @internal
   */
  swap(next: Cell<T>): Cell<T> {
    const cell = this.cell();
    this._cell = next;
    return cell;
  }

  /** @internal */
  override describe(show: (value: unknown) => string): string {
    return `value: ${show(this.value)}`;
  }
}

function disposeNow(this: Holder<unknown, Released>): void {
  const released = this.isLive ? this.release() : undefined;
  if (isThenable(released)) {
    logFailure(released);
    throw new TenureError(
      "ERR_ASYNC_RELEASE",
      `This ${this[Symbol.toStringTag]} has begun an asynchronous release, which \`using\` cannot wait for. ` +
        "Write `await using`, or await `release()`.",
    );
  }
}
