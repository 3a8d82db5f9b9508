// The calls that bring a lock with them. Few routines have one, and only those need their other calls looked into.
import ts from "typescript";
import { calleeExpression, type CallNode } from "../contracts/callees.js";
import { argumentsOf } from "../lower/accesses.js";
import { nameOfCall, namesOf } from "../names/file-names.js";
import { isEveryday, isPlainlyBuiltIn } from "../names/keys.js";
import type { Project } from "../project.js";
import { type Flag, flag } from "../summaries/flags.js";
import { type FunctionNode, parametersOf } from "../syntax.js";
import type { Deed } from "./deeds.js";
import { mayGiveGuard } from "./guards.js";
import { guardReturnedBy } from "./modes.js";
import { isActive, isOpenParameter, lockCallsIn, mayBeLockCallback } from "./survey.js";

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
  const isRelayed = (deed: Deed): boolean =>
    deed.kind === "pair" || (deed.kind === "run" && deed.holds.length > 0);
  return body !== undefined && holds.at(project, call, body) && locks.deedsOf(body).some(isRelayed);
}

/** Whether a call may take locks for its arguments, which it does whether or not it is waited for. */
export function mayRelayLocks(project: Project, call: CallNode): boolean {
  return isActive.at(project, call, relayAt(project, call));
}

function relayAt(project: Project, call: CallNode): FunctionNode | undefined {
  const isCandidate = project.names.mayHold(nameOfCall(call)) && mayBeRelayed(project, call);
  const body = isCandidate ? project.callees.of(call).head : undefined;
  return body && parametersOf(body).some(mayRelay) ? body : undefined;
}

/** Whether a call may pass a lock or a callback. Of the many calls with everyday names, few do and are not awaited. */
function mayBeRelayed(project: Project, call: CallNode): boolean {
  if (isPlainlyBuiltIn(calleeExpression(call))) return false;
  const isPlain = isEveryday(calleeExpression(call)) && !ts.isAwaitExpression(call.parent);
  return argumentsOf(call).some((argument) => !isPlain || mayBeLockCallback(project, argument));
}

/** A string can be the name of a lock. */
function mayRelay(parameter: ts.ParameterDeclaration): boolean {
  return parameter.type?.kind === ts.SyntaxKind.StringKeyword || isOpenParameter(parameter);
}

/** Whether a function, or one inside it, has a call that brings a lock. */
const holds: Flag<FunctionNode> = flag(
  "holds",
  (project, routine) =>
    lockCallsIn(project, routine).some((call) => bringsLock(project, call)) ||
    namesOf(routine).functions.some((inner) => holds.of(project, inner)),
);
