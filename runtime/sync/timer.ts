import { LONGEST_DELAY } from "./clock.js";

type Timeout = ReturnType<typeof setTimeout>;

/**
 * A timer of any length that follows fake timers, and survives their being switched on or off while it runs.
 *
 * Invariant: the callback runs at most once, and never after `cancel`.
 * @internal
 */
export class Timer {
  #callback: (() => void) | undefined;
  readonly #keepsAlive: boolean;
  #delay: number;
  /** The platform's timers, each with the `setTimeout` that made it. */
  readonly #timeouts: { readonly timeout: Timeout; readonly maker: unknown }[] = [];

  constructor(callback: () => void, delay: number, keepsAlive = true) {
    this.#callback = callback;
    this.#delay = delay;
    this.#keepsAlive = keepsAlive;
    this.#set();
  }

  cancel(): void {
    this.#callback = undefined;
    for (const { timeout, maker } of this.#timeouts) {
      // One implementation's `clearTimeout` would ignore another's timer, or clear one of its own with that number.
      if (maker === setTimeout) clearTimeout(timeout);
      else unref(timeout);
    }
  }

  /** Also sets it with today's `setTimeout`, if that is another one: the first may have been a fake that is gone. */
  revive(): void {
    if (!this.#timeouts.some(({ maker }) => maker === setTimeout)) this.#set();
  }

  #set(): void {
    const rest = this.#delay - LONGEST_DELAY;
    const timeout = setTimeout(() => this.#fire(rest), Math.min(this.#delay, LONGEST_DELAY));
    this.#timeouts.push({ timeout, maker: setTimeout });
    if (!this.#keepsAlive) unref(timeout);
  }

  #fire(rest: number): void {
    const callback = this.#callback;
    if (callback === undefined) return;
    if (rest > 0) {
      this.#delay = rest;
      return this.#set();
    }
    this.cancel();
    callback();
  }
}

/** In a browser a timer is a number, and keeps nothing alive. */
function unref(timeout: Timeout): void {
  (timeout as { unref?: () => void }).unref?.();
}
