import { checkArgument } from "../../ownership/arguments.js";

/** The options of a call that blocks its thread, and so cannot hear an abort signal. */
export interface BlockingOptions {
  /** The milliseconds after which the call gives up with `ERR_LOCK_TIMEOUT`. */
  readonly timeout?: number | undefined;
}

/** @internal */
export function timeoutOf(options: BlockingOptions | undefined, fallback: number): number {
  if (options === undefined) return fallback;
  checkArgument(
    typeof options === "object" && options !== null && !("signal" in options),
    "The options must be `{ timeout }`. A blocked thread cannot hear an abort signal.",
  );
  const timeout = options.timeout ?? fallback;
  checkArgument(typeof timeout === "number" && timeout >= 0, "The timeout must be a number, 0 or more.");
  return timeout;
}
