// Whether a routine may release anything, by spelling.
import type { CallNode } from "../contracts/callees.js";
import { soundsLikeEnding } from "../contracts/resources.js";
import { argumentsOf } from "../lower/accesses.js";
import { lastNameOf } from "../syntax.js";
import { type CallSite, namesOf, type RoutineNames } from "./file-names.js";
import type { ProgramNames } from "./program-names.js";

/** Whether one of its own operations may kill an operand. */
export function mayKillIn(names: ProgramNames, { disposes, calls }: RoutineNames): boolean {
  return disposes || calls.some(({ node, name }) => names.mayKillAt(node, name));
}

/** Whether it may end the life of a value in any way: a function inside it may too, or one that it passes on. */
export function mayEndValuesIn(names: ProgramNames, routine: RoutineNames): boolean {
  const mayEnd = ({ node, name }: CallSite): boolean =>
    soundsLikeEnding(name ?? "") || isGivenKiller(names, node);
  return (
    routine.mayCleanUp ||
    mayKillIn(names, routine) ||
    routine.calls.some(mayEnd) ||
    routine.functions.some((inner) => mayEndValuesIn(names, namesOf(inner)))
  );
}

/** `pages.forEach(closePage)`. */
export function isGivenKiller(names: ProgramNames, call: CallNode): boolean {
  return argumentsOf(call).some((argument) => names.mayKill(lastNameOf(argument)));
}
