// Whether something that needs a value has left the scope at whose end the value is released.
import ts from "typescript";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import type { Op } from "../ir/graph.js";
import { HELD, KEPT } from "../ir/slots.js";
import type { Ref } from "./state.js";
import type { Tracker } from "./tracker.js";

export function escapes(graph: RoutineGraph, { slot, kind, maybe, by }: Ref, release: Op): boolean {
  const { finalizing, loop } = release.context;
  if (release.kind !== "dispose" && !finalizing) return false;
  if (!by || by === release || maybe || kind === "stale" || kind === "settles" || slot.key === HELD)
    return false;
  if (slot.variable.kind === "result") return true;
  const isTask = slot.variable.kind === "elsewhere" && (kind === "promise" || kind === "closure");
  if (!isTask)
    return release.kind === "dispose" && kind !== "releaser" && !(kind === "closure" && slot.key === KEPT);
  const isInScope = release.kind === "dispose" || by.first >= (finalizing?.first ?? 0);
  // A task that was started earlier may have ended while the routine waited for something.
  return isInScope && !graph.suspendsBetween(Math.min(by.first, loop?.first ?? Infinity), release.first);
}

/**
 * Where work shows that is surely still pending at a release in the middle of a routine: the next use of the variable
 * that has its promise, or else the call that started it. A release that is awaited may itself wait for the work.
 */
export function pendingAt({ graph, project }: Tracker, refs: readonly Ref[], release: Op): Ref | undefined {
  if (release.kind !== "call" || release.context.finalizing || !ts.isExpressionStatement(release.node.parent))
    return undefined;
  const isRecent = (start: Op | undefined): boolean =>
    start !== undefined &&
    start.context.loop === release.context.loop &&
    !graph.suspendsBetween(start.first, release.first);
  const promises = refs.filter(({ kind, maybe }) => kind === "promise" && !maybe);
  for (const ref of promises) {
    const { kind, definitions, mentions, node } = ref.slot.variable;
    const by = kind === "local" ? mentions.find(({ first }) => first > release.first) : undefined;
    const start = definitions.findLast(({ first }) => first < release.first);
    if (by && node && ref.slot.depth === 0 && isRecent(start) && project.isThenable(project.types.of(node)))
      return { ...ref, by };
  }
  return promises.find(({ slot, by }) => slot.variable.kind === "elsewhere" && isRecent(by));
}
