// Finds a lock that is taken while it, or one of its class, is held, and cycles in the order of classes.
// It misses a lock that is reached under two unrelated names, and calls that cannot be resolved to a body.
import ts from "typescript";
import { code, type Finding } from "../../base/finding.js";
import { receiverExpression } from "../../frontend/calls/callees.js";
import { isHandedOverIn } from "../../frontend/contracts/hand-over.js";
import { classOf, isSameClass, needsSubclass } from "../../frontend/locks/identity.js";
import { isSameInstance } from "../../frontend/locks/paths.js";
import { isDiscarded, lastNameOf } from "../../frontend/syntax/nodes.js";
import { type CriticalPair, criticalPairsIn } from "../../infer/locks/critical-pairs.js";
import { type Hold, takes } from "../../infer/locks/events.js";
import { guardReturnedBy } from "../../infer/locks/modes.js";
import { isSolePool } from "../../infer/locks/pools.js";
import type { Project } from "../../infer/project.js";
import { canWait, edgesIn } from "./edges.js";
import { orderOfKeys } from "./keys.js";
import { lockOrderOf } from "./order.js";
import { fileAndLine, findingAt, withRelated } from "./story.js";

export function nestedLocks(project: Project, file: ts.SourceFile): Finding[] {
  const byCall = new Map<ts.Node, Finding>();
  for (const pair of criticalPairsIn(project, file)) {
    const kind = nestingAt(project, pair);
    const { op, event } = pair;
    const earlier = byCall.get(op.node)?.kind;
    // One report for each call. The very same lock says more than another of its class.
    const isBetter = earlier === undefined || (isOther(earlier) && !isOther(kind));
    if (!kind || !event.lock || !isBetter) continue;
    const data = { taken: code(event.lock.text), class: code(classOf(event.lock)?.name ?? "") };
    byCall.set(op.node, findingAt(kind, pair, isOther(kind) ? "taken here" : "taken again here", data));
  }
  return [...byCall.values()];
}

function isOther(kind: string | undefined): boolean {
  return kind === "sameClass" || kind === "twoKeys";
}

function nestingAt(project: Project, pair: CriticalPair): string | undefined {
  const { held, event } = pair;

  if (!takes(event) || event.lock.kind === "counting" || (event.inContext && held.inContext))
    return undefined;
  const isSame = isSameInstance(held.lock, event.lock) || isSolePool(project, held.lock, event);
  const isSameSubclass = event.subclass !== undefined && event.subclass === held.subclass;
  const isSibling = needsSubclass(event.lock) && isSameSubclass && isSameClass(held.lock, event.lock);
  const order =
    isSame || !isSameSubclass || event.lock.kind === "pool" ? undefined : orderOfKeys(project, pair);
  const isNested = isSame || (order ? order === "any" : isSibling);
  if (!isNested || (held.shared && !canWait(project, event))) return undefined;
  if (isLeftToOthers(project, held)) return undefined;
  if (!isSame) return order ? "twoKeys" : "sameClass";
  if (event.lock.kind === "pool") return "poolAskedAgain";
  return held.shared && event.shared ? "readLockedAgain" : "lockedAgain";
}

/** Whether the guard is dropped, and the lock serves as a gate that another function opens. */
function isLeftToOthers(project: Project, { node }: Hold): boolean {
  if (!ts.isCallExpression(node) || !isDiscarded(node) || !guardReturnedBy(project, node)) return false;
  const lock = receiverExpression(node);
  const name = lock && lastNameOf(lock);
  return (
    lock !== undefined &&
    name !== undefined &&
    isHandedOverIn(project, node.getSourceFile(), name, project.types.of(lock))
  );
}

export function lockCycles(project: Project, file: ts.SourceFile): Finding[] {
  return edgesIn(project, file).flatMap((edge) => {
    const cycle = lockOrderOf(project).cycleThrough(edge);
    if (!cycle) return [];
    const steps = cycle.map(
      ({ from, to, span }) => `${code(from.name)} → ${code(to.name)} (${fileAndLine(span, file)})`,
    );
    const others = cycle.slice(1).map(({ from, to, span }) => ({
      span,
      label: `${code(to.name)} is taken under ${code(from.name)} here`,
    }));
    const data = { from: code(edge.from.name), to: code(edge.to.name), cycle: steps.join(", ") };
    return withRelated(findingAt("cycle", edge.pair, `${data.to} is taken here`, data), others);
  });
}
