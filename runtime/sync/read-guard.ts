import { invalidArgument } from "../ownership/arguments.js";
import { Guard, type lockName } from "./guard.js";

/** The data as a read guard shows it. As with `Readonly`, only the top level is protected. */
export type ReadonlyValue<T> = T extends (...args: never[]) => unknown
  ? T
  : T extends Map<infer K, infer V>
    ? ReadonlyMap<K, V>
    : T extends Set<infer E>
      ? ReadonlySet<E>
      : T extends object
        ? Readonly<T>
        : T;

/**
 * A guard that can only read. Every `Guard` is also one.
 * @resource unlock
 * @intrinsic ReadGuard
 */
export interface ReadGuard<T, Name extends string = string> extends Disposable {
  readonly [lockName]?: Name;
  /**
   * The protected data.
   * @borrowed this
   */
  get value(): ReadonlyValue<T>;
  /**
   * Whether the guard has not been unlocked or moved.
   * @inert
   */
  get isLive(): boolean;
  /** Unlocks. A second call throws. */
  unlock(): void;
  /**
   * Hands the lock, still held, to a new guard. This one is dead afterwards.
   * @consumes this
   * @owned
   */
  move(): ReadGuard<T, Name>;
  /**
   * Unlocks, runs `fn`, and locks again for reading, even if `fn` throws. The guard is unusable meanwhile.
   * @unlocks this
   * @calls fn
   */
  doUnlocked<R>(fn: () => R): Promise<Awaited<R>>;
}

/**
 * Throws unless the argument is a guard that holds its lock.
 * @internal
 */
export function checkGuard(guard: unknown): asserts guard is Guard<unknown> {
  if (!(guard instanceof Guard)) throw invalidArgument("a guard, the awaited result of lock()", guard, Guard);
  guard.assertHeld();
}
