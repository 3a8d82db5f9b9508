// What one callee does with one operand. The sources, in order: the resource's own release methods, a contract,
// the language's built-ins, a summary of the body, and last the assumptions about code that cannot be seen.
import ts from "typescript";
import { type Callee, receiverExpression } from "../../frontend/calls/callees.js";
import { isCollection, isPromiseMethod } from "../../frontend/calls/timing.js";
import { THIS } from "../../frontend/contracts/contract.js";
import { HELD, KEPT } from "../../ir/slots.js";
import { CALLEE, type Effect, IGNORES, kills, RELEASED, TAKES, USES } from "../../specs/effect.js";
import { builtInEffect } from "./built-ins.js";
import { callbackEffect, isCallback } from "./callbacks.js";
import { contractEffect, releaseEffect } from "./contracts.js";
import { mayReachField } from "./fields.js";
import { exactEffect } from "./handles.js";
import { inferredEffect } from "./inferred.js";
import { inputOf, isRelease, names, type Operand } from "./operands.js";

export function effectOn(operand: Operand): Effect {
  const { tracker, op, index, part } = operand;
  if (part.kind === "stale") return IGNORES;
  if (isRelease(operand)) return releaseEffect(operand);
  if (isOutOfReach(operand)) return IGNORES;
  const callee = tracker.project.callees.of(op.node);
  if (part.keys.at(-1) === HELD) return effectOnHeldLock(operand, callee);
  if (isCallback(operand)) return callbackEffect(operand, callee);
  if (index === CALLEE) return USES;
  if (part.kind === "releaser" && !callee.body && !isCollection(callee) && !isPromiseMethod(callee))
    return TAKES;
  const builtIn = callee.standard === undefined ? undefined : builtInEffect(operand, callee);
  const effect = builtIn ?? contractEffect(operand, callee) ?? inferredEffect(operand, callee);
  // Whatever else is done with a store that keeps the value may take it out again.
  const rearranges = part.keys.at(-1) === KEPT && !callee.contract.model.keeps;
  return rearranges && effect.normal !== RELEASED
    ? { ...TAKES, overwrites: true }
    : exactEffect(operand, callee, effect);
}

/** Whether a call can be told from its name alone to leave a live value in one of the routine's own fields be. */
function isOutOfReach({ tracker, op, slot, part, state }: Operand): boolean {
  const [field] = slot.variable.kind === "this" && op.receiver === slot && !part.capture ? part.keys : [];
  const isDirect = receiverExpression(op.node)?.kind === ts.SyntaxKind.ThisKeyword;
  if (
    field !== undefined &&
    isDirect &&
    op.name !== undefined &&
    !mayReachField(tracker.graph.routine, op.name, field)
  )
    return true;
  if (tracker.project.names.mayKill(op.name)) return false;
  const isOwnField = slot.variable.kind === "this" && part.keys.length > 0 && !part.capture;
  if (part.keys.at(-1) === HELD) return !tracker.project.names.mayLock(op.name);
  return isOwnField && state.status !== "dead" && tracker.options.purpose !== "summary";
}

function effectOnHeldLock(operand: Operand, callee: Callee): Effect {
  const keys = operand.part.keys.slice(0, -1);
  if (names(operand, callee, "releases", keys)) return kills("released");
  const { project } = operand.tracker;
  if (callee.contract.model.acquires) return { ...IGNORES, retakes: true };
  // A helper that is not seen to unlock may lock, which matters once the lock has been let go.
  if (!project.names.mayKill(operand.op.name))
    return operand.state.status === "dead" ? { ...IGNORES, retakes: true } : IGNORES;
  const input = keys.length + Number(operand.index !== THIS) > 0 && inputOf(operand, callee);
  return input ? { ...project.effects.of(input), outputs: [], late: false } : IGNORES;
}
