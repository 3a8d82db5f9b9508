// Whether a routine may release anything, by spelling.
import { cached } from "../base/collections.js";
import { argumentsOf } from "../frontend/lower/accesses.js";
import { type CallSite, namesOf, type RoutineNames } from "../frontend/outline/file-names.js";
import { callsLocal } from "../frontend/outline/locals.js";
import { lastNameOf } from "../frontend/syntax/nodes.js";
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
    guesses("ending-name", name) || names.mayKillAt(node, name) || isGivenKiller(names, node);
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
