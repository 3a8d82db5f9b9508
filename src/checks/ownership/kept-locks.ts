// Locks with no guard that a routine leaves held on purpose, for other code to give back.
import ts from "typescript";
import type { Trace } from "../../engine/follow.js";
import type { State } from "../../engine/state.js";
import type { Tracker } from "../../engine/tracker.js";
import { isHandedOverIn } from "../../frontend/contracts/hand-over.js";
import { memberModelOfTags } from "../../frontend/contracts/tag-model.js";
import { mentionsOf } from "../../frontend/outline/occurrences.js";
import { hasBody, lastNameOf, receiverOf } from "../../frontend/syntax/nodes.js";
import { unlockableAt } from "../../infer/locks/unlockable.js";
import { HELD, type Slot } from "../../ir/slots.js";

/** `leak` is the path that would be reported. */
export function isUnlockedElsewhere(trace: Trace, leak: State): boolean {
  const { project, origin, graph, releases } = trace.tracker;
  const { op } = origin;
  const lock = origin.slots.find(({ key }) => key === HELD)?.parent;
  if (!lock || op?.kind !== "call") return false;
  if (hasBody(graph.routine) && memberModelOfTags(graph.routine)?.acquires) return true;
  if (!ts.isExpressionStatement(receiverOf(op.node))) return false;
  const file = op.node.getSourceFile();
  const name = lock.key || lock.variable.name;
  const type = project.callees.receiverTypeOf(project.callees.of(op.node));
  const isHandedOver = type !== undefined && isHandedOverIn(project, file, name, type);
  if (releases.size > 0) return isDrained(trace.tracker, leak) || (isMainPath(trace, leak) && isHandedOver);
  const method = unlockableAt(project, op, project.callees.of(op.node))?.method ?? "";
  return comesFromElsewhere(lock) || callsOn(file, name, method);
}

/** Whether a file mentions `lock.method`. */
function callsOn(file: ts.SourceFile, lock: string, method: string): boolean {
  return mentionsOf(file, method).some(
    ({ parent }) => ts.isPropertyAccessExpression(parent) && lastNameOf(parent.expression) === lock,
  );
}

function comesFromElsewhere({ variable: { kind, node } }: Slot): boolean {
  return kind === "parameter" || node?.kind === ts.SyntaxKind.ImportSpecifier;
}

/** As against an exception, or an early exit that skips the usual release. */
function isMainPath({ tracker, returned }: Trace, { threw, via }: State): boolean {
  const skipsRelease = via !== undefined && [...tracker.releases].some(({ first }) => first > via.first);
  return !threw && !(skipsRelease && returned.some(({ status }) => status === "dead"));
}

/** One loop takes several permits, and a later one gives them back. */
function isDrained({ origin: { op }, releases }: Tracker, { threw }: State): boolean {
  const loop = op?.context.loop;
  return (
    !threw &&
    loop !== undefined &&
    [...releases].every(({ first, context }) => first > loop.last && context.loop)
  );
}
