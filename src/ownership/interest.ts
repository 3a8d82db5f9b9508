// Which routines are worth lowering, and which of their values are worth following. A value that nothing releases is
// not used after release and does not escape, so it matters only if it surely has to be released.
import ts from "typescript";
import { calleeExpression } from "../contracts/callees.js";
import { soundsLikeEnding } from "../contracts/resources.js";
import { bringsLock } from "../locks/bringers.js";
import { argumentsOf } from "../lower/accesses.js";
import { feedersOf } from "../lower/feeders.js";
import type { CallOp, Op } from "../lower/graph.js";
import type { RoutineGraph } from "../lower/routine-graph.js";
import type { Slot } from "../lower/slots.js";
import { isGivenKiller, mayEndValuesIn } from "../names/endings.js";
import { type CallSite, namesOf, type RoutineNames } from "../names/file-names.js";
import { isPlainlyBuiltIn } from "../names/keys.js";
import { keysGivenBy } from "../names/locals.js";
import type { Project } from "../project.js";
import type { Acquisition } from "../summaries/acquisitions.js";
import { hasBody, isClosure, receiverOf, unwrap } from "../syntax.js";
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
  if (isReleaser || op.context.finalizing || soundsLikeEnding(op.name ?? "") || isGivenKiller(names, op.node))
    return true;
  // A method that starts listeners may have a name that kills, for what those do later.
  return names.mayKillAt(op.node, op.name) && (op.args.length > 0 || kills.killedBy(graph, op).length > 0);
}
