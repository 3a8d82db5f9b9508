import { unwatchAbort, watchAbort } from "../sync/abort.js";

/**
 * A release that takes time, and that any number of callers may wait for.
 * @internal
 */
export class Teardown {
  /** Whether some caller has been told how it ended. */
  reported = false;
  readonly #done: Promise<void>;
  #start!: (work: Promise<void>) => void;

  constructor() {
    this.#done = new Promise((resolve) => (this.#start = resolve));
  }

  /** Apart from the constructor, so that `work` finds the teardown already stored if it calls back in. */
  run(work: () => Promise<void>): void {
    this.#start(work());
  }

  /** Waits for the outcome. An abort ends this wait, and not the work. */
  async join(signal?: AbortSignal): Promise<void> {
    await new Promise<void>((resolve) => {
      const watcher = {
        abort(): void {
          if (signal) unwatchAbort(signal, watcher);
          resolve();
        },
      };
      const wake = (): void => watcher.abort();
      this.#done.then(wake, wake);
      if (signal?.aborted) wake();
      else if (signal) watchAbort(signal, watcher);
    });
    signal?.throwIfAborted();
    this.reported = true;
    return this.#done;
  }
}
