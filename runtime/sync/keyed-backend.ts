import type { LockBackend, LockWaiter } from "./backend.js";
import { firstUnhurried, type Linked, WaitList } from "./wait-list.js";

/**
 * The keys that are held, each with its queue.
 * @internal
 */
export type HeldKeys<K> = Map<K, WaitList<KeyBackend<K>>>;

/**
 * One key of a `KeyedMutex`, as the lock of one guard.
 * @internal
 */
export class KeyBackend<K> implements LockBackend<void>, Linked<KeyBackend<K>> {
  value: void = undefined;
  previous: KeyBackend<K> | undefined;
  next: KeyBackend<K> | undefined;
  readonly #held: HeldKeys<K>;
  readonly #key: K;
  /** The key's queue, which lasts while this holds the key or waits for it. */
  #queue!: WaitList<KeyBackend<K>>;
  #waiter!: LockWaiter;

  constructor(held: HeldKeys<K>, key: K) {
    this.#held = held;
    this.#key = key;
  }

  get urgent(): boolean {
    return this.#waiter.urgent;
  }

  get isFree(): boolean {
    return !this.#held.has(this.#key);
  }

  tryAcquire(): boolean {
    const queue = this.#held.get(this.#key);
    if (queue === undefined) this.#held.set(this.#key, (this.#queue = new WaitList()));
    else this.#queue = queue;
    return queue === undefined;
  }

  enqueue(waiter: LockWaiter): void {
    this.#waiter = waiter;
    this.#queue.insert(this, waiter.urgent ? firstUnhurried(this.#queue) : undefined);
  }

  cancel(): void {
    this.#queue.remove(this);
  }

  release(): void {
    const heir = this.#queue.first;
    if (heir === undefined) return void this.#held.delete(this.#key);
    this.#queue.remove(heir);
    heir.#waiter.grant();
  }
}

/**
 * Several keys as the lock of one guard. It takes them one at a time, in the given order.
 *
 * Invariant: it holds the first `#taken` keys. While it waits, it stands in the queue of the next.
 * @internal
 */
export class KeysBackend<K> implements LockBackend<void>, LockWaiter {
  value: void = undefined;
  readonly shared = false;
  readonly #keys: readonly KeyBackend<K>[];
  #taken = 0;
  #waiter!: LockWaiter;

  constructor(held: HeldKeys<K>, keys: readonly K[]) {
    this.#keys = keys.map((key) => new KeyBackend(held, key));
  }

  get urgent(): boolean {
    return this.#waiter.urgent;
  }

  tryAcquire(): boolean {
    return this.#keys.every((key) => key.isFree) && this.#advance();
  }

  enqueue(waiter: LockWaiter): void {
    this.#waiter = waiter;
    if (this.#advance()) waiter.grant();
  }

  cancel(): void {
    this.#keys[this.#taken]?.cancel();
    this.release();
  }

  /** Last key first, so that a waiter that gets one key finds the later ones free. */
  release(): void {
    while (this.#taken > 0) this.#keys[--this.#taken]?.release();
  }

  /** The key that it waited for is its own. */
  grant(): void {
    this.#taken++;
    this.enqueue(this.#waiter);
  }

  fail(error: unknown): void {
    this.release();
    this.#waiter.fail(error);
  }

  /** Takes keys until it has them all, which it says, or until one is held, whose queue it joins. */
  #advance(): boolean {
    for (let key; (key = this.#keys[this.#taken]) !== undefined; this.#taken++) {
      if (key.tryAcquire()) continue;
      key.enqueue(this);
      return false;
    }
    return true;
  }
}
