import { liveSignalOf, type WaitOptions } from "./abort.js";
import { checkCallback } from "./errors.js";
import { type Access, Guard } from "./guard.js";
import { type HeldKeys, KeyedBackend } from "./keyed-backend.js";
import { checkKey, sortedKeys } from "./keys.js";
import { holding, type LockOptions, nameOf } from "./lock.js";
import { lockObserver } from "./observer.js";

/**
 * A mutex for each key, which exists only while the key is held. Keys are equal as in a `Map`.
 * Each is served first come, first served, and is not reentrant.
 * @lock
 */
export class KeyedMutex<K = string | number | bigint | object> {
  readonly name: string | undefined;
  readonly #held: HeldKeys<K> = new Map();

  constructor(options?: LockOptions) {
    this.name = nameOf(options);
    lockObserver?.created(this, this.name);
  }

  /** How many keys are held. */
  get size(): number {
    return this.#held.size;
  }

  /**
   * Waits for the key.
   * @acquires this
   * @owned
   */
  lock(key: K, options?: WaitOptions): Promise<Guard<void>> {
    try {
      checkKey(key);
      return this.#acquire([key], options);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Waits for all the keys, and gives one guard for them. Calls cannot deadlock with each other, whatever the
   * order of their keys. A key may be given twice.
   * @acquires this
   * @owned
   */
  lockAll(keys: Iterable<K> & object, options?: WaitOptions): Promise<Guard<void>> {
    try {
      return this.#acquire(sortedKeys(keys), options);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Takes the key if nobody holds it.
   * @acquires this try
   * @owned
   */
  tryLock(key: K): Guard<void> | undefined {
    checkKey(key);
    if (this.#held.has(key)) return undefined;
    const access = this.#accessTo([key]);
    access.backend.tryAcquire(false);
    return holding(access);
  }

  /**
   * Runs `fn` under the key, and unlocks when its result has settled.
   * @acquires this
   * @lends fn
   */
  async withLock<R>(key: K, fn: (guard: Guard<void>) => R, options?: WaitOptions): Promise<Awaited<R>> {
    checkCallback(fn);
    const guard = await this.lock(key, options);
    try {
      return await fn(guard);
    } finally {
      guard[Symbol.dispose]();
    }
  }

  #acquire(keys: readonly K[], options: WaitOptions | undefined): Promise<Guard<void>> {
    const signal = liveSignalOf(options);
    return new Guard(this.#accessTo(keys), true).acquire(signal);
  }

  #accessTo(keys: readonly K[]): Access<void> {
    const claim = keys.length > 0 ? lockObserver?.claim(this, false, 0, undefined, keys) : undefined;
    return { lock: this, backend: new KeyedBackend(this.#held, keys), shared: false, claim };
  }
}
