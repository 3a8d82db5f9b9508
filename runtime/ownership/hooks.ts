import type { LockObserver } from "../sync/observer.js";
import type { HandleObserver } from "./handle.js";

/**
 * Where the tools of `tenure/debug` listen, while they are on.
 * @internal
 */
export interface Hooks {
  handles?: HandleObserver | undefined;
  locks?: LockObserver | undefined;
}

/** The number changes with the observers' methods, so that only copies that understand each other meet. */
const KEY = Symbol.for("tenure1");

/**
 * Every copy of the package in this realm has the same object, so one validator sees the locks of all.
 * @internal
 */
export const hooks: Hooks = (globalThis as { [KEY]?: Hooks })[KEY] ?? {};
// This fails quietly where the global object is frozen.
Reflect.set(globalThis, KEY, hooks);
