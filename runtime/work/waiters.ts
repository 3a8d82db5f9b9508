import { type Abortable, unwatchAbort, watchAbort } from "../sync/abort.js";

interface ConditionWait extends Abortable {
  isDone(): boolean;
  wake(): void;
}

/**
 * Tasks that each wait for a condition on some state. Whoever changes the state calls `check`.
 * @internal
 */
export class Waiters {
  readonly #waiting = new Set<ConditionWait>();

  /** Resolves once `isDone` holds. An abort rejects with the signal's reason. */
  until(isDone: () => boolean, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      if (isDone()) return resolve();
      signal?.throwIfAborted();
      const leave = (): void => {
        this.#waiting.delete(waiter);
        if (signal) unwatchAbort(signal, waiter);
      };
      const waiter: ConditionWait = {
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
      this.#waiting.add(waiter);
      if (signal) watchAbort(signal, waiter);
    });
  }

  check(): void {
    for (const waiter of this.#waiting) if (waiter.isDone()) waiter.wake();
  }
}
