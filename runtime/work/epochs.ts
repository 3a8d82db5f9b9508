import { type Linked, WaitList } from "../sync/wait-list.js";
import { Waiters } from "../sync/waiters.js";

/**
 * The jobs that were queued between two flushes.
 * @internal
 */
export interface Epoch extends Linked<Epoch> {
  readonly number: number;
  unfinished: number;
}

/**
 * Counts a queue's unfinished jobs by epoch. A flush ends the current epoch and waits for it, so it waits
 * for no job that comes later, and finishing a job takes constant time however many flushes wait.
 * @internal
 */
export class Epochs {
  #current = newEpoch(0);
  /** The ended epochs that have unfinished jobs, oldest first. */
  readonly #ended = new WaitList<Epoch>();
  readonly #flushes = new Waiters();

  get isEmpty(): boolean {
    return this.#ended.size === 0 && this.#current.unfinished === 0;
  }

  enter(): Epoch {
    this.#current.unfinished++;
    return this.#current;
  }

  leave(epoch: Epoch): void {
    if (--epoch.unfinished > 0 || epoch === this.#current) return;
    this.#ended.remove(epoch);
    this.#flushes.checkInOrder();
  }

  /** Waits for every job that has entered so far. */
  async flush(signal: AbortSignal | undefined): Promise<void> {
    if (this.#current.unfinished > 0) {
      this.#ended.insert(this.#current);
      this.#current = newEpoch(this.#current.number + 1);
    }
    const { number } = this.#current;
    await this.#flushes.until(() => (this.#ended.first?.number ?? Infinity) >= number, signal);
  }
}

function newEpoch(number: number): Epoch {
  return { number, unfinished: 0, previous: undefined, next: undefined };
}
