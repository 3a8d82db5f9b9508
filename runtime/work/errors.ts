import { show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import { LONGEST_DELAY } from "../sync/clock.js";

declare module "../ownership/error.js" {
  interface TenureErrorCodes {
    /** A `Work` field and its `implHasWork` declaration disagree, or an id is not declared. */
    ERR_INVALID_WORK: true;
    /** Work was given to a queue that has been closed. */
    ERR_QUEUE_CLOSED: true;
    /** A queue was asked for something that its kind forbids, such as to freeze. */
    ERR_QUEUE_KIND: true;
    /** The driver did not end a request in time. */
    ERR_REQUEST_TIMEOUT: true;
    /** A tag set was shut down before a request ended, or before it was submitted. */
    ERR_SHUT_DOWN: true;
  }
}

/** @internal */
export function checkDelay(what: string, delay: number): void {
  if (typeof delay === "number" && delay >= 0 && delay <= LONGEST_DELAY) return;
  throw invalid(what, `from 0 to ${LONGEST_DELAY} milliseconds`, delay);
}

/** @internal */
export function checkInteger(what: string, value: number, min: number, max = Infinity): void {
  if (Number.isSafeInteger(value) && value >= min && value <= max) return;
  throw invalid(
    what,
    max === Infinity ? `an integer of at least ${min}` : `an integer from ${min} to ${max}`,
    value,
  );
}

/** @internal */
export function invalid(what: string, expected: string, actual: unknown, hint = ""): TenureError {
  return new TenureError(
    "ERR_INVALID_ARGUMENT",
    `${what} must be ${expected}, but is ${show(actual)}.${hint}`,
  );
}
