import type { Cell } from "./cell.js";
import { TenureError } from "./error.js";
import { hooks } from "./hooks.js";
import { Inspectable } from "./inspectable.js";

/**
 * How a handle died: by giving up its resource, or by handing it on.
 * @internal
 */
export type Fate = "released" | "moved";

/**
 * What the leak tracker learns of every handle.
 * @internal
 */
export interface HandleObserver {
  made(handle: Handle): void;
  /** The handle died, or is never meant to be released. */
  ended(handle: Handle, fate: Fate | "immortal"): void;
  /** The cell is to release its value, unless its count falls to 0 first. */
  owns(cell: Cell<unknown>): void;
  /** Text to append to the error for touching a dead handle. */
  explain(handle: Handle): string;
}

/**
 * What every handle shares: it is live until it is released or consumed, and dead from then on.
 * @intrinsic Handle
 */
export abstract class Handle extends Inspectable {
  /**
   * A plain property, where a `#private` one would be neater: in a base class with more than four
   * subclasses, V8 defines and reads those several times more slowly. bench/arc.js watches this.
   * @internal
   */
  declare private _fate: Fate | undefined;

  protected constructor() {
    super();
    this._fate = undefined;
    hooks.handles?.made(this);
  }

  /**
   * Whether the handle may still be used.
   * @inert
   */
  get isLive(): boolean {
    return this._fate === undefined;
  }

  /**
   * Throws if the handle is dead.
   * @internal
   */
  assertLive(): void {
    if (this._fate !== undefined) throw misuse(this, this._fate);
  }

  /**
   * Marks the handle dead, and throws if it already was. Call it before running any user code.
   * @internal
   */
  kill(fate: Fate): void {
    if (this._fate !== undefined) throw misuse(this, this._fate);
    this._fate = fate;
    hooks.handles?.ended(this, fate);
  }

  /** @internal */
  override endState(): string | undefined {
    return this._fate;
  }
}

function misuse(handle: Handle, fate: Fate): TenureError {
  return new TenureError(
    fate === "moved" ? "ERR_USE_AFTER_MOVE" : "ERR_USE_AFTER_RELEASE",
    `This ${handle[Symbol.toStringTag]} was used after it was ${fate}.${hooks.handles?.explain(handle) ?? ""}`,
  );
}
