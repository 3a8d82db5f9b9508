/**
 * A timer with a longer delay overflows, and fires at once.
 * @internal
 */
export const LONGEST_DELAY = 0x7fff_ffff;

/**
 * The time in milliseconds, to measure waits by. Worklets and fresh `vm` contexts have no `performance`.
 * @internal
 */
export function now(): number {
  return (globalThis.performance ?? Date).now();
}

/**
 * The moment, on the clock of `now()`, that is `timeout` milliseconds away.
 * @internal
 */
export function deadlineAfter(timeout: number): number {
  return timeout === Infinity ? Infinity : now() + timeout;
}

/**
 * The milliseconds left until `deadline`, or 0.
 * @internal
 */
export function timeLeft(deadline: number): number {
  return deadline === Infinity ? Infinity : Math.max(0, deadline - now());
}
