import type { Guard } from "../../sync/guard.js";
import { Lock, type LockOptions } from "../../sync/lock.js";
import type { CType, ValueOf } from "../ctype.js";
import { Place } from "./place.js";
import { type BlockingOptions, timeoutOf } from "./timeout.js";
import { lockStorage, WordBackend } from "./word-backend.js";

/** @internal What tells the kinds of shared lock apart. */
export interface LockKind {
  readonly name: string;
  /** How often a blocking call looks at the lock before it sleeps. */
  readonly spins: number;
}

/**
 * What `SharedMutex` and `SpinLock` have in common: a lock and its data in shared memory.
 * @lock
 */
export abstract class SharedLock<T extends CType> extends Lock<ValueOf<T>> {
  readonly #kind: LockKind;
  readonly #backend: WordBackend<ValueOf<T>>;

  /**
   * `init` is the first value of a new lock, or the place of one that exists.
   * @internal
   */
  constructor(kind: LockKind, type: T, init: unknown, options: LockOptions | undefined) {
    const place = init instanceof Place ? init : Place.create(lockStorage(kind.name, type), init);
    // SAFETY: `ValueOf<T>` is by definition what `T` loads.
    const backend = new WordBackend(place, type as CType<ValueOf<T>>);
    super(backend, options);
    this.#kind = kind;
    this.#backend = backend;
  }

  /** Send it to another thread, which passes it to `attach`. A field of a struct has none, and throws. */
  get buffer(): SharedArrayBuffer {
    return this.#backend.place.ownBuffer();
  }

  /** The `currentThreadId()` of the thread that held the lock a moment ago, if any did. */
  get holder(): number | undefined {
    this.#backend.place.region.data();
    return this.#backend.word.holder;
  }

  /**
   * Takes the lock over from a thread that died holding it. The data may be half changed: mend it through the
   * guard, then unlock. Returns `undefined` if that thread did not hold the lock.
   * @unsafe The thread must have stopped for good.
   * @acquires this try
   * @owned
   */
  recover(threadId: number): Guard<ValueOf<T>> | undefined {
    this.#backend.recovering = { threadId };
    try {
      return this.tryLock();
    } finally {
      this.#backend.recovering = undefined;
    }
  }

  /**
   * Blocks until a suspended guard has the lock again. If that fails, the guard is dead.
   * @uses guard
   * @internal
   */
  resumeSync(guard: Guard<unknown>): void {
    guard.access.claim?.blocks();
    try {
      this.#takeSync(Infinity);
    } catch (error) {
      guard.fail(error);
      throw error;
    }
    guard.grant();
  }

  /** @internal */
  guardSync(subclass: number, options: BlockingOptions | undefined): Guard<ValueOf<T>> {
    const timeout = timeoutOf(options, Infinity);
    return this.lockBlocking(() => this.#takeSync(timeout), subclass);
  }

  #takeSync(timeout: number): void {
    this.#backend.acquireSync(this.#kind.spins, timeout, `The ${this.#kind.name}`);
  }
}
