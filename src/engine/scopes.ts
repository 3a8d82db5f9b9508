// Whether something that needs a value has left the scope at whose end the value is released.
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import type { Op } from "../ir/graph.js";
import { HELD, KEPT } from "../ir/slots.js";
import type { Ref } from "./state.js";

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
