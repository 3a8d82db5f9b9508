import { checkArgument } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";

declare module "../ownership/error.js" {
  interface TenureErrorCodes {
    /** A guard was used while `doUnlocked` or a condition wait had given up its lock. */
    ERR_GUARD_SUSPENDED: true;
    /** A read guard was used to write. */
    ERR_READ_ONLY_GUARD: true;
    /** A guard of one lock was offered for data that another lock protects. */
    ERR_WRONG_LOCK: true;
    /** A lock that had to be held was not. */
    ERR_LOCK_NOT_HELD: true;
    /** A wound/wait context must unlock everything and try again, to avoid a deadlock. */
    ERR_BACK_OFF: true;
    /** A wound/wait mutex was given to a context of another class. */
    ERR_WRONG_WW_CLASS: true;
    /** A wound/wait context was called at a moment when it cannot do what was asked. */
    ERR_CONTEXT_STATE: true;
  }
}

/**
 * As `assertFunction`, with a plainer message that keeps the bundle of a lock small.
 * @internal
 */
export function checkCallback(fn: unknown): void {
  checkArgument(typeof fn === "function", "The callback must be a function.");
}

/**
 * A timeout below 0 is allowed, and has already run out.
 * @internal
 */
export function checkWaitTimeout(timeout: number): number {
  checkArgument(
    typeof timeout === "number" && !Number.isNaN(timeout),
    "The timeout must be a number of milliseconds.",
  );
  return timeout;
}

/** @internal */
export function contextError(message: string): TenureError {
  return new TenureError("ERR_CONTEXT_STATE", message);
}
