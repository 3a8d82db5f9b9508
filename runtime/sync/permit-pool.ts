import { firstUnhurried, type Linked, WaitList } from "./wait-list.js";
import type { Waiter } from "./waiter.js";

/**
 * What a writer takes, where a reader takes one: more than there can be readers, and still a small integer.
 * @internal
 */
export const ALL_PERMITS = 0x3fff_ffff;

/**
 * A place in the queue for permits.
 * @internal
 */
export interface Queued extends Linked<Queued> {
  readonly urgent: boolean;
  /** How many waits stand in this place. Each is granted separately. */
  readonly headcount: number;
  /** How many permits each of them asks for. */
  demand(): number;
  grant(): void;
}

/**
 * Hands out permits strictly in the order of asking, so a heavy waiter is never starved by light ones.
 *
 * Invariant: the first waiter asks for more than is available.
 * @internal
 */
export class PermitPool {
  declare available: number;
  protected readonly waiters = new WaitList<Queued>();

  constructor(permits: number) {
    this.available = permits;
  }

  take(weight: number): boolean {
    if (weight > this.available || this.waiters.first !== undefined) return false;
    this.available -= weight;
    return true;
  }

  give(weight: number): void {
    this.available += weight;
    if (this.waiters.first !== undefined) this.#serve();
  }

  enqueue(waiter: Waiter): void {
    if (!waiter.urgent) return this.waiters.insert(waiter);
    this.waiters.insert(waiter, firstUnhurried(this.waiters));
    this.#serve();
  }

  cancel(waiter: Waiter): void {
    this.waiters.remove(waiter);
    this.#serve();
  }

  /** Grants a wait whose permits have been set aside. */
  protected admit(waiter: Queued): void {
    if (waiter.headcount === 1) this.waiters.remove(waiter);
    waiter.grant();
  }

  #serve(): void {
    for (let waiter = this.waiters.first; waiter !== undefined; waiter = this.waiters.first) {
      const left = this.available - waiter.demand();
      if (left < 0) return;
      this.available = left;
      this.admit(waiter);
    }
  }
}
