import { liveSignalOf, type WaitOptions } from "./abort.js";
import { checkCallback } from "./errors.js";
import { type Access, Guard } from "./guard.js";
import { type HeldKeys, KeyBackend, KeysBackend } from "./keyed-backend.js";
import { checkKey, sortedKeys } from "./keys.js";
import { holding, type LockOptions, nameOf } from "./lock.js";
import { hooks } from "../ownership/hooks.js";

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
    hooks.locks?.created(this, this.name);
  }

  /** How many keys are held. */
  get size(): number {
    return this.#held.size;
  }

  /**
   * Waits for the key.
   * @acquires this key=key
   * @owned
   */
  lock(key: K, options?: WaitOptions): Promise<Guard<void>> {
    try {
      checkKey(key);
      const signal = liveSignalOf(options);
      return new Guard(this.#accessTo(key), true).acquire(signal);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Waits for all the keys, and gives one guard for them. Calls cannot deadlock with each other, whatever the
   * order of their keys. A key may be given twice.
   * @acquires this key=keys
   * @owned
   */
  lockAll(keys: Iterable<K> & object, options?: WaitOptions): Promise<Guard<void>> {
    try {
      const sorted = sortedKeys(keys);
      const signal = liveSignalOf(options);
      const claim = sorted.length > 0 ? hooks.locks?.claim(this, false, 0, undefined, sorted) : undefined;
      const backend = new KeysBackend(this.#held, sorted);
      return new Guard({ lock: this, backend, shared: false, claim }, true).acquire(signal);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Takes the key if nobody holds it.
   * @acquires this try key=key
   * @owned
   */
  tryLock(key: K): Guard<void> | undefined {
    checkKey(key);
    if (this.#held.has(key)) return undefined;
    const access = this.#accessTo(key);
    access.backend.tryAcquire(false);
    return holding(access);
  }

  /**
   * Runs `fn` under the key, and unlocks when its result has settled.
   * @acquires this key=key
   * @lends fn
   */
  withLock<R>(key: K, fn: (guard: Guard<void>) => R, options?: WaitOptions): Promise<Awaited<R>> {
    hooks.locks?.lends();
    return this.#lend(key, fn, options);
  }

  async #lend<R>(key: K, fn: (guard: Guard<void>) => R, options?: WaitOptions): Promise<Awaited<R>> {
    checkCallback(fn);
    const guard = await this.lock(key, options);
    try {
      return await fn(guard);
    } finally {
      guard[Symbol.dispose]();
    }
  }

  #accessTo(key: K): Access<void> {
    const claim = hooks.locks?.claim(this, false, 0, undefined, [key]);
    return { lock: this, backend: new KeyBackend(this.#held, key), shared: false, claim };
  }
}
