// Sleeping on a word of shared memory, and waking the sleepers. Every sleep may end early, so callers look at
// the word again.
import { TenureError } from "../../ownership/error.js";
import { LONGEST_DELAY } from "../../sync/clock.js";
import { Timer } from "../../sync/timer.js";

/** How long to sleep between two looks at the word, where the engine has no `Atomics.waitAsync`. */
const POLL_MS = 1;

let mayBlock: boolean | undefined;

/** Whether this thread may block. A browser's main thread may not. */
export function canBlock(): boolean {
  if (mayBlock === undefined) {
    try {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0);
      mayBlock = true;
    } catch {
      mayBlock = false;
    }
  }
  return mayBlock;
}

/** Throws on a thread that may not block. `instead` names the call to use there. */
export function assertCanBlock(instead: string): void {
  if (canBlock()) return;
  throw new TenureError(
    "ERR_CANNOT_BLOCK",
    `This thread may not block, as a browser's main thread may not. Await ${instead} instead.`,
  );
}

/** Sleeps without blocking while `words[index]` is `expected`, until a wake-up or an abort. */
export function sleepOn(
  words: Int32Array,
  index: number,
  expected: number,
  signal: AbortSignal,
): Promise<void> {
  const wait =
    typeof Atomics.waitAsync === "function" ? Atomics.waitAsync(words, index, expected) : undefined;
  if (wait?.async === false) return Promise.resolve();
  return new Promise((resolve) => {
    const finish = (): void => {
      timer.cancel();
      signal.removeEventListener("abort", stop);
      resolve();
    };
    // A wait cannot be withdrawn, and one left in the queue would swallow a later wake-up. So to stop early,
    // wake every sleeper: the others look at the word and sleep again.
    const stop = (): void => {
      if (wait) Atomics.notify(words, index);
      finish();
    };
    // The timer also keeps Node's event loop alive, which `waitAsync` does not.
    const timer = new Timer(stop, wait ? LONGEST_DELAY : POLL_MS);
    signal.addEventListener("abort", stop);
    void wait?.value.then(finish);
  });
}
