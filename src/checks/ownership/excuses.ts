// What is true of a value, but what its authors would not want to hear. Under `strict`, the leaks are reported anyway.
import ts from "typescript";
import type { Trace } from "../../engine/follow.js";
import type { Origin } from "../../engine/origin.js";
import type { State } from "../../engine/state.js";
import type { Tracker } from "../../engine/tracker.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { fileNames, nameOfCall } from "../../frontend/outline/file-names.js";
import { callsGiving, sourcesOfVariable } from "../../frontend/outline/releases.js";
import { isInTests } from "../../frontend/outline/tests.js";
import { isQuestion } from "../../frontend/syntax/conditions.js";
import {
  declaredName,
  isAssignment,
  receiverOf,
  type Routine,
  routineOf,
  unwrap,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { hasOwn } from "../../frontend/syntax/tree.js";
import { usesOf } from "../../frontend/syntax/uses.js";
import { declarationOfName } from "../../frontend/syntax/variables.js";
import type { CallOp, Op } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import { isLearnt } from "../../specs/evidence.js";
import { guesses } from "../../specs/guesses/index.js";

/** Whether nobody would act on a path that leaves the value unreleased. */
export function isExcusedLeak({ tracker }: Trace, { threw, via }: State): boolean {
  const { graph, resource, releases, origin, options } = tracker;
  const { kind } = resource.evidence;
  // With only the program's word to go by, a path that the author has steered round the release is meant.
  const skips = (release: Op): boolean =>
    via !== undefined &&
    via.first < release.first &&
    !(release.context.finalizing && release.context.finalizing.first <= via.first);
  if (
    (kind === "own word" || kind === "habit") &&
    releases.size > 0 &&
    ![...releases].every((release) => skips(release) || (threw && release.first < (via?.first ?? 0)))
  )
    return true;
  if (origin.op?.kind === "call" && !resource.declared && isSettledByItsContents(graph, origin.op))
    return true;
  if (
    origin.op?.kind === "call" &&
    (goesWithItsMaker(tracker, origin.op) || isHandedOnAsOffset(tracker, origin.op))
  )
    return true;
  if (releases.size > 0 && [...releases].every((release) => !skips(release) && isByChoice(tracker, release)))
    return true;
  if (options.strict) return false;
  if (isInTests(graph.routine) && (threw || isLearnt(resource.evidence) || isInPassing(origin))) return true;
  if (
    !resource.declared &&
    threw &&
    isConstructing(graph.routine) &&
    via &&
    (via.kind === "call" || isLearnt(resource.evidence))
  )
    return true;
  if (isLearnt(resource.evidence) && threw && via && isUnlikely(via, tracker)) return true;
  return (
    (!resource.declared || resource.terms.longLived === true) &&
    !origin.op?.context.loop &&
    runsOnce(graph.routine)
  );
}

/** A value that a test makes only to look at it, and gives no name. */
function isInPassing({ op }: Origin): boolean {
  const holder = op && receiverOf(op.node);
  return holder !== undefined && !ts.isVariableDeclaration(holder) && !isAssignment(holder);
}

/** An exception from deep in another function, from a clean-up, or from the call that was to set the value up. */
function isUnlikely(exit: Op, { origin: { op }, resource, releases }: Tracker): boolean {
  if (exit.kind !== "call") return false;
  const isOnIt =
    op?.to?.variable.mentions.some(({ to }) => to !== undefined && to === exit.receiver?.place) === true;
  // Whoever catches what a call on the value throws expects that to happen.
  if (isOnIt && !exit.awaited && exit.context.caught && resource.evidence.kind === "own word") return false;
  return (
    (!exit.awaited && (isOnIt || resource.evidence.kind !== "class" || releases.size === 0)) ||
    (exit.context.finalizing !== undefined &&
      (resource.evidence.kind !== "class" || guesses("ending-name", exit.name))) ||
    (isOnIt && (guesses("starting-name", exit.name) || guesses("failing-stream", exit.name)))
  );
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

export function isConstructing(routine: Routine): boolean {
  return ts.isConstructorDeclaration(routine) || ts.isClassLike(routine);
}

/** The top level of a file, or a function that only the top level calls: what it holds lives as long as the process. */
function runsOnce(routine: Routine): boolean {
  if (ts.isSourceFile(routine)) return true;
  const { parent } = withWrappers(routine);
  if (!ts.isSourceFile(routineOf(routine))) return false;
  if (ts.isCallExpression(parent)) return unwrap(parent.expression) === routine;
  const name = declaredName(routine) ?? "";
  const calls = fileNames(routine.getSourceFile()).calls.filter((call) => call.name === name);
  return (
    !ts.isClassElement(routine) &&
    calls.length === 1 &&
    calls.every(
      ({ caller, node }) =>
        ts.isSourceFile(caller.routine) &&
        !ts.findAncestor(node, (outer) => ts.isIterationStatement(outer, false)),
    )
  );
}

/** Forgets the uses of a dead value that do no harm, or that are meant to fail. */
export function dropExcusedUses({ tracker: { badUses, escapes, resource } }: Trace): void {
  const { needs } = resource;
  for (const op of badUses.keys())
    if (isExpectedToFail(op.node) || (isLearnt(resource.evidence) && isInTests(op.node))) badUses.delete(op);
  for (const [op, { ref }] of escapes) if (needs && ref.kind !== "promise") escapes.delete(op);
}

function isExpectedToFail(use: ts.Node): boolean {
  const isTest = isInTests(use);
  const expects = (node: ts.Node): boolean =>
    ts.isCallExpression(node) && guesses("expected-failure", nameOfCall(node));
  const found = ts.findAncestor(use, (node) => {
    if (expects(node)) return true;
    const { parent } = node;
    if (
      ts.isSourceFile(node) ||
      !ts.isTryStatement(parent) ||
      parent.tryBlock !== node ||
      !parent.catchClause
    )
      return false;
    return isTest || hasOwn(node, (inner) => inner.pos >= use.end && expects(inner));
  });
  return found !== undefined;
}
