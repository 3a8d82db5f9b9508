import { hooks } from "../ownership/hooks.js";
import type { LockBackend } from "./backend.js";
import { Crowd } from "./crowd.js";
import { type Access, Guard } from "./guard.js";
import { ALL_PERMITS, PermitPool } from "./permit-pool.js";

/** In a shorter queue a guard is quickest standing there itself. In a longer one, the cost is the collector's. */
const LONG_QUEUE = 256;

/**
 * The first-come first-served back end of `Mutex` and `RwLock`: a reader takes one permit, a writer all.
 * @internal
 */
export class FairBackend<T> extends PermitPool implements LockBackend<T> {
  declare value: T;

  constructor(value: T) {
    super(ALL_PERMITS);
    this.value = value;
  }

  tryAcquire(shared: boolean): boolean {
    return this.take(shared ? 1 : ALL_PERMITS);
  }

  release(shared: boolean): void {
    const next = this.waiters.first;
    // From one writer to the next, there is nothing to count.
    if (!shared && next?.demand() === ALL_PERMITS) this.admit(next);
    else this.give(shared ? 1 : ALL_PERMITS);
  }

  /** Short enough for V8 to inline whole. */
  lockPlainly<Name extends string>(access: Access<T>): Promise<Guard<T, Name>> {
    if (this.take(ALL_PERMITS)) return Promise.resolve(new Guard<T, Name>(access, false));
    // The leak tracker must see each guard made by the task that asks for it.
    if (this.waiters.size >= LONG_QUEUE && hooks.handles === undefined) return this.#joinCrowd(access);
    const guard = new Guard<T, Name>(access, true);
    this.waiters.insert(guard);
    return guard.beginWait();
  }

  #joinCrowd<Name extends string>(access: Access<T>): Promise<Guard<T, Name>> {
    const { last } = this.waiters;
    if (last instanceof Crowd) return (last as Crowd<T, Name>).join();
    const crowd = new Crowd<T, Name>(access);
    this.waiters.insert(crowd);
    return crowd.join();
  }
}
