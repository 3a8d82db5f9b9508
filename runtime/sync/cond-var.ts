import {
  liveSignalOf,
  signalOf,
  unwatchAbort,
  watchAbort,
  type Abortable,
  type WaitOptions,
} from "./abort.js";
import { deadlineAfter, timeLeft } from "./clock.js";
import { checkWaitTimeout } from "./errors.js";
import type { Guard } from "./guard.js";
import { checkGuard, type ReadGuard } from "./read-guard.js";
import { Timer } from "./timer.js";
import { WaitList, type Linked } from "./wait-list.js";

/** How a timed wait ended. The lock is held again in every case. */
export interface WaitOutcome {
  readonly status: "woken" | "timed-out" | "aborted";
  /** The milliseconds that are left of the timeout, for the next wait of a loop. */
  readonly remaining: number;
}

type Status = WaitOutcome["status"];

/** One task asleep on a condition variable. It leaves the list before anything else happens to it. */
class Sleeper implements Linked<Sleeper>, Abortable {
  previous: Sleeper | undefined;
  next: Sleeper | undefined;
  readonly #list: WaitList<Sleeper>;
  readonly #guard: Guard<unknown>;
  readonly #signal: AbortSignal | undefined;
  #timer: Timer | undefined;
  #resolve: ((status: Promise<Status>) => void) | undefined;

  constructor(list: WaitList<Sleeper>, guard: Guard<unknown>, signal: AbortSignal | undefined) {
    this.#list = list;
    this.#guard = guard;
    this.#signal = signal;
  }

  sleep(timeout: number): Promise<Status> {
    this.#guard.suspend(this);
    this.#list.insert(this);
    if (this.#signal) watchAbort(this.#signal, this);
    if (timeout !== Infinity) this.#timer = new Timer(() => this.wake("timed-out"), Math.ceil(timeout));
    return new Promise((resolve) => (this.#resolve = resolve));
  }

  /** Joins the lock's queue in this very call, so that tasks get the lock in the order of their waking. */
  wake(status: Status, urgent = false): void {
    this.#leave();
    this.#resolve?.(this.#guard.acquire(undefined, urgent).then(() => status));
  }

  /** Called by the signal, and by the guard if it is disposed meanwhile. */
  abort(reason: unknown): void {
    if (this.#guard.isLive) return this.wake("aborted");
    this.#leave();
    this.#resolve?.(Promise.reject(reason));
  }

  #leave(): void {
    this.#list.remove(this);
    this.#timer?.cancel();
    if (this.#signal) unwatchAbort(this.#signal, this);
  }
}

/**
 * Lets the holder of a lock sleep until another task has changed the data. Notifications are not
 * stored, so wait in a loop that tests the condition.
 */
export class CondVar {
  readonly #sleepers = new WaitList<Sleeper>();

  /**
   * Unlocks and sleeps as one step, until it is notified. It comes back with the lock held, also when
   * it rejects because of the signal. Once it has been notified, it ignores the signal.
   * @waits guard
   * @uses guard
   */
  async wait(guard: ReadGuard<unknown>, options?: WaitOptions): Promise<void> {
    checkGuard(guard);
    const signal = liveSignalOf(options);
    const status = await new Sleeper(this.#sleepers, guard, signal).sleep(Infinity);
    if (status === "aborted") throw signal?.reason;
  }

  /**
   * As `wait`, for at most `timeout` milliseconds. An abort is an outcome here, not a rejection.
   * @waits guard outcome
   * @uses guard
   */
  async waitTimeout(guard: ReadGuard<unknown>, timeout: number, options?: WaitOptions): Promise<WaitOutcome> {
    checkGuard(guard);
    const deadline = deadlineAfter(checkWaitTimeout(timeout));
    const signal = signalOf(options);
    const status = signal?.aborted
      ? "aborted"
      : await new Sleeper(this.#sleepers, guard, signal).sleep(Math.max(timeout, 0));
    return { status, remaining: status === "timed-out" ? 0 : timeLeft(deadline) };
  }

  /** Wakes the task that has slept longest, and says whether there was one. */
  notifyOne(): boolean {
    return this.#notify(false);
  }

  /** As `notifyOne`, but the woken task is the lock's next holder, ahead of those that queue for it. */
  notifySync(): boolean {
    return this.#notify(true);
  }

  /** Wakes every sleeping task, and says how many there were. */
  notifyAll(): number {
    let count = 0;
    while (this.#notify(false)) count++;
    return count;
  }

  #notify(urgent: boolean): boolean {
    const sleeper = this.#sleepers.first;
    sleeper?.wake("woken", urgent);
    return sleeper !== undefined;
  }
}
