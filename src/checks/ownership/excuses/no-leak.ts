// Paths that leave a value unreleased as far as the engine can tell, and that are no leak under any config.
import ts from "typescript";
import type { State } from "../../../engine/state.js";
import type { Tracker } from "../../../engine/tracker.js";
import type { RoutineGraph } from "../../../frontend/lower/routine-graph.js";
import { callsGiving, sourcesOfVariable } from "../../../frontend/outline/releases.js";
import { isQuestion } from "../../../frontend/syntax/conditions.js";
import { routineOf, unwrap } from "../../../frontend/syntax/nodes.js";
import { usesOf } from "../../../frontend/syntax/uses.js";
import { declarationOfName } from "../../../frontend/syntax/variables.js";
import type { CallOp, Op } from "../../../ir/graph.js";
import type { Slot } from "../../../ir/slots.js";
import { guesses } from "../../../specs/guesses/index.js";

/** Whether the value is seen to in some other way, or is meant to stay. */
export function isNoLeak(tracker: Tracker, state: State): boolean {
  const {
    graph,
    resource,
    origin: { op },
  } = tracker;
  if (isSteeredRound(tracker, state) || staysByChoice(tracker, state)) return true;
  return (
    op?.kind === "call" &&
    ((!resource.declared && isSettledByItsContents(graph, op)) ||
      goesWithItsMaker(tracker, op) ||
      isHandedOnAsOffset(tracker, op))
  );
}

/** Whether a path leaves before it comes to a release. */
function skips({ via }: State, { first, context: { finalizing } }: Op): boolean {
  return via !== undefined && via.first < first && !(finalizing && finalizing.first <= via.first);
}

/** With only the program's word to go by, a path that the author has steered round the release is meant. */
function isSteeredRound({ resource: { evidence }, releases }: Tracker, state: State): boolean {
  const isMissed = (release: Op): boolean =>
    skips(state, release) || (state.threw && release.first < (state.via?.first ?? 0));
  return (evidence.kind === "own word" || evidence.kind === "habit") && ![...releases].every(isMissed);
}

function staysByChoice(tracker: Tracker, state: State): boolean {
  const releases = [...tracker.releases];
  return releases.length > 0 && releases.every((each) => !skips(state, each) && isByChoice(tracker, each));
}

/**
 * Whether a condition on the release of a timer, a directory or their like says when it is to stay. One that is asked
 * after a wait, outside `finally`, is rather about how the work went.
 */
function isByChoice({ graph, resource, origin }: Tracker, release: Op): boolean {
  const isOptional = resource.declared && resource.leak === "if-released" && resource.release.length === 0;
  if (!isOptional || resource.terms.commit || !origin.op) return false;
  const { finalizing, scope } = release.context;
  return finalizing
    ? scope !== finalizing.finalizer
    : !graph.suspendsBetween(origin.op.first + 1, release.first - 1);
}

/** `new Wrapper(file)`, where the routine releases `file` itself. */
function isSettledByItsContents({ ops }: RoutineGraph, made: CallOp): boolean {
  const contents = ts.isNewExpression(made.node) ? made.args.flatMap((slot) => slot?.place ?? []) : [];
  const releasedBy = (op: Op): Slot | undefined =>
    op.kind === "dispose"
      ? op.from
      : op.kind === "call" && guesses("closing-name", op.name)
        ? op.receiver
        : undefined;
  return ops.some((op) => op.first > made.first && contents.some((slot) => slot === releasedBy(op)?.place));
}

/** An optional part of an object that a function has acquired for a while, as a page is of its browser. */
function goesWithItsMaker({ project: { callees }, resource }: Tracker, { node }: CallOp): boolean {
  const { contract, receiver } = callees.of(node);
  if (resource.leak === "always" || contract.model.borrowed !== "this" || !receiver) return false;
  const maker = unwrap(receiver);
  const declared = ts.isIdentifier(maker) ? declarationOfName(maker) : undefined;
  const sources =
    declared && !ts.isSourceFile(routineOf(declared)) ? sourcesOfVariable(declared) : callsGiving(maker);
  return sources.some((source) => ts.isCallExpression(source) && callees.of(source).contract.model.owned);
}

/** `return pointer + 16`, or a path in a template: the receiver can work the value out again. */
function isHandedOnAsOffset({ resource }: Tracker, { node }: CallOp): boolean {
  if (!resource.terms.heldByBorrows || resource.release.length > 0) return false;
  return usesOf(node).some(({ kind, node: { parent } }) => {
    const derived = ts.isTemplateSpan(parent) ? parent.parent : parent;
    const isDerived =
      ts.isTemplateExpression(derived) || (ts.isBinaryExpression(derived) && !isQuestion(derived));
    return (
      kind === "read" &&
      isDerived &&
      usesOf(derived).some((use) => use.kind === "returned" || use.kind === "stored")
    );
  });
}
