// Which routines are worth lowering, and which of their values are worth following. A value that nothing releases is
// not used after release and does not escape, so it matters only if it surely has to be released.
import ts from "typescript";
import { calleeExpression } from "../../frontend/calls/callees.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { feedersOf } from "../../frontend/lower/feeders.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { type CallSite, namesOf, type RoutineNames } from "../../frontend/outline/file-names.js";
import { isPlainlyBuiltIn } from "../../frontend/outline/keys.js";
import { keysGivenBy } from "../../frontend/outline/locals.js";
import { hasBody, isClosure, receiverOf, unwrap } from "../../frontend/syntax/nodes.js";
import type { Acquisition } from "../../infer/acquisitions.js";
import { bringsLock } from "../../infer/locks/holding-calls.js";
import type { Project } from "../../infer/project.js";
import type { CallOp, Op } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import { isGivenKiller, mayEndValuesIn } from "../../relevance/endings.js";
import { guesses } from "../../specs/guesses/index.js";
import { isLastStep } from "./last-steps.js";

export function isWorthLowering(project: Project, routine: RoutineNames): boolean {
  const { names } = project;
  const { calls } = routine;
  return (
    routine.disposes ||
    calls.some(
      (site) => names.mayKill(site.name) && !isLastStep(site.node) && project.kills.mayKillBy(site),
    ) ||
    calls.some(({ name }) => names.mayLend(name)) ||
    // The lock rules lower it anyway, and it is for this pass to say if that is over budget.
    calls.some((site) => names.mayBeLockMember(site.name) && bringsLock(project, site.node)) ||
    (calls.some((site) => mayGive(site, names.mayAcquire)) && mayEndValuesIn(names, routine)) ||
    calls.some((site) => mayOwe(project, site, false))
  );
}

export function acquisitionsWorthFollowing(project: Project, graph: RoutineGraph): Acquisition[] {
  const givers = graph.calls.filter((op) => mayGive(op, project.names.mayAcquire));
  const endings = givers.length > 0 ? graph.ops.filter((op) => mayEnd(project, graph, op)) : [];
  const ended = feedersOf(
    graph,
    endings.flatMap(({ reads }) => reads.map(({ variable }) => variable)),
  );
  return givers.flatMap((op) => {
    if (ended.has(op.to.variable) || project.names.mayBeLockMember(op.name))
      return project.acquisitions.by(op);
    const owed = mayOwe(project, op, op.context.guarded) ? project.acquisitions.by(op) : [];
    return owed.filter(({ resource, doubt }) => resource.leak === "always" && !doubt);
  });
}

/** What the callback of `map` returns, its caller gets. */
function mayGive({ node, name }: CallSite, matters: (name: string | undefined) => boolean): boolean {
  const callback = name === "map" ? argumentsOf(node).map(unwrap)[0] : undefined;
  if (!callback) return matters(name) && !isPlainlyBuiltIn(calleeExpression(node));
  return !isClosure(callback) || keysGivenBy(namesOf(callback)).some(matters);
}

/** Whether a call may leave the routine with a duty. `return open()` does not, unless a `finally` block drops it. */
function mayOwe({ names, acquisitions }: Project, site: CallSite, isGuarded: boolean): boolean {
  if (!mayGive(site, names.mayOwe)) return false;
  const holder = receiverOf(site.node);
  const isPassedOn = !isGuarded && (ts.isReturnStatement(holder) || ts.isArrowFunction(holder));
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
  const isReleaser = op.callee?.variable.kind === "local" && !op.callee.variable.closure;
  if (isReleaser || op.context.finalizing || guesses("ending-name", op.name) || isGivenKiller(names, op.node))
    return true;
  // A method that starts listeners may have a name that kills, for what those do later.
  return names.mayKillAt(op.node, op.name) && (op.args.length > 0 || kills.killedBy(graph, op).length > 0);
}
