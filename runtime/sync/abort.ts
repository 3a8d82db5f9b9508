import { checkArgument } from "../ownership/arguments.js";

/** The options of everything that waits. */
export interface WaitOptions {
  /** Ends the wait, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

/** @internal */
export interface Abortable {
  abort(reason: unknown): void;
}

// Adding or removing a listener scans a signal's whole list, and Node warns past ten of them.
// So all the waits on one signal share one listener.
const watchers = new WeakMap<EventTarget, Set<Abortable>>();

/** Newest first: a waiter that leaves its queue lets in those behind it, which must have left by then. */
function abortAll(this: AbortSignal): void {
  for (const watcher of [...(watchers.get(this) ?? [])].reverse()) {
    if (watchers.get(this)?.has(watcher)) watcher.abort(this.reason);
  }
}

/** @internal */
export function watchAbort(signal: AbortSignal, watcher: Abortable): void {
  let set = watchers.get(signal);
  if (!set) {
    watchers.set(signal, (set = new Set()));
    signal.addEventListener("abort", abortAll);
  }
  set.add(watcher);
}

/** @internal */
export function unwatchAbort(signal: AbortSignal, watcher: Abortable): void {
  const set = watchers.get(signal);
  if (set?.delete(watcher) && set.size === 0) {
    watchers.delete(signal);
    signal.removeEventListener("abort", abortAll);
  }
}

/**
 * The checked signal of a call's options.
 * @internal
 */
export function signalOf(options: WaitOptions | undefined): AbortSignal | undefined {
  if (options === undefined) return undefined;
  const signal = options?.signal ?? undefined;
  checkArgument(
    typeof options === "object" &&
      !("aborted" in Object(options)) &&
      (signal === undefined || typeof signal.addEventListener === "function"),
    "The options must be `{ signal }`, with an AbortSignal.",
  );
  return signal;
}

/**
 * As {@link signalOf}, but throws the reason if the signal has already aborted.
 * @internal
 */
export function liveSignalOf(options: WaitOptions | undefined): AbortSignal | undefined {
  const signal = signalOf(options);
  if (signal?.aborted) throw signal.reason;
  return signal;
}
