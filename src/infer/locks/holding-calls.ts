// The calls that bring a lock with them. Few routines have one, and only those need their other calls looked into.
import ts from "typescript";
import { type Flag, flag } from "../../base/flags.js";
import { calleeExpression } from "../../frontend/calls/callees.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { nameOfCall, namesOf } from "../../frontend/outline/file-names.js";
import { isPlainlyBuiltIn } from "../../frontend/outline/keys.js";
import { type FunctionNode, parametersOf } from "../../frontend/syntax/nodes.js";
import type { CallNode } from "../../ir/graph.js";
import type { Project } from "../project.js";
import type { LockEvent } from "./events.js";
import { mayGiveGuard } from "./guards.js";
import { guardReturnedBy } from "./modes.js";
import { isActive, isOpenParameter, lockCallsIn, someBodyOf } from "./survey.js";

/** Whether a call gives a guard, runs an argument under a lock, or takes two locks that its arguments choose. */
export function bringsLock(project: Project, call: CallNode): boolean {
  const { names, callees, locks } = project;
  const name = nameOfCall(call);

  if (!names.mayHold(name) && !names.mayGiveGuard(name)) return false;
  if (names.mayBeLockMember(name)) {
    const { acquires, retries } = callees.of(call).contract.model;
    if (acquires ?? retries) return acquires?.brief !== true;
  }
  if (mayGiveGuard(project, call) && guardReturnedBy(project, call)) return true;
  const body = relayAt(project, call);
  const isRelayed = (event: LockEvent): boolean =>
    event.kind === "pair" || (event.kind === "run" && event.holds.length > 0);
  return body !== undefined && holds(project, body) && locks.eventsOf(body).some(isRelayed);
}

/** Whether a call may take locks for its arguments, which it does whether or not it is waited for. */
export function mayRelayLocks(project: Project, call: CallNode): boolean {
  return isActive(project, relayAt(project, call));
}

function relayAt(project: Project, call: CallNode): FunctionNode | undefined {
  const isCandidate =
    project.names.mayHold(nameOfCall(call)) &&
    argumentsOf(call).length > 0 &&
    !isPlainlyBuiltIn(calleeExpression(call));
  const body = isCandidate ? someBodyOf(project, call) : undefined;
  return body && parametersOf(body).some(mayRelay) ? body : undefined;
}

/** A string can be the name of a lock. */
function mayRelay(parameter: ts.ParameterDeclaration): boolean {
  return parameter.type?.kind === ts.SyntaxKind.StringKeyword || isOpenParameter(parameter);
}

/** Whether a function, or one inside it, has a call that brings a lock. */
const holds: Flag<Project, FunctionNode> = flag(
  (project: Project, routine) =>
    lockCallsIn(project, routine).some((call) => bringsLock(project, call)) ||
    namesOf(routine).functions.some((inner) => holds(project, inner)),
);
