// A lock with no guard may be taken by one task and given back by another, as a signal or a transaction is.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import { guesses } from "../../specs/guesses/index.js";
import type { MemberModel } from "../../specs/model.js";
import { receiverExpression } from "../calls/callees.js";
import type { Frontend } from "../frontend.js";
import { fileNames, type OwnCall, type RoutineNames } from "../outline/file-names.js";
import { lastNameOf, unwrap } from "../syntax/nodes.js";

/** Whether some function of a file gives back a lock of this name, and of this type, that it has not taken. */
export function isHandedOverIn(
  { lineages }: Frontend,
  file: ts.SourceFile,
  lock: string,
  type: ts.Type,
): boolean {
  const { descriptions } = lineages.of(type);
  const modelOf = (name: string): MemberModel | undefined =>
    descriptions.find(({ value }) => value.members?.[name])?.value.members?.[name];
  const unlocks = (name: string): boolean =>
    guesses("unlock-method", name) || modelOf(name)?.releases !== undefined;
  const takers = new Set<RoutineNames>();
  return (callsOn(file).get(lock) ?? []).some(({ name, caller }) => {
    if (unlocks(name)) return !caller || !takers.has(caller);
    if (caller && (guesses("locking-call", name) || modelOf(name)?.acquires)) takers.add(caller);
    return false;
  });
}

/** A call of a method. One that is bound has no caller. */
interface MethodCall {
  readonly name: string;
  readonly caller?: RoutineNames;
}

const byFile = new WeakMap<ts.SourceFile, Map<string | undefined, MethodCall[]>>();

/** The calls of methods in a file, in order, by the last name of their receivers. */
function callsOn(file: ts.SourceFile): Map<string | undefined, MethodCall[]> {
  return cached(byFile, file, () => {
    const found = new Map<string | undefined, MethodCall[]>();
    for (const call of fileNames(file).calls) {
      const { node, name = "" } = call;
      const receiver = receiverExpression(node);
      const owner = receiver && unwrap(receiver);
      if (owner && name === "bind" && ts.isPropertyAccessExpression(owner))
        append(found, lastNameOf(owner.expression), { name: owner.name.text });
      else if (owner) append(found, lastNameOf(owner), { name, caller: outermostOf(call) });
    }
    return found;
  });
}

/** A callback that unlocks belongs with the function in which it is written. */
function outermostOf({ caller }: OwnCall): RoutineNames {
  let routine = caller;
  while (routine.outer?.outer && !ts.isClassElement(routine.routine)) routine = routine.outer;
  return routine;
}
