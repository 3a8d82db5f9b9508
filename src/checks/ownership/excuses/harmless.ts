// Leaks that nobody would act on. Only `strict` reports them, and docs/rules/no-leak.md lists them.
import ts from "typescript";
import type { State } from "../../../engine/state.js";
import type { Tracker } from "../../../engine/tracker.js";
import { fileNames } from "../../../frontend/outline/file-names.js";
import { isInTests } from "../../../frontend/outline/tests.js";
import {
  declaredName,
  isAssignment,
  isConstructing,
  receiverOf,
  type Routine,
  routineOf,
  unwrap,
  withWrappers,
} from "../../../frontend/syntax/nodes.js";
import { usesOf } from "../../../frontend/syntax/uses.js";
import { isLearnt } from "../../../specs/evidence.js";
import { guesses } from "../../../specs/guesses/index.js";

export function isHarmless(tracker: Tracker, state: State): boolean {
  return (
    isPartOfTest(tracker, state) ||
    failsInConstructor(tracker, state) ||
    livesAsLongAsTheProcess(tracker) ||
    (isLearnt(tracker.resource.evidence) && (isUnlikely(tracker, state) || isTakenApart(tracker)))
  );
}

/** A leak that needs the test to fail, of something that is only learnt, or of a value that is never given a name. */
function isPartOfTest({ graph, resource, origin: { op } }: Tracker, { threw }: State): boolean {
  if (!isInTests(graph.routine)) return false;
  const holder = op && receiverOf(op.node);
  const isUnnamed = holder !== undefined && !ts.isVariableDeclaration(holder) && !isAssignment(holder);
  return threw || isLearnt(resource.evidence) || isUnnamed;
}

function failsInConstructor({ graph, resource }: Tracker, { threw, via }: State): boolean {
  const isUnforeseen = via?.kind === "call" || isLearnt(resource.evidence);
  return threw && !resource.declared && isUnforeseen && isConstructing(graph.routine);
}

function livesAsLongAsTheProcess({ graph, resource, origin }: Tracker): boolean {
  const mayStay = !resource.declared || resource.terms.longLived === true;
  return mayStay && !origin.op?.context.loop && runsOnce(graph.routine);
}

/** The top level of a file, or a function that only the top level calls. */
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

/**
 * A callback that does not always release the value, or an exception from deep in another function, from a clean-up,
 * or from the call that was to set the value up.
 */
function isUnlikely({ origin: { op }, resource, releases }: Tracker, { threw, via }: State): boolean {
  if (via?.kind !== "call") return false;
  if (!threw) return true;
  const { kind } = resource.evidence;
  const isOnIt = op?.to?.variable.mentions.some(({ to }) => to !== undefined && to === via.receiver?.place);
  // Whoever catches what a call on the value throws expects that to happen.
  if (isOnIt && !via.awaited) return !(via.context.caught && kind === "own word");
  if (isOnIt && (guesses("starting-name", via.name) || guesses("failing-stream", via.name))) return true;
  if (via.context.finalizing && (kind !== "class" || guesses("ending-name", via.name))) return true;
  return !via.awaited && (kind !== "class" || releases.size === 0);
}

/** Whether a part of an object that can itself be closed is handed on. Whoever gets that can release it. */
function isTakenApart({ project: { resources, types }, resource, origin: { op } }: Tracker): boolean {
  const uses = op && resource.evidence.kind === "class" ? usesOf(op.node) : [];
  return uses.some(
    ({ kind, keys, node }) =>
      keys.length === 1 &&
      (kind === "passed" || kind === "stored" || kind === "returned") &&
      resources.isClosable(types.roughly(node)),
  );
}
