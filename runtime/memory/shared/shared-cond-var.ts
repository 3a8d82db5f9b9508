import { checkArgument } from "../../ownership/arguments.js";
import { liveSignalOf, signalOf, unwatchAbort, type WaitOptions, watchAbort } from "../../sync/abort.js";
import { deadlineAfter, timeLeft } from "../../sync/clock.js";
import type { WaitOutcome } from "../../sync/cond-var.js";
import { checkWaitTimeout } from "../../sync/errors.js";
import type { Guard } from "../../sync/guard.js";
import { checkGuard, type ReadGuard } from "../../sync/read-guard.js";
import { Timer } from "../../sync/timer.js";
import type { CType } from "../ctype.js";
import { assertCanBlock, sleepOn } from "./futex.js";
import { Lease } from "./lease.js";
import { Place, type Storage } from "./place.js";
import { SharedLock } from "./shared-lock.js";
import { signatureOf } from "./signature.js";

const TIMED_OUT = Symbol("timed out");

/** One word that counts the notifications. A waiter sleeps until it differs from what it read under the lock. */
function storage(): Storage<undefined> {
  return {
    name: "SharedCondVar",
    size: 4,
    align: 4,
    signature: signatureOf("SharedCondVar"),
    store: (region, address) => region.writable().setInt32(address, 0),
  };
}

/**
 * Lets the holder of a shared lock sleep until another thread has changed the data. Notifications are not
 * stored, and a waiter may wake without one, so wait in a loop that tests the condition.
 */
export class SharedCondVar {
  readonly #place: Place;
  readonly #words: Int32Array;

  /** Makes a condition variable in a buffer of its own. */
  constructor();
  /** @internal */
  constructor(place: Place);
  constructor(place: Place = Place.create(storage(), undefined)) {
    checkArgument(place instanceof Place, "Use SharedCondVar.attach() to open one that exists.");
    this.#place = place;
    this.#words = new Int32Array(place.buffer, place.address, 1);
  }

  /** Opens the condition variable whose `buffer` another thread sent. */
  static attach(buffer: SharedArrayBuffer): SharedCondVar {
    return new SharedCondVar(Place.attach(storage(), buffer));
  }

  /** The C type of a condition variable, for a field of a struct in shared memory. It needs no initial value. */
  static field(): CType<SharedCondVar, undefined> {
    return Place.field(storage(), (place) => new SharedCondVar(place));
  }

  /** Send it to another thread, which passes it to `attach`. A field of a struct has none, and throws. */
  get buffer(): SharedArrayBuffer {
    return this.#place.ownBuffer();
  }

  /**
   * Unlocks and sleeps as one step, until it is notified. It comes back with the lock held, also when it
   * rejects because of the signal.
   * @waits guard
   * @uses guard
   */
  async wait(guard: ReadGuard<unknown>, options?: WaitOptions): Promise<void> {
    checkGuard(guard);
    const signal = liveSignalOf(options);
    const { status } = await this.waitTimeout(guard, Infinity, options);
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
    if (signal?.aborted) return outcome("aborted", deadline);
    // Aborted by the caller's signal, by the timer, and by the guard if it is disposed meanwhile.
    const stop = new AbortController();
    const { region } = this.#place;
    const seen = Atomics.load(this.#live(), 0);
    if (region instanceof Lease) region.hold();
    let status: WaitOutcome["status"] | undefined;
    let timer: Timer | undefined;
    try {
      guard.suspend(stop);
      if (timeout <= 0) stop.abort(TIMED_OUT);
      else if (timeout !== Infinity) timer = new Timer(() => stop.abort(TIMED_OUT), Math.ceil(timeout));
      if (signal) watchAbort(signal, stop);
      while (!(status = this.#status(seen, stop.signal))) await sleepOn(this.#words, 0, seen, stop.signal);
    } finally {
      timer?.cancel();
      if (signal) unwatchAbort(signal, stop);
      if (region instanceof Lease) region.drop();
    }
    if (!guard.isLive) {
      // This waiter cannot act on a notification, so another must.
      Atomics.notify(this.#words, 0);
      guard.assertLive();
    }
    await guard.acquire();
    return outcome(status, deadline);
  }

  /**
   * As `wait`, but blocks the thread. The guard must be of a shared lock.
   * @waits guard
   * @uses guard
   * @sleeps
   */
  waitSync(guard: Guard<unknown>): void {
    this.#block(guard, Infinity);
  }

  /**
   * As `waitSync`, for at most `timeout` milliseconds.
   * @waits guard outcome
   * @uses guard
   * @sleeps
   */
  waitTimeoutSync(guard: Guard<unknown>, timeout: number): WaitOutcome {
    return this.#block(guard, checkWaitTimeout(timeout));
  }

  /** Wakes at least one waiter, in any thread, if there is one. */
  notifyOne(): void {
    this.#notify(1);
  }

  /** Wakes every waiter, in all threads. */
  notifyAll(): void {
    this.#notify(Infinity);
  }

  #notify(count: number): void {
    Atomics.add(this.#live(), 0, 1);
    Atomics.notify(this.#words, 0, count);
  }

  #block(guard: Guard<unknown>, timeout: number): WaitOutcome {
    checkGuard(guard);
    const lock = guard.access.lock;
    checkArgument(
      lock instanceof SharedLock,
      "A blocking wait needs the guard of a SharedMutex or a SpinLock.",
    );
    assertCanBlock("wait() or waitTimeout()");
    const deadline = deadlineAfter(timeout);
    const seen = Atomics.load(this.#live(), 0);
    guard.suspend();
    // The clock may be a fake one that stands still, so the wait itself says when the time is up.
    let result;
    do result = Atomics.wait(this.#words, 0, seen, timeLeft(deadline));
    while (result !== "timed-out" && !this.#status(seen));
    const status = this.#status(seen) ?? "timed-out";
    lock.resumeSync(guard);
    return outcome(status, deadline);
  }

  /** A notification wins over an abort and a timeout, so that neither swallows it. */
  #status(seen: number, signal?: AbortSignal): WaitOutcome["status"] | undefined {
    if (Atomics.load(this.#words, 0) !== seen) return "woken";
    if (!signal?.aborted) return undefined;
    return signal.reason === TIMED_OUT ? "timed-out" : "aborted";
  }

  #live(): Int32Array {
    this.#place.region.data();
    return this.#words;
  }
}

function outcome(status: WaitOutcome["status"], deadline: number): WaitOutcome {
  return { status, remaining: status === "timed-out" ? 0 : timeLeft(deadline) };
}
