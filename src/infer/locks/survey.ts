// Which routines have to do with locks at all: first by spelling, then by resolving calls. Nothing is lowered here.
import ts from "typescript";
import { withinBudget } from "../../base/budget.js";
import { type Flag, flag } from "../../base/flags.js";
import { memo } from "../../base/memo.js";
import { calleeExpression, receiverExpression } from "../../frontend/calls/callees.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { type CallSite, nameOfCall, namesOf, routinesIn } from "../../frontend/outline/file-names.js";
import { isPlainlyBuiltIn } from "../../frontend/outline/keys.js";
import {
  type FunctionNode,
  isAccess,
  isClosure,
  lastNameOf,
  type Routine,
  unwrap,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { mayBeWaitedFor } from "../../frontend/syntax/promises.js";
import type { CallNode } from "../../ir/graph.js";
import type { MemberModel } from "../../specs/model.js";
import type { Project } from "../project.js";

/** The routines of a file that, by the names that they call or pass on, may take a lock, need one, wait or sleep. */
export const lockRoutines = memo((project: Project, file: ts.SourceFile): Routine[] =>
  routinesIn(file).flatMap(({ routine, calls }) =>
    calls.some((call) => namesLock(project, call)) ? routine : [],
  ),
);

export function namesLock(project: Project, { node, name }: CallSite): boolean {
  return (
    isLockName(project, name) ||
    argumentsOf(node).some((argument) => isLockName(project, lastNameOf(unbound(argument).target)))
  );
}

/** What `find` gives for each of those routines. One that is over budget is left for `no-leak` to say so. */
export function inLockRoutines<T>(
  project: Project,
  file: ts.SourceFile,
  find: (routine: Routine) => T[],
): T[] {
  return lockRoutines(project, file).flatMap((routine) => withinBudget(() => find(routine)) ?? []);
}

export function isLockName({ names }: Project, name: string | undefined): boolean {
  return names.mayLock(name) || names.maySleep(name);
}

export function lockCallsIn(project: Project, routine: Routine): CallNode[] {
  return callsNamed(routine, (name) => isLockName(project, name));
}

/** The calls of a routine whose own contracts may be about a lock. */
export function memberCallsIn({ names }: Project, routine: Routine): CallNode[] {
  return callsNamed(routine, names.mayBeLockMember);
}

export function callsNamed(routine: Routine, matches: (name: string | undefined) => boolean): CallNode[] {
  return namesOf(routine)
    .calls.filter(({ name }) => matches(name))
    .map(({ node }) => node);
}

/** An argument that may be a function, without its `.bind(…)`, and the `this` with which it would run. */
export function unbound(argument: ts.Expression): { target: ts.Expression; receiver?: ts.Expression } {
  const node = unwrap(argument);
  if (ts.isCallExpression(node) && lastNameOf(node.expression) === "bind")
    return { target: unwrap(receiverExpression(node) ?? node), receiver: node.arguments[0] };
  return { target: node, receiver: isAccess(node) ? node.expression : undefined };
}

/** Whether the spelling of an argument allows that it is a function which does something about locks. */
export function mayBeLockCallback(project: Project, argument: ts.Expression): boolean {
  const { target } = unbound(argument);
  return isClosure(target) || isLockName(project, lastNameOf(target));
}

function callbackOf(project: Project, argument: ts.Expression): FunctionNode | undefined {
  return mayBeLockCallback(project, argument)
    ? project.callees.functionOf(unbound(argument).target)
    : undefined;
}

/** Whether a routine feels what a call does about locks. If every lock is awaited, it has to wait for the call. */
function isFelt({ names }: Project, call: CallNode): boolean {
  return names.has("sync") || mayBeWaitedFor(call);
}

function mayBeActive(project: Project, call: CallNode, name: string | undefined): boolean {
  if (project.names.mayBeLockMember(name)) return true;
  return isLockName(project, name) && !isPlainlyBuiltIn(calleeExpression(call)) && isFelt(project, call);
}

/** Asks whether a routine, or anything that it calls, passes on or contains, calls a member of some sort. */
function reaching(isSought: (model: MemberModel) => boolean): Flag<Project, Routine> {
  const reaches: Flag<Project, Routine> = flag((project: Project, routine) => {
    const isOrLeadsThere = ({ node, name }: CallSite): boolean => {
      const callee = mayBeActive(project, node, name) ? project.callees.of(node) : undefined;
      if (callee && (isSought(callee.contract.model) || reaches(project, someBodyOf(project, node))))
        return true;
      const isPassed = (argument: ts.Expression): boolean =>
        mayBeLockCallback(project, argument) && isFelt(project, node);
      return argumentsOf(node).some(
        (argument) => isPassed(argument) && reaches(project, callbackOf(project, argument)),
      );
    };
    const isInnerWay = (inner: FunctionNode): boolean => {
      const { parent } = withWrappers(inner);
      return (!ts.isCallExpression(parent) || isFelt(project, parent)) && reaches(project, inner);
    };
    const { calls, functions } = namesOf(routine);
    return calls.some(isOrLeadsThere) || functions.some(isInnerWay);
  });
  return reaches;
}

/** Whether running a routine may take a lock, need one, wait or sleep. */
export const isActive = reaching(concernsLocks);
const reachesBackOff = reaching(({ backsOff }) => backsOff === true);

export function mayBackOff(project: Project, routine: Routine): boolean {
  return project.names.has("backOff") && reachesBackOff(project, routine);
}

/** As `isActive`, for one call apart from its callbacks. */
export function isActiveCall(project: Project, call: CallNode): boolean {
  if (!mayBeActive(project, call, nameOfCall(call))) return false;
  return (
    concernsLocks(project.callees.of(call).contract.model) || isActive(project, someBodyOf(project, call))
  );
}

/** One of the bodies that a call may reach, if all can be seen. Only what all of them do counts, so any will do. */
export function someBodyOf({ callees }: Project, call: CallNode): FunctionNode | undefined {
  const { bodies, isOpen } = callees.targetsOf(call);
  return isOpen ? undefined : bodies[0];
}

/** The function that an argument is, if it is active. */
export function activeCallback(project: Project, argument: ts.Expression): FunctionNode | undefined {
  const body = callbackOf(project, argument);
  return isActive(project, body) ? body : undefined;
}

const LOCK_FIELDS = [
  "acquires",
  "releases",
  "requires",
  "excludes",
  "waits",
  "unlocks",
  "sleeps",
  "backsOff",
  "retries",
] as const;

function concernsLocks(model: MemberModel): boolean {
  return LOCK_FIELDS.some((field) => model[field] !== undefined);
}

/** Whether a declaration is a parameter that may hold a function or a lock, going by its syntax. */
export function isOpenParameter(node: ts.Node | undefined): node is ts.ParameterDeclaration {
  if (!node || !ts.isParameter(node)) return false;
  const { type } = node;
  return !type || type.kind > ts.SyntaxKind.LastToken || type.kind === ts.SyntaxKind.AnyKeyword;
}
