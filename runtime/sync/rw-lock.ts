import { hooks } from "../ownership/hooks.js";
import type { WaitOptions } from "./abort.js";
import { FairBackend } from "./fair-backend.js";
import type { Guard } from "./guard.js";
import { Lock, type LockOptions } from "./lock.js";
import type { ReadGuard } from "./read-guard.js";

/**
 * A lock for many readers or one writer. Readers queue behind a waiting writer, so nobody starves.
 * The methods that it inherits from `Lock` lock for writing.
 * @lock
 */
export class RwLock<T> extends Lock<T> {
  constructor(value: T, options?: LockOptions) {
    super(new FairBackend(value), options);
  }

  /**
   * Waits for a read lock.
   * @acquires this shared
   * @owned
   */
  read(options?: WaitOptions): Promise<ReadGuard<T>> {
    return this.readNested(0, options);
  }

  /**
   * As `read`, for a task that holds another lock of this class.
   * @acquires this shared subclass=subclass
   * @owned
   */
  readNested(subclass: number, options?: WaitOptions): Promise<ReadGuard<T>> {
    return this.acquire(true, subclass, options) as Promise<ReadGuard<T>>;
  }

  /**
   * Takes a read lock if no writer holds the lock or waits for it.
   * @acquires this shared try
   * @owned
   */
  tryRead(): ReadGuard<T> | undefined {
    return this.tryAcquire(true) as ReadGuard<T> | undefined;
  }

  /**
   * Runs `fn` under a read lock, and unlocks when its result has settled.
   * @acquires this shared
   * @lends fn
   */
  withRead<R>(fn: (guard: ReadGuard<T>) => R, options?: WaitOptions): Promise<Awaited<R>> {
    hooks.locks?.lends();
    return this.lend(true, fn as (guard: Guard<T>) => R, options);
  }

  /**
   * Waits for the write lock.
   * @acquires this
   * @owned
   */
  write(options?: WaitOptions): Promise<Guard<T>> {
    return this.lock(options);
  }

  /**
   * Takes the write lock if nobody holds the lock.
   * @acquires this try
   * @owned
   */
  tryWrite(): Guard<T> | undefined {
    return this.tryLock();
  }

  /**
   * Runs `fn` under the write lock, and unlocks when its result has settled.
   * @acquires this
   * @lends fn
   */
  withWrite<R>(fn: (guard: Guard<T>) => R, options?: WaitOptions): Promise<Awaited<R>> {
    return this.withLock(fn, options);
  }
}
