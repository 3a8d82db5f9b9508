import { assertFunction } from "./arguments.js";
import { type Cell, newCell } from "./cell.js";
import { TenureError } from "./error.js";
import { Holder } from "./holder.js";
import { hooks } from "./hooks.js";
import { releaseAsCount } from "./ref-counted.js";
import type { AnyRelease, Released } from "./release-types.js";

type Members = Partial<Record<PropertyKey, unknown>> | null | undefined;

/** The method by which a value releases itself. The types in release-types.ts follow the same order. */
function releaseMethod(value: unknown): (() => unknown) | undefined {
  const members = value as Members;
  if (members == null || members.alwaysRefCounted === true) return undefined;
  if (value instanceof Holder) return releaseHolder;
  return [
    members[Symbol.dispose],
    members[Symbol.asyncDispose],
    members.release,
    members.isUnique && members.decRef && releaseCounted,
  ].find((method) => typeof method === "function") as (() => unknown) | undefined;
}

function releaseCounted(this: unknown): void {
  releaseAsCount(this);
}

function releaseHolder(this: Holder<unknown, Released>): unknown {
  return this.isLive ? this.release() : undefined;
}

/**
 * Releases a value that was declared able to release itself.
 * @internal
 */
export function releaseItself(value: unknown): unknown {
  return releaseMethod(value)?.call(value);
}

/** A `release(item)` that takes an argument, as a pool's does, frees something else and not its object. */
function releaseIfAble(value: unknown): unknown {
  const method = releaseMethod(value);
  const freesAnother = method?.length && method === (value as Members)?.release;
  return freesAnother ? undefined : method?.call(value);
}

/**
 * The callback, or else the value's own release, which it must have.
 * @internal
 */
export function requiredRelease<T>(value: T, release: AnyRelease<T> | undefined): AnyRelease<T> {
  if (release !== undefined) return optionalRelease(release);
  if (releaseMethod(value)) return releaseItself;
  throw new TenureError(
    "ERR_INVALID_ARGUMENT",
    (value as Members)?.alwaysRefCounted === true
      ? "An AlwaysRefCounted value cannot have one owner, because any reference to it can take a count. Use ARef.of."
      : "The value cannot release itself: it has no [Symbol.dispose], [Symbol.asyncDispose] or release(). " +
          "Pass a release callback.",
  );
}

/**
 * The callback, or else the value's own release, if it has one.
 * @internal
 */
export function optionalRelease<T>(release: AnyRelease<T> | undefined): AnyRelease<T> {
  if (release === undefined) return releaseIfAble;
  assertFunction(release, "the release callback");
  return release;
}

/**
 * The cell of a value's first owner.
 * @internal
 */
export function ownerCell<T>(value: T, release: AnyRelease<T>): Cell<T> {
  const cell = newCell(value, release);
  claimOwnership(cell);
  return cell;
}

/**
 * Tells the leak tracker that the cell, while it has a count, is to release its value. One that releases nothing
 * can share its value with others.
 * @internal
 */
export function claimOwnership<T>(cell: Cell<T>): void {
  if (hooks.handles && (cell.release !== releaseIfAble || releaseMethod(cell.value)))
    hooks.handles.owns(cell);
}
