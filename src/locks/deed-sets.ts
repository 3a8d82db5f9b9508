// Keeps a summary small, and the same in whatever order a recursion was entered.
import type ts from "typescript";
import { idOf } from "../collections.js";
import type { Deed, Hold, Mode } from "./deeds.js";
import type { LockRef } from "./identity.js";
import { instanceKey } from "./paths.js";

const MAX_DEEDS = 96;

/** One deed of each sort, in source order. */
export function canonical(deeds: readonly Deed[]): Deed[] {
  const found = new Map<string, Deed>();
  for (const given of deeds.toSorted(bySource)) {
    const deed = given.kind === "run" ? { ...given, holds: distinct(given.holds) } : given;
    const key = keyOf(deed);
    if (found.size < MAX_DEEDS && !found.has(key)) found.set(key, deed);
  }
  return [...found.values()];
}

export function isSameSummary(a: readonly Deed[], b: readonly Deed[]): boolean {
  const isSame = (deed: Deed, other?: Deed): boolean =>
    deed.node === other?.node && keyOf(deed) === keyOf(other);
  return a.length === b.length && a.every((deed, index) => isSame(deed, b[index]));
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

function bySource(a: Deed, b: Deed): number {
  const [first, second] = [a.lock?.text ?? "", b.lock?.text ?? ""];
  return compareNodes(a.node, b.node) || first.length - second.length || compareText(first, second);
}

function distinct(holds: readonly Hold[]): Hold[] {
  const sorted = holds.toSorted((a, b) => compareNodes(b.node, a.node));
  return [...new Map(sorted.map((hold) => [holdKey(hold), hold])).values()].slice(0, MAX_DEEDS);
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

function keyOf(deed: Deed): string {
  const gates = deed.dependsOn?.map(({ parameter, when }) => `${idOf(parameter)}${String(when)}`) ?? [];
  return [deed.kind, deed.isSync, ...new Set(gates), detailOf(deed)].join(" ");
}

function detailOf(deed: Deed): string {
  switch (deed.kind) {
    case "take":
      return modeKey(deed);
    case "pair":
      return `${modeKey(deed)} ${holdKey(deed.held)}`;
    case "run":
      return [idOf(deed.callback), deed.isWaitedFor, ...deed.holds.map(holdKey)].join(" ");
    default:
      return lockKey(deed.lock);
  }
}
