// What one call does about locks: by its contract, by its callee's summary, and through its callbacks.
import ts from "typescript";
import { calleeExpression } from "../../frontend/calls/callees.js";
import { argumentOf, lockAtCall } from "../../frontend/locks/identity.js";
import { isSameInstance } from "../../frontend/locks/paths.js";
import { declarationNamed } from "../../frontend/locks/resolve.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { capturedNames } from "../../frontend/lower/captures.js";
import {
  type FunctionNode,
  hasBody,
  isClosure,
  isGenerator,
  parametersOf,
  routineOf,
  spellingOf,
  unwrap,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import type { CallOp } from "../../ir/graph.js";
import { RELEASED } from "../../specs/effect.js";
import type { Project } from "../project.js";
import { runningOf } from "./callbacks.js";
import type { Hold, LockEvent, Run } from "./events.js";
import { type Guard, isGuardLike } from "./guards.js";
import { isRetried } from "./handlers.js";
import { mayRelayLocks } from "./holding-calls.js";
import { acquiredBy } from "./modes.js";
import { activeCallback, isActive, isActiveCall, isOpenParameter, someBodyOf, unbound } from "./survey.js";
import { type Timeline, timelineOf } from "./timeline.js";

/** An event of a call, with the locks that the call itself holds around it. */
export interface Step {
  readonly event: LockEvent;
  readonly under: readonly Hold[];
  /** It is in a function written at the call, which has its own findings. */
  readonly isInline: boolean;
}

export function stepsOf(project: Project, timeline: Timeline, op: CallOp): Step[] {
  const isInline = isClosure(calleeExpression(op.node));
  const direct = [...calleeEvents(project, timeline, op), ...parameterRuns(op)];
  return [
    ...direct.map((event) => ({ event, under: [], isInline })),
    ...argumentsOf(op.node).flatMap((argument, index) => callbackSteps(project, op, argument, index)),
  ];
}

function calleeEvents(project: Project, timeline: Timeline, op: CallOp): LockEvent[] {
  const closure = op.callee?.variable.closure;
  const isLocal = closure && hasBody(closure) && (mayRunParameter(closure) || isActive(project, closure));
  if (!isLocal && !isActiveCall(project, op.node) && !mayRelayLocks(project, op.node)) return [];
  const { contract } = project.callees.of(op.node);
  const body = someBodyOf(project, op.node);
  const declared = declaredEvents(project, timeline, op);
  const isDescribed =
    (contract.model.acquires ?? contract.model.waits ?? contract.model.unlocks) !== undefined;
  if (!body || isDescribed || (isGenerator(body) && !isIterated(op.node))) return declared;
  const isDeclared = (event: LockEvent): boolean => declared.some((other) => saysTheSame(other, event));
  // How it runs its own parameters is a step of the arguments.
  const isOwnRun = (event: LockEvent): boolean => event.kind === "run" && event.callback.parent === body;
  const inferred = project.locks.eventsOfCall(op.node);
  return [...declared, ...inferred.filter((event) => !isOwnRun(event) && !isDeclared(event))];
}

/** A closure that takes no lock may still call a parameter of a routine around it. */
function mayRunParameter(closure: ts.Node | undefined): boolean {
  if (!closure) return false;
  const names = capturedNames(closure);
  const isCaptured = (parameter: ts.ParameterDeclaration): boolean =>
    isOpenParameter(parameter) && names.has(spellingOf(parameter.name) ?? "");
  return ts.findAncestor(closure.parent, (outer) => parametersOf(outer).some(isCaptured)) !== undefined;
}

/** A function that `@excludes` a lock usually takes it too, and that is one fault. */
function saysTheSame(declared: LockEvent, { kind, lock }: LockEvent): boolean {
  if (declared.kind !== "exclude") return declared.kind === kind;
  return lock !== undefined && declared.lock !== undefined && isSameInstance(lock, declared.lock);
}

function isIterated(call: ts.Node): boolean {
  return ts.isForOfStatement(withWrappers(call).parent);
}

function declaredEvents(project: Project, timeline: Timeline, op: CallOp): LockEvent[] {
  const { node } = op;
  const callee = project.callees.of(node);
  const { contract } = callee;
  const done = { node, isSync: !project.returnsPromise(callee) };
  const events: LockEvent[] = [];
  const mode = acquiredBy(project, node);
  // A pool that gives no promise answers through a callback, and nothing waits for that.
  if (mode && !mode.isTry && !(mode.lock.kind === "pool" && done.isSync))
    events.push({ ...done, ...mode, kind: "take", unlessGiven: contract.asking?.unlessGiven });
  const givenUp = guardGivenUp(project, timeline, op)?.mode.lock;
  if (contract.model.sleeps) events.push({ ...done, kind: "sleep", lock: givenUp });
  if (contract.model.waits) events.push({ ...done, kind: "wait", lock: givenUp });
  if (contract.model.backsOff && isRetried(project, node)) events.push({ ...done, kind: "backOff" });
  for (const subject of contract.subjects("excludes")) {
    const lock = lockAtCall(project, node, subject);
    if (lock) events.push({ ...done, kind: "exclude", lock });
  }
  return events;
}

/** The guard that a condition wait or an `@unlocks` call lets go meanwhile, if it can be traced. */
export function guardGivenUp(
  project: Project,
  timeline: Timeline,
  op: CallOp,
): Pick<Guard, "node" | "mode"> | undefined {
  const { contract } = project.callees.of(op.node);
  const [subject] = [...contract.subjects("waits"), ...contract.subjects("unlocks")];
  const operand = subject && argumentOf(op.node, subject);
  if (!operand) return undefined;
  const own = timeline.at(op).find(({ isOperand }) => isOperand);
  if (own) return { node: own.node, mode: own };
  // A closure may use a guard of a routine around it.
  const variable = declarationNamed(project, unwrap(operand));
  if (!variable || !(ts.isParameter(variable) || ts.isVariableDeclaration(variable))) return undefined;
  return timelineOf(project, routineOf(variable))?.guards.find(({ origin, node }) =>
    origin.op ? contains(variable, node) : origin.slots[0]?.variable.node === variable,
  );
}

/** `callback()` or `callback.call(…)`, where that is a parameter. */
function parameterRuns(op: CallOp): Run[] {
  const called = op.name === "call" || op.name === "apply" ? (op.receiver ?? op.callee) : op.callee;
  const callback = called?.variable.node;
  return isOpenParameter(callback) ? [runOf(callback, op)] : [];
}

function runOf(callback: ts.Node, { node }: CallOp): Run {
  return { kind: "run", callback, holds: [], node, isSync: true, isWaitedFor: true };
}

function callbackSteps(project: Project, op: CallOp, argument: ts.Expression, index: number): Step[] {
  const { events, body } = callbackAt(project, op, argument, index);
  const running = events.length > 0 ? runningOf(project, op, index) : undefined;
  if (!running || running.unlocks) return [];
  const retries = project.callees.of(op.node).contract.model.retries !== undefined;
  const under = running.holds.length > 0 && body && unlocksItsGuard(project, body) ? [] : running.holds;
  const isInline = isClosure(unwrap(argument));
  return events.flatMap((given) => {
    const isSync = given.isSync && running.isSync;
    if (!(isSync || running.isWaitedFor) || (given.kind === "backOff" && retries)) return [];
    const event =
      given.kind === "run" ? { ...given, isWaitedFor: given.isWaitedFor && running.isWaitedFor } : given;
    return { event: { ...event, isSync }, under, isInline };
  });
}

/** What running an argument would do, and its code if that is known. */
function callbackAt(
  project: Project,
  op: CallOp,
  argument: ts.Expression,
  index: number,
): { events: LockEvent[]; body?: FunctionNode } {
  const variable = op.args[index]?.variable;
  const { target, receiver } = unbound(argument);
  if (isOpenParameter(variable?.node))
    return { events: mayBeFunction(project, target) ? [runOf(variable.node, op)] : [] };
  const body = mayRunParameter(variable?.closure)
    ? project.callees.functionOf(target)
    : activeCallback(project, argument);
  if (!body || isGenerator(body)) return { events: [] };
  return { events: project.locks.eventsAt({ node: op.node, body, receiver, args: [] }), body };
}

function unlocksItsGuard({ types, resources, effects }: Project, routine: FunctionNode): boolean {
  const [root] = parametersOf(routine);
  const resource = root && resources.of(types.of(root));
  return (
    root !== undefined &&
    isGuardLike(resource) &&
    (effects.of({ routine, root, keys: [], resource }).normal & RELEASED) !== 0
  );
}

function mayBeFunction({ types }: Project, expression: ts.Expression): boolean {
  const type = types.roughly(expression);
  return (type.flags & ts.TypeFlags.Any) !== 0 || type.getCallSignatures().length > 0;
}
