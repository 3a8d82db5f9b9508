import { isThenable } from "./dispose.js";
import { TenureError } from "./error.js";
import type { Released } from "./release-types.js";

/** An owned value with the means to release it. Handles pass it on; users never see it. */
export interface Cell<T> {
  value: T;
  release(this: void, value: T): unknown;
  /** The live handles that point here. */
  count: number;
  /** Whether this cell put its value among the pinned ones. */
  pinned: boolean;
}

const pinnedValues = /* @__PURE__ */ new WeakSet<object>();

/** @internal */
export function newCell<T>(value: T, release: (value: T) => unknown): Cell<T> {
  return { value, release, count: 1, pinned: false };
}

/**
 * Gives up one count, and releases the value in place if it was the last.
 * @internal
 */
export function dropCell<T>(cell: Cell<T>): Released {
  return --cell.count === 0 ? finish(cell) : undefined;
}

/**
 * Gives up the only count, and hands the value to the caller without releasing it.
 * @internal
 */
export function takeOut<T>(cell: Cell<T>): T {
  cell.count = 0;
  return cell.value;
}

function finish<T>(cell: Cell<T>): Released {
  const { value, release } = cell;
  let pending: Promise<void> | undefined;
  try {
    const result = release(value);
    if (isThenable(result)) pending = finishLater(cell, result);
    return pending;
  } finally {
    if (!pending) unpinCell(cell);
  }
}

async function finishLater<T>(cell: Cell<T>, result: PromiseLike<unknown>): Promise<void> {
  try {
    await result;
  } finally {
    unpinCell(cell);
  }
}

/**
 * Whether a value has no place to keep: a primitive, or an object that opted out.
 * @internal
 */
export function isUnpin(value: unknown): boolean {
  return Object(value) !== value || (value as { unpin?: unknown }).unpin === true;
}

/** @internal */
export function pinCell<T>(cell: Cell<T>): void {
  if (isUnpin(cell.value)) return;
  cell.pinned = true;
  pinnedValues.add(cell.value as object);
}

/** @internal */
export function unpinCell<T>(cell: Cell<T>): void {
  if (cell.pinned) pinnedValues.delete(cell.value as object);
  cell.pinned = false;
}

/**
 * Whether a `Pin` holds this value in place.
 * @internal
 */
export function isPinned(value: unknown): boolean {
  return pinnedValues.has(value as object);
}

/** @internal */
export function assertMovable(value: unknown, action: string): void {
  if (isPinned(value)) throw new TenureError("ERR_PINNED", `The value is pinned, so it cannot be ${action}.`);
}
