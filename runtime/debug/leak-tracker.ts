import { TenureError } from "../ownership/error.js";
import { type Handle, type HandleObserver, observeHandles } from "../ownership/handle.js";
import { captureStack } from "./stack.js";

declare module "../ownership/error.js" {
  interface TenureErrorCodes {
    /** `assertNoLeaks` found handles that are still live. */
    ERR_LEAK: true;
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
type Session = Map<Handle, Stack>;

/** How many distinct sites a failed assertion spells out. */
const SITES_SHOWN = 10;

/** The live handles that each running tracker has seen, oldest tracker first. */
const sessions: Session[] = [];
const histories = /* @__PURE__ */ new WeakMap<Handle, { made?: Stack; ended?: Stack; fate?: string }>();

const observer: HandleObserver = {
  made(handle) {
    const made = captureStack();
    histories.set(handle, { made });
    for (const session of sessions) session.set(handle, made);
  },
  ended(handle, fate) {
    for (const session of sessions) session.delete(handle);
    if (fate !== "immortal") histories.set(handle, { ...histories.get(handle), ended: captureStack(), fate });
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
  const session: Session = new Map();
  sessions.push(session);
  observeHandles(observer);
  return {
    [Symbol.dispose](): void {
      const index = sessions.indexOf(session);
      if (index >= 0) sessions.splice(index, 1);
      session.clear();
      if (sessions.length === 0) observeHandles(undefined);
    },
  };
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
  return Array.from(newestSession(), ([handle, made]) => ({
    kind: handle[Symbol.toStringTag],
    stack: made(),
  }));
}

/**
 * Throws `ERR_LEAK`, with the place where each was made, if there are live handles.
 * It then forgets them, so that one leak fails one test and not all that follow.
 */
export function assertNoLeaks(): void {
  const leaks = liveHandles();
  if (leaks.length === 0) return;
  for (const handle of [...newestSession().keys()]) {
    for (const session of sessions) session.delete(handle);
  }
  throw new TenureError("ERR_LEAK", describeLeaks(leaks));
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
