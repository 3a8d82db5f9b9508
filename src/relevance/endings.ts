// Whether a routine may release anything, by spelling.
import ts from "typescript";
import { cached } from "../base/collections.js";
import { calleeExpression } from "../frontend/calls/callees.js";
import { argumentsOf } from "../frontend/lower/accesses.js";
import { type CallSite, nameOfCall, namesOf, type RoutineNames } from "../frontend/outline/file-names.js";
import { isPlainlyBuiltIn } from "../frontend/outline/keys.js";
import { callsLocal, keysGivenBy } from "../frontend/outline/locals.js";
import { type FunctionNode, isClosure, lastNameOf } from "../frontend/syntax/nodes.js";
import type { CallNode } from "../ir/graph.js";
import { guesses } from "../specs/guesses/index.js";
import type { ProgramNames } from "./program-names.js";

const answers = new WeakMap<ProgramNames, Map<RoutineNames, boolean>>();

/** Whether it may end the life of a value in any way: a function inside it may too, or one that it passes on. */
export function mayEndValuesIn(names: ProgramNames, routine: RoutineNames): boolean {
  const known = cached(answers, names, () => new Map<RoutineNames, boolean>());
  return cached(known, routine, () => hasEnding(names, routine));
}

function hasEnding(names: ProgramNames, routine: RoutineNames): boolean {
  const mayEnd = ({ node, name }: CallSite): boolean =>
    guesses("ending-name", name) ||
    guesses("closing-name", name) ||
    guesses("freeing-name", name) ||
    guesses("releaser-name", name) ||
    names.mayKillAt(node, name) ||
    isGivenKiller(names, node);
  return (
    routine.cleansUp ||
    routine.disposes ||
    routine.calls.some(mayEnd) ||
    callsLocal(routine) ||
    routine.functions.some((inner) => mayEndValuesIn(names, namesOf(inner)))
  );
}

/** `pages.forEach(closePage)`. */
export function isGivenKiller(names: ProgramNames, call: CallNode): boolean {
  return argumentsOf(call).some((argument) => names.mayKill(lastNameOf(argument)));
}

/** Whether the result of a call `matters`, by its name or by what one of its callbacks gives. */
export function mayGiveAt({ node, name }: CallSite, matters: (name: string | undefined) => boolean): boolean {
  return (
    (name === "map" && !argumentsOf(node).some(isClosure)) ||
    (matters(name) && !isPlainlyBuiltIn(calleeExpression(node))) ||
    givesCallbacksResult(node, matters)
  );
}

/** `timed(() => connect())`, and `new Promise((resolve) => resolve(connect()))`. */
export function givesCallbacksResult(call: CallNode, matters: (name: string) => boolean): boolean {
  const isExecutor = ts.isNewExpression(call) && nameOfCall(call) === "Promise";
  const keysOf = (routine: FunctionNode): readonly string[] =>
    isExecutor ? namesOf(routine).calls.map(({ name = "" }) => name) : keysGivenBy(namesOf(routine));
  return (
    !ts.isExpressionStatement(call.parent) &&
    argumentsOf(call).some((argument) => isClosure(argument) && keysOf(argument).some(matters))
  );
}
