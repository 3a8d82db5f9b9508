// A lock with no guard may be taken by one task and given back by another, as a signal or a transaction is.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { receiverExpression } from "../calls/callees.js";
import { fileNames, type OwnCall, type RoutineNames } from "../outline/file-names.js";
import { lastNameOf, unwrap } from "../syntax/nodes.js";
import { UNLOCKS } from "./conventions.js";

const TAKES = /^(?:try)?(?:acquire|lock)(?![a-z])/i;

const byFile = new WeakMap<ts.SourceFile, Set<string>>();

/** Whether some function of a file gives back a lock of this name that it has not taken. */
export function isHandedOverIn(file: ts.SourceFile, lock: string): boolean {
  return cached(byFile, file, () => handedOverIn(file)).has(lock);
}

function handedOverIn(file: ts.SourceFile): Set<string> {
  const handed = new Set<string>();
  const takenIn = new Map<RoutineNames, Set<string>>();
  for (const call of fileNames(file).calls) {
    const { node, name = "" } = call;
    const receiver = receiverExpression(node);
    if (!receiver) continue;
    const owner = unwrap(receiver);
    if (name === "bind" && ts.isPropertyAccessExpression(owner) && UNLOCKS.includes(owner.name.text))
      handed.add(lastNameOf(owner.expression) ?? "");
    const lock = UNLOCKS.includes(name) || TAKES.test(name) ? lastNameOf(owner) : undefined;
    if (lock === undefined) continue;
    const taken = cached(takenIn, outermostOf(call), () => new Set<string>());
    if (!UNLOCKS.includes(name)) taken.add(lock);
    else if (!taken.has(lock)) handed.add(lock);
  }
  return handed;
}

/** A callback that unlocks belongs with the function in which it is written. */
function outermostOf({ caller }: OwnCall): RoutineNames {
  let routine = caller;
  while (routine.outer?.outer && !ts.isClassElement(routine.routine)) routine = routine.outer;
  return routine;
}
