import { assertFunction } from "../ownership/arguments.js";
import { checkDelay, checkInteger, invalid } from "./errors.js";

/** When a queue's work starts, compared with the work of other queues. */
export type WorkPriority = "high" | "normal" | "low";

export interface WorkQueueOptions {
  /** What errors and reports call the queue. */
  readonly name?: string;
  /** How many runs may be in progress at once. The default is 256, and `Infinity` lifts the limit. */
  readonly maxActive?: number;
  /** Runs one work at a time, strictly in the order of enqueueing. */
  readonly ordered?: boolean;
  /** `high` work starts before that of other queues. `low` work starts one run per turn of the event loop. */
  readonly priority?: WorkPriority;
  /** Allows `freeze` and `thaw`. */
  readonly freezable?: boolean;
  /** Gathers work for this many milliseconds, then starts it together. */
  readonly batchDelay?: number;
  /** Whether delayed and batched work keeps the process alive. The default is true. */
  readonly keepAlive?: boolean;
  /** Receives what a run or a release throws, with the work's name. The default logs it to the console. */
  readonly onError?: (error: unknown, work: string) => void;
}

/** @internal */
export type Settings = Required<WorkQueueOptions>;

/**
 * Checks the options and fills in the defaults.
 * @internal
 */
export function settingsOf(options: WorkQueueOptions): Settings {
  if (Object(options) !== options) throw invalid("The options", "an object", options);
  const { name = "WorkQueue", ordered = false, priority = "normal", batchDelay = 0 } = options;
  const { maxActive = ordered ? 1 : 256, freezable = false, keepAlive = true } = options;
  const { onError = (error, work): void => console.error(`${work} failed on ${name}:`, error) } = options;
  if (maxActive !== Infinity) checkInteger("maxActive", maxActive, 1);
  if (ordered && maxActive !== 1) throw invalid("The maxActive of an ordered queue", "1", maxActive);
  if (!["high", "normal", "low"].includes(priority))
    throw invalid("priority", "high, normal or low", priority);
  checkDelay("batchDelay", batchDelay);
  assertFunction(onError, "onError");
  return { name, maxActive, ordered, priority, freezable, batchDelay, keepAlive, onError };
}
