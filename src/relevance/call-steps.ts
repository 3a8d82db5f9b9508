// How a call that matters makes the function around it matter. Few calls do, so this is asked of each when its name is
// reached, and not listed beforehand.
import ts from "typescript";
import { calleeExpression } from "../frontend/calls/callees.js";
import type { OwnCall, RoutineNames } from "../frontend/outline/file-names.js";
import { isPlainlyBuiltIn } from "../frontend/outline/keys.js";
import { forEachOperand } from "../frontend/outline/kill-keys.js";
import { keysGivenBy, ownerOf, rolesOf } from "../frontend/outline/locals.js";
import { isClosure, parametersOf } from "../frontend/syntax/nodes.js";
import { destinationOf } from "../frontend/syntax/promises.js";

export type Tie =
  /** The function may return its result. */
  | "yields"
  | "calls"
  /** The function may wait for its result. */
  | "waits"
  /** The same, and the function can be given a callback or a lock. */
  | "relays"
  /** The function passes its own receiver, fields or arguments to it. */
  | "kills";

/** Visits the keys that a call leads to, given that its name matters with this `prefix`. */
export function forEachStep(call: OwnCall, tie: Tie, prefix: string, visit: (key: string) => unknown): void {
  const { node, caller } = call;
  const owner = ownerOf(caller)?.name;
  if (owner === undefined || (tie === "kills") === (prefix === "")) return;
  if (isPlainlyBuiltIn(calleeExpression(node))) return;
  if (tie === "waits" || tie === "relays") {
    const isWaitedFor = destinationOf(node) !== false;
    if (isWaitedFor && !isHandler(caller) && (tie === "waits" || seesArguments(caller))) visit(owner);
  } else if (tie === "calls") visit(owner);
  else if (tie === "yields") forEachGiver(call, visit);
  else
    forEachOperand(node, (role, root) => {
      if (root && role === prefix) for (const own of rolesOf(root, caller)) visit(own + owner);
    });
}

/** The result of `() => open()` may be that of the function around it too. */
function forEachGiver({ caller, name = "" }: OwnCall, visit: (key: string) => unknown): void {
  for (let giver: RoutineNames | undefined = caller; giver; giver = giver.outer) {
    const { routine } = giver;
    if (giver.name !== undefined && keysGivenBy(giver).includes(name)) visit(giver.name);
    if (!ts.isArrowFunction(routine) || ts.isBlock(routine.body)) return;
  }
}

/** Whether it is a callback of a call whose result is dropped, such as a listener, so that nobody waits for it. */
function isHandler({ routine }: RoutineNames): boolean {
  return (
    isClosure(routine) &&
    ts.isCallExpression(routine.parent) &&
    ts.isExpressionStatement(routine.parent.parent)
  );
}

function seesArguments({ routine, outer }: RoutineNames): boolean {
  return parametersOf(routine).length > 0 || (outer !== undefined && seesArguments(outer));
}
