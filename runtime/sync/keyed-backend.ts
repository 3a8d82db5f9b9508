import type { LockBackend, LockWaiter } from "./backend.js";
import { firstUnhurried, type Linked, WaitList } from "./wait-list.js";

/**
 * The keys that are held, each with its queue once somebody has waited for it.
 * @internal
 */
export type HeldKeys<K> = Map<K, WaitList<KeyedBackend<K>> | undefined>;

/**
 * Some keys of a `KeyedMutex`, as the one lock of one guard. It takes them one at a time, in the given order.
 *
 * Invariant: it holds the first `#taken` keys. While it waits, it stands in the queue of the next.
 * @internal
 */
export class KeyedBackend<K> implements LockBackend<void>, Linked<KeyedBackend<K>> {
  value: void = undefined;
  previous: KeyedBackend<K> | undefined;
  next: KeyedBackend<K> | undefined;
  readonly #held: HeldKeys<K>;
  readonly #keys: readonly K[];
  #taken = 0;
  #waiter: LockWaiter | undefined;

  constructor(held: HeldKeys<K>, keys: readonly K[]) {
    this.#held = held;
    this.#keys = keys;
  }

  get urgent(): boolean {
    return this.#waiter?.urgent === true;
  }

  tryAcquire(): boolean {
    for (const key of this.#keys) if (this.#held.has(key)) return false;
    for (const key of this.#keys) this.#held.set(key, undefined);
    this.#taken = this.#keys.length;
    return true;
  }

  enqueue(waiter: LockWaiter): void {
    this.#waiter = waiter;
    this.#advance();
  }

  cancel(): void {
    this.#held.get(this.#keys[this.#taken] as K)?.remove(this);
    this.#waiter = undefined;
    this.release();
  }

  /** Last key first, so that a waiter that gets one key finds the later ones free. */
  release(): void {
    while (this.#taken > 0) {
      const key = this.#keys[--this.#taken] as K;
      const queue = this.#held.get(key);
      const heir = queue?.first;
      if (heir === undefined) this.#held.delete(key);
      else {
        queue?.remove(heir);
        heir.#taken++;
        heir.#advance();
      }
    }
  }

  /** Takes keys until one is held, and joins its queue. With all of them, it ends the wait. */
  #advance(): void {
    for (; this.#taken < this.#keys.length; this.#taken++) {
      const key = this.#keys[this.#taken] as K;
      if (this.#held.has(key)) return this.#join(key);
      this.#held.set(key, undefined);
    }
    const waiter = this.#waiter;
    this.#waiter = undefined;
    waiter?.grant();
  }

  #join(key: K): void {
    let queue = this.#held.get(key);
    if (queue === undefined) this.#held.set(key, (queue = new WaitList()));
    queue.insert(this, this.urgent ? firstUnhurried(queue) : undefined);
  }
}
