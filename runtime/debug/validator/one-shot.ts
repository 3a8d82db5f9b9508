import type { Use } from "./order-graph.js";

/** Work that runs for long must not collect uses for ever. */
const MOST_USES = 100;

/**
 * Work that runs once, such as a spawned closure. It is no node of the order graph, which would grow with each one.
 * Instead, every lock that is held around a wait for it is ordered before every lock that it asks for.
 * @internal
 */
export class OneShot {
  /** What was held around the waits for it. */
  readonly before: Use[] = [];
  /** What it asked for. */
  readonly after: Use[] = [];
}

/**
 * Adds a use to one of the two lists, and says whether it was new.
 * @internal
 */
export function record(uses: Use[], use: Use): boolean {
  if (uses.length === MOST_USES || uses.some((other) => isAlike(use, other))) return false;
  uses.push(use);
  return true;
}

function isAlike(a: Use, b: Use): boolean {
  const sameKeys =
    a.keys?.length === b.keys?.length && (a.keys ?? []).every((key, at) => key === b.keys?.[at]);
  return a.lock === b.lock && a.shared === b.shared && a.subclass === b.subclass && sameKeys;
}

/**
 * Whether the work of `waiter` waits for that of `work`, directly or through other such work.
 * @internal
 */
export function waitsFor(waiter: OneShot, work: OneShot): boolean {
  const found = new Set([work]);
  for (const { before } of found) for (const { oneShot } of before) if (oneShot) found.add(oneShot);
  return found.has(waiter);
}
