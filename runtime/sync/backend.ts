import type { Access, Guard } from "./guard.js";

/** A task that waits for a lock. Its back end calls one of the two methods, once, unless it is cancelled. */
export interface LockWaiter {
  /** Whether it asks for a read lock. */
  readonly shared: boolean;
  /** Whether it must go ahead of every waiter that is not urgent, as after `CondVar.notifySync`. */
  readonly urgent: boolean;
  /** Hands it the lock, which the back end has already taken on its behalf. */
  grant(): void;
  /** Ends the wait without the lock. The waiting call rejects with `error`. */
  fail(error: unknown): void;
}

/**
 * Where a `Lock` keeps its data, and how it decides who holds it. The `Lock` adds guards, abort
 * signals, condition variables and validation. A back end with no read mode may ignore `shared`.
 *
 * Invariant: while an exclusive acquisition is unreleased, no other acquisition succeeds.
 */
export interface LockBackend<T> {
  /** The data: a field, or accessors over other storage. It is touched only while the lock is held. */
  value: T;
  /** Takes the lock if that needs no wait. If it throws, the lock must not have been taken. */
  tryAcquire(shared: boolean): boolean;
  /** Starts a wait, directly after `tryAcquire` returned false. It may grant or fail the waiter at once. */
  enqueue(waiter: LockWaiter): void;
  /** Forgets a waiter that has been neither granted nor failed. */
  cancel(waiter: LockWaiter): void;
  /** Undoes one acquisition. */
  release(shared: boolean): void;
  /**
   * Another guard stands for the acquisition from now on.
   * @internal
   */
  moved?(guard: object): void;
  /**
   * A quicker way to the write lock, for a wait that has no options and that no validator watches.
   * @internal
   */
  lockPlainly?<Name extends string>(access: Access<T>): Promise<Guard<T, Name>>;
}
