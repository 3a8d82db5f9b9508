import type { Guard } from "./guard.js";

/**
 * One task's attempt on one lock, from its request to its release, as the lock validator follows it.
 * @internal
 */
export interface Claim {
  /** Whoever awaits the promise is waiting for the lock. Call it also if the lock was free. */
  waitsOn(promise: Promise<unknown>): void;
  /** The thread is about to block for the lock. */
  blocks(): void;
  /** The lock was taken, or taken again, and this guard stands for it. */
  held(guard: Guard<unknown>): void;
  /** Another guard stands for the lock from now on. */
  moved(guard: Guard<unknown>): void;
  /** The lock was given up, perhaps only for a while. */
  released(): void;
}

/**
 * What the lock validator learns. Any object can play the part of a lock, as work queues do.
 * @internal
 */
export interface LockObserver {
  /** Gives the object a class: its name, or else the place of the `new` that is making `owner`, or the object. */
  created(lock: object, name: string | undefined, owner?: object): void;
  /** The object stands for work that runs once. It has no class, as its place of creation says nothing about it. */
  createdOneShot(work: object, label: string): void;
  /** Claims with the same `context` cannot deadlock with each other. The `keys` of a keyed lock are sorted. */
  claim(
    lock: object,
    shared?: boolean,
    subclass?: number,
    context?: object,
    keys?: readonly unknown[],
  ): Claim;
  /** The next promise is that of a `withLock`, which runs no code of the user's until it has awaited. */
  lends(): void;
  /** Calls `run` as a fresh task that holds just these locks until its result has settled. */
  runHolding<R>(locks: readonly object[], run: () => R): R;
}
