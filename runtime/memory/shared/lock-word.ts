import { checkArgument } from "../../ownership/arguments.js";
import { TenureError } from "../../ownership/error.js";
import { deadlineAfter, timeLeft } from "../../sync/clock.js";
import { canBlock } from "./futex.js";
import { currentThreadId, MAX_THREAD_ID } from "./thread-id.js";

/** Set while some thread may be asleep on the word. */
const SLEEPERS = MAX_THREAD_ID + 1;

/** How often a spinning thread looks at the word before it lets a pre-empted holder have the processor. */
export const LONG_SPIN = 4000;
/** How often a thread that means to sleep looks at the word first. */
export const SHORT_SPIN = 60;

/**
 * A lock in 32 bits of shared memory: 0 when it is free, and otherwise the id of the thread that holds it.
 * Taking the lock and signing it are one atomic step, so a thread can die at no moment that hides the holder.
 */
export class LockWord {
  readonly words: Int32Array;
  readonly #self = currentThreadId();

  constructor(buffer: ArrayBufferLike, address: number) {
    this.words = new Int32Array(buffer, address, 1);
  }

  get holder(): number | undefined {
    return Atomics.load(this.words, 0) & MAX_THREAD_ID || undefined;
  }

  tryLock(): boolean {
    return Atomics.compareExchange(this.words, 0, 0, this.#self) === 0;
  }

  /** Takes the lock and returns 0, or asks for a wake-up and returns the value to sleep on. */
  lockOrMark(): number {
    while (!this.tryLock()) {
      const seen = Atomics.load(this.words, 0);
      if (seen !== 0 && Atomics.compareExchange(this.words, 0, seen, seen | SLEEPERS) === seen) {
        return seen | SLEEPERS;
      }
    }
    return 0;
  }

  /** Spins, then sleeps if this thread may, and otherwise spins on. False if the time ran out. */
  lockSync(spins: number, timeout: number): boolean {
    if (this.tryLock()) return true;
    if (this.holder === this.#self) {
      throw new TenureError(
        "ERR_SELF_DEADLOCK",
        "This thread already holds the lock, so blocking on it would never end. If another task holds it, await lock().",
      );
    }
    const deadline = deadlineAfter(timeout);
    while (!this.#spin(spins)) {
      const left = timeLeft(deadline);
      if (left === 0) return false;
      if (!canBlock()) continue;
      const marked = this.lockOrMark();
      if (marked === 0) break;
      // The clock may be a fake one that stands still.
      if (Atomics.wait(this.words, 0, marked, left) === "timed-out") return this.tryLock();
    }
    return true;
  }

  /**
   * Wakes every sleeper and not just one, because that one might never take its turn: it may have been
   * terminated, or be an asynchronous waiter on a thread that is now blocked.
   */
  unlock(): void {
    if (Atomics.exchange(this.words, 0, 0) & SLEEPERS) Atomics.notify(this.words, 0);
  }

  /** Takes the lock if the dead thread holds it. */
  takeOver(dead: number): boolean {
    checkArgument(
      Number.isInteger(dead) && dead > 0 && dead <= MAX_THREAD_ID && dead !== this.#self,
      "Expected the id that currentThreadId() returned in the thread that died.",
    );
    for (;;) {
      const seen = Atomics.load(this.words, 0);
      if ((seen & MAX_THREAD_ID) !== dead) break;
      if (Atomics.compareExchange(this.words, 0, seen, this.#self | SLEEPERS) === seen) return true;
    }
    // The thread may have died between unlocking and waking the sleepers.
    Atomics.notify(this.words, 0);
    return false;
  }

  /** The error for a wait that ran out of time. */
  timedOut(what: string, timeout: number): TenureError {
    const { holder } = this;
    const advice = holder
      ? ` Thread ${holder} holds it. If that thread has died, call recover(${holder}).`
      : "";
    return new TenureError("ERR_LOCK_TIMEOUT", `${what} stayed locked for ${timeout} ms.${advice}`);
  }

  #spin(spins: number): boolean {
    for (let spin = 0; spin < spins; spin++) {
      if (Atomics.load(this.words, 0) === 0 && this.tryLock()) return true;
    }
    return false;
  }
}
