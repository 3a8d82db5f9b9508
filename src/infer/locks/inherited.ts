// The locks that a routine holds without taking them: those that it requires, and those held around a callback.
import ts from "typescript";
import { memo } from "../../base/memo.js";
import { Contract, NO_CONTRACT } from "../../frontend/contracts/contract.js";
import { memberModelOfTags } from "../../frontend/contracts/tag-model.js";
import { lockInDeclaration } from "../../frontend/locks/identity.js";
import { anonymous, isRedirectedIn, startsAtThis } from "../../frontend/locks/paths.js";
import {
  declaredName,
  hasBody,
  parametersOf,
  type Routine,
  routineOf,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { decide } from "../../ir/conditions.js";
import type { CallOp, Op } from "../../ir/graph.js";
import type { Project } from "../project.js";
import { runningOf } from "./callbacks.js";
import { preconditionOf } from "./conditions.js";
import { brief, type Hold, holdOf, uncertain } from "./events.js";
import { isGivenBackBefore } from "./giving-back.js";
import { acquisitionBefore, callAround } from "./guards.js";
import { bringsLock } from "./holding-calls.js";
import { guardGivenUp } from "./steps.js";
import { inLockRoutines, lockCallsIn } from "./survey.js";
import { type Timeline, timelineOf } from "./timeline.js";

/** Whether a lock can be held in a routine, or around a part of one of its calls. If not, it need not be lowered. */
export const mayHoldLock = memo(
  (project: Project, routine: Routine): boolean =>
    lockCallsIn(project, routine).some((call) => bringsLock(project, call)) ||
    acquisitionBefore(project, routine) !== undefined ||
    entryHolds(project, routine).length > 0,
);

/** What `find` gives for a file's routines that may hold a lock. */
export function inLockHolders<T>(
  project: Project,
  file: ts.SourceFile,
  find: (routine: Routine) => T[],
): T[] {
  return inLockRoutines(project, file, (routine) => (mayHoldLock(project, routine) ? find(routine) : []));
}

/** Every lock that is held when an operation starts. */
export function allHoldsAt(project: Project, timeline: Timeline, op: Op): Hold[] {
  return [...inheritedAt(project, timeline, op), ...timeline.at(op)];
}

/** The same at a call. The locks that may be let go before its promise settles are brief. */
export function allHoldsAround(project: Project, timeline: Timeline, op: CallOp): Hold[] {
  const inherited = inheritedAt(project, timeline, op);
  const isLasting = inherited.length === 0 || timeline.waitsFor(op);
  return [...(isLasting ? inherited : inherited.map(brief)), ...timeline.around(op)];
}

function inheritedAt(project: Project, timeline: Timeline, op: Op): Hold[] {
  const { routine } = timeline.graph;
  const lent = timeline.guards.find(({ isLent }) => isLent)?.node;
  const before = { pos: routine.pos, end: op.node.pos };
  return entryHolds(project, routine)
    .filter(({ node, isBrief }) => node !== lent && !(isBrief && timeline.hasWaited(op)))
    .map((hold) => (mayBeGone(project, timeline, op, hold) ? uncertain(hold) : hold))
    .map((hold) =>
      isRedirectedIn(hold.lock, routine.getSourceFile(), before)
        ? { ...hold, lock: anonymous(hold.lock) }
        : hold,
    );
}

/** Whether the routine has unlocked an inherited lock, or has found that a try-lock did not get it. */
function mayBeGone(project: Project, timeline: Timeline, op: Op, hold: Hold): boolean {
  if (isGivenBackBefore(project, timeline, hold.lock, op)) return true;
  const { routine } = timeline.graph;
  const [outcome] = hold.isTry && callAround(routine)?.call === hold.node ? parametersOf(routine) : [];
  if (!outcome) return false;
  return preconditionOf(project, op.node).dependsOn.some(
    ({ parameter, condition }) =>
      parameter === outcome && decide(condition, () => ({ value: null })) !== false,
  );
}

/** The locks that are held when a routine starts. */
export const entryHolds = memo((project: Project, routine: Routine): readonly Hold[] => [
  ...declaredHolds(project, routine),
  ...surroundingHolds(project, routine),
]);

/** A function that is tagged as taking or releasing a lock has it at some point, by means that may not be seen. */
function declaredHolds(project: Project, routine: Routine): Hold[] {
  const contract = contractOf(project, routine);
  const { requires = [], releases, acquires } = contract.model;
  const node = (routine as ts.NamedDeclaration).name ?? routine;
  const holdsOf = (text: string | undefined): Hold[] => {
    const lock = text === undefined ? undefined : lockInDeclaration(project, contract.subject(text), routine);
    return lock ? [holdOf({ lock, shared: false, subclass: 0, inContext: false, isTry: false }, node)] : [];
  };
  return [...requires.flatMap(holdsOf), ...[releases, acquires?.lock].flatMap(holdsOf).map(uncertain)];
}

/** A function's own tags, or those of its overloads or of the method that it overrides. */
export function contractOf(project: Project, routine: Routine): Contract {
  const name = hasBody(routine) ? declaredName(routine) : undefined;
  if (!project.names.mayBeLockMember(name) || name === undefined) return NO_CONTRACT;
  const holder = withWrappers(routine).parent;
  const model = memberModelOfTags(routine);
  if (model) return new Contract(model, routine);
  const owner = ts.isPropertyDeclaration(holder) ? holder.parent : holder;
  if (!ts.isClassLike(owner)) return NO_CONTRACT;
  return project.callees.property(project.types.exactly(owner), name);
}

function surroundingHolds(project: Project, routine: Routine): Hold[] {
  const around = callAround(routine);
  const outer = around && routineOf(around.call);
  const timeline = outer && mayHoldLock(project, outer) ? timelineOf(project, outer) : undefined;
  const op = around && timeline?.graph.callAt(around.call);
  if (!around || !timeline || !op) return [];
  const holds = holdsOverCallback(project, timeline, op, around.index) ?? [];
  if (ts.isArrowFunction(routine)) return holds;
  return holds.map((hold) => (startsAtThis(hold.lock) ? { ...hold, lock: anonymous(hold.lock) } : hold));
}

/** The locks that are held when a call starts one of its callbacks, if it is known to run it. */
export function holdsOverCallback(
  project: Project,
  timeline: Timeline,
  op: CallOp,
  index: number,
): Hold[] | undefined {
  const running = runningOf(project, op, index);
  if (!running) return undefined;
  const unlocked = running.unlocks && guardGivenUp(project, timeline, op);
  const outer = allHoldsAround(project, timeline, op)
    .filter(({ node }) => node !== unlocked?.node)
    // A guard that cannot be traced may be that of any of the locks.
    .map((hold) => (running.unlocks && !unlocked ? uncertain(hold) : hold))
    .map((hold) => (running.isWaitedFor ? hold : brief(hold)))
    .filter(({ isBrief }) => !isBrief || running.isSync);
  return [...outer, ...running.holds];
}
