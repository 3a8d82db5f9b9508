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
  held(guard: object): void;
  /** Another guard stands for the lock from now on. */
  moved(guard: object): void;
  /** The lock was given up, perhaps only for a while. */
  released(): void;
}

/**
 * What the lock validator learns. Any object can play the part of a lock, as work queues do.
 * @internal
 */
export interface LockObserver {
  /** Gives the object a class: its name, or else the place that is creating it. */
  created(lock: object, name: string | undefined): void;
  /** Claims with the same `context` cannot deadlock with each other. The `keys` of a keyed lock are sorted. */
  claim(
    lock: object,
    shared?: boolean,
    subclass?: number,
    context?: object,
    keys?: readonly unknown[],
  ): Claim;
  /** Calls `run` as a fresh task that holds just these locks until its result has settled. */
  runHolding<R>(locks: readonly object[], run: () => R): R;
}

/** @internal */
export let lockObserver: LockObserver | undefined;

/** @internal */
export function observeLocks(next: LockObserver | undefined): void {
  lockObserver = next;
}
