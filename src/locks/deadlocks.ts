// Finds a lock that is taken while it, or one of its class, is held, and cycles in the order of classes.
// It misses a lock that is reached under two unrelated names, and calls that cannot be resolved to a body.
import type ts from "typescript";
import type { Finding } from "../finding.js";
import { code } from "../ownership/wording.js";
import type { Project } from "../project.js";
import { takes } from "./deeds.js";
import { canWait, edgesIn } from "./edges.js";
import { classOf, isSameClass, needsSubclass } from "./identity.js";
import { type Meeting, meetingsIn } from "./meetings.js";
import { isSameInstance } from "./paths.js";
import { fileAndLine, findingAt, withRelated } from "./story.js";

export function nestedLocks(project: Project, file: ts.SourceFile): Finding[] {
  const byCall = new Map<ts.Node, Finding>();
  for (const meeting of meetingsIn(project, file)) {
    const kind = nestingAt(project, meeting);
    const { op, deed } = meeting;
    const earlier = byCall.get(op.node)?.kind;
    // One report for each call. The very same lock says more than another of its class.
    const isBetter = earlier === undefined || (earlier === "sameClass" && kind !== earlier);
    if (!kind || !deed.lock || !isBetter) continue;
    const data = { taken: code(deed.lock.text), class: code(classOf(deed.lock)?.name ?? "") };
    byCall.set(
      op.node,
      findingAt(kind, meeting, kind === "sameClass" ? "taken here" : "taken again here", data),
    );
  }
  return [...byCall.values()];
}

function nestingAt(project: Project, { held, deed }: Meeting): string | undefined {
  if (!takes(deed) || deed.lock.kind === "counting" || (deed.inContext && held.inContext)) return undefined;
  const isSame = isSameInstance(held.lock, deed.lock);
  const isSameSubclass = deed.subclass !== undefined && deed.subclass === held.subclass;
  const isSibling = needsSubclass(deed.lock) && isSameSubclass && isSameClass(held.lock, deed.lock);
  if ((!isSame && !isSibling) || (held.shared && !canWait(project, deed))) return undefined;
  if (!isSame) return "sameClass";
  if (deed.lock.kind === "pool") return "poolAskedAgain";
  return held.shared && deed.shared ? "readLockedAgain" : "lockedAgain";
}

export function lockCycles(project: Project, file: ts.SourceFile): Finding[] {
  return edgesIn(project, file).flatMap((edge) => {
    const cycle = project.order.cycleThrough(edge);
    if (!cycle) return [];
    const steps = cycle.map(
      ({ from, to, span }) => `${code(from.name)} → ${code(to.name)} (${fileAndLine(span, file)})`,
    );
    const others = cycle.slice(1).map(({ from, to, span }) => ({
      span,
      label: `${code(to.name)} is taken under ${code(from.name)} here`,
    }));
    const data = { from: code(edge.from.name), to: code(edge.to.name), cycle: steps.join(", ") };
    return withRelated(findingAt("cycle", edge.meeting, `${data.to} is taken here`, data), others);
  });
}
