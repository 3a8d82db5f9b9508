// Keeps a summary small, and the same in whatever order a recursion was entered.
import type ts from "typescript";
import { idOf } from "../../base/collections.js";
import type { LockRef } from "../../frontend/locks/identity.js";
import { instanceKey } from "../../frontend/locks/paths.js";
import { parametersOf } from "../../frontend/syntax/nodes.js";
import type { Hold, LockEvent, Mode, Run } from "./events.js";

const MAX_EVENTS = 96;

/** One event of each sort, in source order. */
export function canonical(events: readonly LockEvent[]): LockEvent[] {
  const found = new Map<string, LockEvent>();
  for (const given of events.toSorted(bySource)) {
    const event = given.kind === "run" ? { ...given, holds: distinct(given.holds) } : given;
    const key = keyOf(event);
    if (found.size < MAX_EVENTS && !found.has(key)) found.set(key, event);
  }
  return [...found.values()];
}

export function isSameSummary(a: readonly LockEvent[], b: readonly LockEvent[]): boolean {
  const isSame = (event: LockEvent, other?: LockEvent): boolean =>
    event.node === other?.node && keyOf(event) === keyOf(other);
  return a.length === b.length && a.every((event, index) => isSame(event, b[index]));
}

export function compareText(a: string, b: string): number {
  return a === b ? 0 : a < b ? -1 : 1;
}

export function compareNodes(a: ts.Node, b: ts.Node): number {
  if (a === b) return 0;
  return (
    compareText(a.getSourceFile().fileName, b.getSourceFile().fileName) || a.pos - b.pos || a.end - b.end
  );
}

function bySource(a: LockEvent, b: LockEvent): number {
  const [first, second] = [a.lock?.text ?? "", b.lock?.text ?? ""];
  return compareNodes(a.node, b.node) || first.length - second.length || compareText(first, second);
}

function distinct(holds: readonly Hold[]): Hold[] {
  const sorted = holds.toSorted((a, b) => compareNodes(b.node, a.node));
  return [...new Map(sorted.map((hold) => [holdKey(hold), hold])).values()].slice(0, MAX_EVENTS);
}

function lockKey(lock: LockRef | undefined): string {
  return lock
    ? `${instanceKey(lock) ?? ""}/${lock.declaration ? idOf(lock.declaration) : ""}${lock.entry ?? ""}`
    : "";
}

function modeKey({ lock, shared, subclass, inContext }: Mode): string {
  return [lockKey(lock), shared, subclass, inContext].join();
}

function holdKey(hold: Hold): string {
  return [modeKey(hold), hold.isCertain, hold.isBrief === true].join();
}

function keyOf(event: LockEvent): string {
  const conditions = event.dependsOn?.map(idOf) ?? [];
  const absent = event.unlessGiven?.map(({ parameter, keys }) => [idOf(parameter), ...keys].join(".")) ?? [];
  return [event.kind, event.isSync, ...new Set([...conditions, ...absent]), detailOf(event)].join(" ");
}

function detailOf(event: LockEvent): string {
  switch (event.kind) {
    case "take":
      return modeKey(event);
    case "pair":
      return `${modeKey(event)} ${holdKey(event.held)}`;
    case "run":
      return [idOf(event.callback), event.isWaitedFor, ...event.holds.map(holdKey)].join(" ");
    default:
      return lockKey(event.lock);
  }
}

/** What two implementations of one method both do. */
export function inCommon(ours: readonly LockEvent[], theirs: readonly LockEvent[]): LockEvent[] {
  return ours.flatMap((event): LockEvent | LockEvent[] => {
    if (event.kind !== "run") return theirs.some((other) => keyOf(other) === keyOf(event)) ? event : [];
    const runs = theirs.filter(
      (other): other is Run => other.kind === "run" && positionOf(other) === positionOf(event),
    );
    const isShared = (hold: Hold): boolean =>
      runs.some(({ holds }) => holds.some((other) => holdKey(other) === holdKey(hold)));
    const isWaitedFor = event.isWaitedFor && runs.some((run) => run.isWaitedFor);
    const isSync = event.isSync && runs.some((run) => run.isSync);
    return runs.length > 0 ? { ...event, holds: event.holds.filter(isShared), isWaitedFor, isSync } : [];
  });
}

function positionOf({ callback }: Run): number {
  return parametersOf(callback.parent).findIndex((parameter) => parameter === callback);
}
