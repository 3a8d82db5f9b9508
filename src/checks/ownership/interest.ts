// Which routines are worth lowering, and which of their values are worth following. A value that nothing releases is
// not used after release and does not escape, so it matters only if it surely has to be released.
import ts from "typescript";
import { feedersOf } from "../../frontend/lower/feeders.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { type CallSite, namesOf, type RoutineNames } from "../../frontend/outline/file-names.js";
import { releasesIn } from "../../frontend/outline/releases.js";
import { hasBody, leavesByReturn, routineOf } from "../../frontend/syntax/nodes.js";
import type { Acquisition } from "../../infer/acquisitions.js";
import { bringsLock } from "../../infer/locks/holding-calls.js";
import type { Project } from "../../infer/project.js";
import type { CallOp, Op } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import { isGivenKiller, mayEndValuesIn, mayGiveAt } from "../../relevance/endings.js";
import { guesses } from "../../specs/guesses/index.js";
import { isLastStep } from "./last-steps.js";

export function isWorthLowering(project: Project, routine: RoutineNames, isStrict: boolean): boolean {
  const { names } = project;
  const { calls } = routine;
  return (
    routine.disposes ||
    (routine.cleansUp && mayEndInLoop(routine)) ||
    calls.some(
      (site) => names.mayKill(site.name) && !isLastStep(site.node) && project.kills.mayKillBy(site),
    ) ||
    calls.some(({ name }) => names.mayLend(name)) ||
    // The lock rules lower it anyway, and it is for this pass to say if that is over budget.
    calls.some((site) => names.mayBeLockMember(site.name) && bringsLock(project, site.node)) ||
    (calls.some((site) => mayGiveAt(site, names.mayAcquire)) && mayEndValuesIn(names, routine)) ||
    calls.some((site) => (isStrict ? mayGiveAt(site, names.mayAcquire) : mayOwe(project, site, false)))
  );
}

export function acquisitionsWorthFollowing(
  project: Project,
  graph: RoutineGraph,
  isStrict: boolean,
): Acquisition[] {
  const givers = graph.calls.filter((op) => mayGiveAt(op, project.names.mayAcquire));
  const endings = givers.length > 0 ? graph.ops.filter((op) => mayEnd(project, graph, op)) : [];
  const ended = feedersOf(
    graph,
    endings.flatMap(({ reads }) => reads.map(({ variable }) => variable)),
  );
  return givers.flatMap((op) => {
    if (isStrict || ended.has(op.to.variable) || project.names.mayBeLockMember(op.name))
      return project.acquisitions.by(op);
    const owed = mayOwe(project, op, op.context.guarded) ? project.acquisitions.by(op) : [];
    return owed.filter(({ resource, doubt }) => resource.leak === "always" && !doubt);
  });
}

/** Whether a call may leave the routine with a duty. `return open()` does not, unless a `finally` block drops it. */
function mayOwe({ names, acquisitions }: Project, site: CallSite, isGuarded: boolean): boolean {
  if (!mayGiveAt(site, names.mayOwe)) return false;
  const isPassedOn = !isGuarded && leavesByReturn(site.node);
  return (!isPassedOn || names.mayBeLockMember(site.name)) && acquisitions.mayOwe(site.node);
}

/** Whether an operation may release one of its operands, or arrange for that. */
function mayEnd(project: Project, graph: RoutineGraph, op: Op): boolean {
  const isEndingClosure = ({ variable: { closure } }: Slot): boolean =>
    closure !== undefined && (!hasBody(closure) || mayEndValuesIn(project.names, namesOf(closure)));
  if (op.kind === "dispose" || (op.kind === "spread" && op.awaited)) return true;
  return op.reads.some(isEndingClosure) || (op.kind === "call" && callMayEnd(project, graph, op));
}

function callMayEnd({ names, kills }: Project, graph: RoutineGraph, op: CallOp): boolean {
  if (
    guesses("freeing-name", op.name) ||
    guesses("closing-name", op.name) ||
    guesses("releaser-name", op.name)
  )
    return true;
  const isReleaser = op.callee?.variable.kind === "local" && !op.callee.variable.closure;
  if (isReleaser || op.context.finalizing || guesses("ending-name", op.name) || isGivenKiller(names, op.node))
    return true;
  // A method that starts listeners may have a name that kills, for what those do later.
  return names.mayKillAt(op.node, op.name) && (op.args.length > 0 || kills.killedBy(graph, op).length > 0);
}

function mayEndInLoop({ routine }: RoutineNames): boolean {
  return [...releasesIn(routine.getSourceFile()).keys()].some(
    (source) => ts.isForOfStatement(source) && routineOf(source) === routine,
  );
}
