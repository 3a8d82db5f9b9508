import type { Cell } from "../ownership/cell.js";
import { TenureError } from "../ownership/error.js";
import type { Handle, HandleObserver } from "../ownership/handle.js";
import { type Hooks, hooks } from "../ownership/hooks.js";
import { captureStack } from "./stack.js";

declare module "../ownership/error.js" {
  interface TenureErrorCodes {
    /** `assertNoLeaks` found handles that are still live. */
    ERR_LEAK: true;
    /** `assertNoLeaks` found that one object had been given two owners. */
    ERR_TWO_OWNERS: true;
    /** The leak tracker was asked for its results while it was off. */
    ERR_NOT_TRACKING: true;
  }
}

/** A handle that has been neither released nor consumed. */
export interface LiveHandle {
  /** Its class, such as `"Owned"` or `"Guard"`. */
  readonly kind: string;
  /** The stack of the call that made it, one frame a line. */
  readonly stack: string;
}

/**
 * A running leak tracker. Dispose it to stop it, or let it run for the life of the process.
 * @resource optional
 */
export interface LeakTracker {
  [Symbol.dispose](): void;
}

type Stack = () => string;

/**
 * What one tracker has seen.
 * @internal
 */
export interface Session {
  readonly live: Map<Handle, Stack>;
  /** The reports of two owners that no assertion has thrown yet. */
  readonly twoOwners: Set<string>;
}

/** How many distinct sites a failed assertion spells out. */
const SITES_SHOWN = 10;

/** The running trackers of all copies of the package, oldest first. */
const sessions = ((hooks as Hooks & { trackers?: Session[] }).trackers ??= []);
const owners = /* @__PURE__ */ new WeakMap<object, { readonly cell: Cell<unknown>; readonly made: Stack }>();
const histories = /* @__PURE__ */ new WeakMap<Handle, { made?: Stack; ended?: Stack; fate?: string }>();

const observer: HandleObserver = {
  made(handle) {
    const made = captureStack();
    histories.set(handle, { made });
    for (const { live } of sessions) live.set(handle, made);
  },
  ended(handle, fate) {
    for (const { live } of sessions) live.delete(handle);
    if (fate !== "immortal") histories.set(handle, { ...histories.get(handle), ended: captureStack(), fate });
  },
  owns(cell) {
    const { value } = cell;
    if (typeof value !== "object" || value === null) return;
    const [first, made] = [owners.get(value), captureStack()];
    if (!first?.cell.count) return void owners.set(value, { cell, made });
    const report =
      "One object was given two owners, and each will release it. Move the first, or share it with an Arc.\n" +
      `  The first was made\n${first.made()}\n  The second was made\n${made()}`;
    if (sessions.every(({ twoOwners }) => !twoOwners.has(report))) console.error(`tenure: ${report}\n`);
    for (const { twoOwners } of sessions) twoOwners.add(report);
  },
  explain(handle) {
    const { made, ended, fate } = histories.get(handle) ?? {};
    if (!ended) return "";
    return `\n  It was ${fate}\n${ended()}${made ? `\n  It was made\n${made()}` : ""}`;
  },
};

/**
 * Records where handles are made and where they die, until the result is disposed. The error for touching a
 * dead handle then shows both places. Trackers nest, and each sees the handles made since its own start.
 * @owned
 */
export function trackLeaks(): LeakTracker {
  const session = startSession();
  return { [Symbol.dispose]: () => endSession(session) };
}

/** @internal */
export function startSession(): Session {
  const session: Session = { live: new Map(), twoOwners: new Set() };
  sessions.push(session);
  hooks.handles ??= observer;
  return session;
}

/** @internal */
export function endSession(session: Session): void {
  const index = sessions.indexOf(session);
  if (index >= 0) sessions.splice(index, 1);
  session.live.clear();
  if (sessions.length === 0) hooks.handles = undefined;
}

function newestSession(): Session {
  const session = sessions.at(-1);
  if (session) return session;
  throw new TenureError(
    "ERR_NOT_TRACKING",
    "The leak tracker is off. Call trackLeaks() first, or run `node --import tenure/debug/register`.",
  );
}

/** The handles that were made since the newest tracker started and are still live, oldest first. */
export function liveHandles(): LiveHandle[] {
  return liveHandlesOf(newestSession());
}

function liveHandlesOf({ live }: Session): LiveHandle[] {
  return Array.from(live, ([handle, made]) => ({
    kind: handle[Symbol.toStringTag],
    stack: made(),
  }));
}

/**
 * Throws `ERR_LEAK`, with the place where each was made, if there are live handles, and otherwise
 * `ERR_TWO_OWNERS` if an object has been given two owners.
 * It then forgets them, so that one leak fails one test and not all that follow.
 */
export function assertNoLeaks(): void {
  assertClean(newestSession());
}

/** @internal */
export function assertClean(session: Session): void {
  const leaks = liveHandlesOf(session);
  const [handles, reports] = [[...session.live.keys()], [...session.twoOwners]];
  for (const { live, twoOwners } of sessions) {
    for (const handle of handles) live.delete(handle);
    for (const report of reports) twoOwners.delete(report);
  }
  if (leaks.length > 0) throw new TenureError("ERR_LEAK", [describeLeaks(leaks), ...reports].join("\n\n"));
  if (reports.length > 0) throw new TenureError("ERR_TWO_OWNERS", reports.join("\n\n"));
}

function describeLeaks(leaks: readonly LiveHandle[]): string {
  const sites = new Map<string, number>();
  for (const { kind, stack } of leaks) {
    const site = `${kind}, made\n${stack}`;
    sites.set(site, (sites.get(site) ?? 0) + 1);
  }
  const lines = [...sites].slice(0, SITES_SHOWN).map(([site, count]) => `  ${count} x ${site}`);
  if (sites.size > SITES_SHOWN) lines.push(`  Places left out: ${sites.size - SITES_SHOWN}.`);
  const subject = leaks.length === 1 ? "1 handle was" : `${leaks.length} handles were`;
  return [`${subject} never released.`, ...lines].join("\n");
}
