import { Waiters } from "../sync/waiters.js";
import { hooks } from "./hooks.js";

/**
 * A release that takes time, and that any number of callers may wait for.
 * @internal
 */
export class Teardown {
  /** Whether it has succeeded, or some caller has had its error. Nobody need wait for it from then on. */
  isSpent = false;
  readonly #onSpent: () => void;
  readonly #waiters = new Waiters();
  #isOver = false;
  #failure: { readonly error: unknown } | undefined;

  /** `label` is what the lock validator calls it. */
  constructor(label: string, onSpent: () => void) {
    this.#onSpent = onSpent;
    hooks.locks?.createdOneShot(this, label);
  }

  /** Apart from the constructor, so that `work` finds the teardown already stored if it calls back in. */
  run(work: () => Promise<void>): void {
    // To the lock validator the work holds the teardown, and whoever waits for it takes it.
    (hooks.locks?.runHolding([this], work) ?? work()).then(
      () => this.#end(undefined),
      (error: unknown) => this.#end({ error }),
    );
  }

  /** Waits for the outcome. An abort ends this wait, and not the work. */
  async join(signal?: AbortSignal): Promise<void> {
    const ended = this.#waiters.until(() => this.#isOver, signal);
    if (!this.#isOver) hooks.locks?.claim(this).waitsOn(ended);
    await ended;
    this.#spend();
    if (this.#failure) throw this.#failure.error;
  }

  #end(failure: { readonly error: unknown } | undefined): void {
    this.#isOver = true;
    this.#failure = failure;
    if (!failure) this.#spend();
    this.#waiters.check();
  }

  #spend(): void {
    if (this.isSpent) return;
    this.isSpent = true;
    this.#onSpent();
  }
}
