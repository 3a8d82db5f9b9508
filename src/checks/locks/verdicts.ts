// Whether a lock is held where some code runs. It counts as held where it may be by means that cannot be seen: a
// guard that is passed in, a decorator, or a callback whose caller is unknown.
import ts from "typescript";
import { idOf } from "../../base/collections.js";
import { memo, perContext } from "../../base/memo.js";
import { Solver } from "../../base/solver.js";
import { timingOf } from "../../frontend/calls/timing.js";
import { classOf, inCaller, isSameClass, type LockRef } from "../../frontend/locks/identity.js";
import { instanceKey, isSameInstance, selectorsOf, startsAtThis } from "../../frontend/locks/paths.js";
import { siteOfCall } from "../../frontend/locks/sites.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import {
  type FunctionNode,
  hasBody,
  isClosure,
  parametersOf,
  type Routine,
  routineOf,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { runningOf } from "../../infer/locks/callbacks.js";
import { preconditionOf } from "../../infer/locks/conditions.js";
import { type Hold, type Mode, takes } from "../../infer/locks/events.js";
import { callAround, isGuardLike } from "../../infer/locks/guards.js";
import { allHoldsAt, holdsOverCallback } from "../../infer/locks/inherited.js";
import { acquiredBy } from "../../infer/locks/modes.js";
import { isActive, unbound } from "../../infer/locks/survey.js";
import { type Timeline, timelineOf } from "../../infer/locks/timeline.js";
import type { Project } from "../../infer/project.js";
import type { CallNode, CallOp, Op } from "../../ir/graph.js";
import { leftHeldBy } from "./left-held.js";
import { referencesTo } from "./references.js";

export type Verdict = "held" | "shared" | "free";

export interface Need {
  readonly lock: LockRef;
  /** It is reached through another object, so its holder may know it by any path. */
  readonly isIndirect: boolean;
}

/** Whether every caller of a routine holds a lock: when it starts, or if `isLate`, for as long as it runs. */
interface Question extends Need {
  readonly routine: Routine;
  readonly isLate: boolean;
}

export function verdictAt(project: Project, node: ts.Node, need: Need): Verdict {
  const timeline = timelineOf(project, routineOf(node));
  const op = timeline?.operationAt(node);
  return timeline && op ? verdictOf(project, timeline, op, allHoldsAt(project, timeline, op), need) : "held";
}

/** The verdict at an operation from the locks that are seen there, or else from the routine's callers. */
function verdictOf(
  project: Project,
  timeline: Timeline,
  op: Op,
  holds: readonly Hold[],
  need: Need,
  isLate = false,
): Verdict {
  const { routine } = timeline.graph;
  const matching = holds.filter((hold) => mayBe(hold, need));
  // Each of several acquisitions may cover some of the paths.
  const isCovered = matching.length > 1 || matching.some(({ onEveryPath }) => onEveryPath);
  if (isCovered) return matching.every(({ shared }) => shared) ? "shared" : "held";
  if (matching.length > 0) return isTakenUnlessTold(project, routine, need) ? "held" : "free";
  const hasUnlockedGivenGuard = timeline.guards.some(
    ({ origin, mode }) => !origin.op && isSameInstance(mode.lock, need.lock),
  );
  if (hasUnlockedGivenGuard) return "free";
  // Nothing else can reach an object that is being made.
  const isMaking =
    startsAtThis(need.lock) && (ts.isConstructorDeclaration(routine) || ts.isClassLike(routine));
  const isLeftHeld = leftHeldBy(project, timeline).some(
    ({ mode, position }) => position < op.first && mayBe(mode, need),
  );
  if (isMaking || isLeftHeld || mayHoldUnseen(project, routine)) return "held";
  return callers(project).get({ ...need, routine, isLate: isLate || timeline.hasWaited(op) });
}

function mayBe({ lock: held }: Mode, { lock, isIndirect }: Need): boolean {
  if (isSameInstance(held, lock)) return true;
  if (held.named ?? lock.named) return false;
  const isVague = isIndirect || [held, lock].some((path) => !path.place || selectorsOf(path).length > 0);
  return isSameClass(held, lock)
    ? isVague
    : classOf(held) === undefined || (isVague && classOf(lock) === undefined);
}

/** `if (!alreadyLocked) await lock()`, where the other path is the caller's word that it holds the lock. */
function isTakenUnlessTold(project: Project, routine: Routine, need: Need): boolean {
  const timeline = timelineOf(project, routine);
  return timeline?.guards.some(({ mode, node }) => mayBe(mode, need) && isOptional(project, node)) ?? false;
}

function isOptional(project: Project, node: ts.Node): boolean {
  const { asksLock, isTold } = preconditionOf(project, node);
  return asksLock || isTold;
}

const mayHoldUnseen = memo((project: Project, routine: Routine): boolean => {
  const { callees, types, resources, locks } = project;
  if (!hasBody(routine)) return false;
  const call = callAround(routine)?.call;
  // A guard that is followed has its own verdict.
  const followed = timelineOf(project, routine)?.guards.some(({ origin }) => !origin.op) ? 1 : 0;
  const isGuard = (parameter: ts.Node): boolean => isGuardLike(resources.of(types.of(parameter)));
  return (
    parametersOf(routine).slice(followed).some(isGuard) ||
    (ts.canHaveDecorators(routine) && ts.getDecorators(routine) !== undefined) ||
    (call !== undefined && callees.of(call).contract.model.retries !== undefined) ||
    (isActive(project, routine) &&
      locks.eventsOf(routine).some((event) => event.kind === "take" && event.inContext))
  );
});

