import { type Abortable, unwatchAbort, watchAbort } from "./abort.js";
import { type Linked, WaitList } from "./wait-list.js";

interface ConditionWait extends Abortable, Linked<ConditionWait> {
  isDone(): boolean;
  wake(): void;
}

/**
 * Tasks that each wait for a condition on some state. Whoever changes the state calls `check`.
 * An aborted wait leaves nothing behind.
 * @internal
 */
export class Waiters {
  readonly #waiting = new WaitList<ConditionWait>();

  /** Resolves once `isDone` holds. An abort rejects with the signal's reason. */
  until(isDone: () => boolean, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      if (isDone()) return resolve();
      signal?.throwIfAborted();
      const leave = (): void => {
        this.#waiting.remove(waiter);
        if (signal) unwatchAbort(signal, waiter);
      };
      const waiter: ConditionWait = {
        previous: undefined,
        next: undefined,
        isDone,
        wake(): void {
          leave();
          resolve();
        },
        abort(reason: Error): void {
          leave();
          reject(reason);
        },
      };
      this.#waiting.insert(waiter);
      if (signal) watchAbort(signal, waiter);
    });
  }

  check(): void {
    for (let waiter = this.#waiting.first, next; waiter !== undefined; waiter = next) {
      next = waiter.next;
      if (waiter.isDone()) waiter.wake();
    }
  }

  /** As `check`, where no wait can be done before an earlier one. */
  checkInOrder(): void {
    while (this.#waiting.first?.isDone()) this.#waiting.first.wake();
  }
}