const callers = perContext(
  (project: Project): Solver<Question, Verdict> =>
    new Solver<Question, Verdict>({
      keyOf: ({ routine, lock, isIndirect, isLate }) =>
        [idOf(routine), instanceKey(lock), classOf(lock)?.id, isIndirect, isLate].join(),
      initial: "held",
      isSame: (a, b) => a === b,
      compute: (question) => verdictOfCallers(project, question),
    }),
);

function verdictOfCallers(project: Project, question: Question): Verdict {
  const { routine } = question;
  if (!hasBody(routine)) return "free";
  const named = referencesTo(project, routine);
  const uses =
    named.length === 0 && (isClosure(routine) || ts.isObjectLiteralExpression(routine.parent))
      ? [routine]
      : named;
  const verdicts = uses.map((use) => verdictOfUse(project, routine, withWrappers(use), question));
  if (verdicts.length === 0 || verdicts.includes("free")) return "free";
  return verdicts.includes("shared") ? "shared" : "held";
}

/** The verdict for a function at one place where it is called or passed on. */
function verdictOfUse(project: Project, body: FunctionNode, use: ts.Node, question: Question): Verdict {
  if (ts.isAccessor(body) && ts.isPropertyAccessExpression(use)) {
    const lock = inCaller(project, question.lock, { node: use, body, receiver: use.expression, args: [] });
    return verdictAt(project, use, { lock, isIndirect: question.isIndirect });
  }
  const found = callTaking(use);
  if (!found) return "free";
  const { call, index, isNested } = found;
  const timeline = timelineOf(project, routineOf(call));
  const op = timeline?.graph.callAt(call);
  if (!timeline || !op) return "held";
  const argument = argumentsOf(call)[index];
  const receiver = argument && unbound(argument).receiver;
  const site = argument ? { node: call, body, receiver, args: [] } : siteOfCall(call, body);
  const need = { lock: inCaller(project, question.lock, site), isIndirect: question.isIndirect };
  const holds = isNested ? undefined : holdsOverCallback(project, timeline, op, index);
  const running = holds && runningOf(project, op, index);
  if (!holds || !running) return verdictOfUnknownRun(project, timeline, op, index, need);
  const lasting = holds.filter(({ isBrief }) => !isBrief || !question.isLate);
  // What the routine's own callers hold counts only if the function runs as a part of it.
  const isWaitedFor = running.isWaitedFor && timeline.waitsFor(op);
  const isPart = !running.unlocks && (isWaitedFor || (running.isSync && !question.isLate));
  if (!isPart && !lasting.some((hold) => mayBe(hold, need))) return "free";
  return verdictOf(project, timeline, op, lasting, need, question.isLate || !running.isSync);
}

/** A callback that runs at an unknown time is given the benefit of the locks at the call, and of those it takes. */
function verdictOfUnknownRun(
  project: Project,
  timeline: Timeline,
  op: CallOp,
  index: number,
  need: Need,
): Verdict {
  const callee = project.callees.of(op.node);
  const timing = timingOf(op, callee, index);
  const isLater = timing === "once-later" || timing === "often-later";
  if (isLater && !isExecutor(project, timeline.graph.routine)) return "free";
  const { body } = callee;
  const events = body && isActive(project, body) ? project.locks.eventsAt(siteOfCall(op.node, body)) : [];
  const declared = acquiredBy(project, op.node);
  const taken = [...events.filter(takes), ...(declared ? [declared] : [])];
  if (taken.some((mode) => mayBe(mode, need))) return "held";
  return verdictOf(project, timeline, op, allHoldsAt(project, timeline, op), need);
}

/** A timer or a listener that a promise's executor sets up is usually what the promise waits for. */
function isExecutor({ callees }: Project, routine: Routine): boolean {
  const call = callAround(routine)?.call;
  return call !== undefined && ts.isNewExpression(call) && callees.of(call).standard === "PromiseConstructor";
}

/** The call that has an expression as its callee (index -1), as an argument, or inside a literal that is one. */
function callTaking(use: ts.Node): { call: CallNode; index: number; isNested: boolean } | undefined {
  const isBound = ts.isPropertyAccessExpression(use.parent) && use.parent.name.text === "bind";
  const start = isBound ? withWrappers(use.parent.parent) : use;
  let operand = start;
  while (isPartOfLiteral(operand)) operand = withWrappers(operand.parent);
  const call = operand.parent;
  if (!ts.isCallExpression(call) && !ts.isNewExpression(call)) return undefined;
  return { call, index: argumentsOf(call).indexOf(operand as ts.Expression), isNested: operand !== start };
}

function isPartOfLiteral({ parent }: ts.Node): boolean {
  return (
    ts.isPropertyAssignment(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isArrayLiteralExpression(parent)
  );
}
