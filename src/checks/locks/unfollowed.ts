// The calls that are waited for under a lock, and that lead to code which cannot be seen. It may take locks.
import ts from "typescript";
import { withinBudget } from "../../base/budget.js";
import { perContext } from "../../base/memo.js";
import { Solver } from "../../base/solver.js";
import { calleeExpression } from "../../frontend/calls/callees.js";
import { NO_CONTRACT } from "../../frontend/contracts/contract.js";
import { packageOf } from "../../frontend/contracts/model-index.js";
import { declarationNamed } from "../../frontend/locks/resolve.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { namesOf, routinesIn } from "../../frontend/outline/file-names.js";
import { type FunctionNode, isClosure, type Routine, unwrap } from "../../frontend/syntax/nodes.js";
import { mayBeWaitedFor } from "../../frontend/syntax/promises.js";
import type { Hold } from "../../infer/locks/events.js";
import { callAround } from "../../infer/locks/guards.js";
import { allHoldsAround, holdsOverCallback, mayHoldLock } from "../../infer/locks/inherited.js";
import { isActive, isOpenParameter, unbound } from "../../infer/locks/survey.js";
import { type Timeline, timelineOf } from "../../infer/locks/timeline.js";
import type { Project } from "../../infer/project.js";
import type { CallNode, CallOp } from "../../ir/graph.js";

export interface UnfollowedCall {
  /** The call that is made under the lock. */
  readonly node: CallNode;
  readonly held: Hold;
  /** The call that has no body to read: `node`, or one that it leads to. Or `node` runs a callback that has none. */
  readonly lostAt: CallNode;
}

export function unfollowedCallsIn(project: Project, file: ts.SourceFile): UnfollowedCall[] {
  return routinesIn(file).flatMap(({ routine }) => withinBudget(() => unfollowedIn(project, routine)) ?? []);
}

function unfollowedIn(project: Project, routine: Routine): UnfollowedCall[] {
  const timeline = mayHoldLock(project, routine) ? timelineOf(project, routine) : undefined;
  if (!timeline) return [];
  return timeline.graph.calls.flatMap((op) => {
    const held = allHoldsAround(project, timeline, op).find(isLasting);
    const lostAt = held && lossAt(project, op.node);
    return held && lostAt ? { node: op.node, held, lostAt } : unfollowedCallbacks(project, timeline, op);
  });
}

function isLasting({ isCertain, isBrief }: Hold): boolean {
  return isCertain && !isBrief;
}

/** The functions that a call is given by name, and runs under a lock. One that is written in place is a routine. */
function unfollowedCallbacks(project: Project, timeline: Timeline, op: CallOp): UnfollowedCall[] {
  return argumentsOf(op.node).flatMap((argument, index) => {
    const given = unwrap(argument);
    const isParameter = ts.isIdentifier(given) && isOpenParameter(declarationNamed(project, given));
    if (isClosure(given) || isParameter) return [];
    const held = holdsOverCallback(project, timeline, op, index)?.find(isLasting);
    const body = held && project.callees.functionOf(unbound(given).target);
    const lostAt = body ? losses(project).get(body) : op.node;
    return held && lostAt ? { node: op.node, held, lostAt } : [];
  });
}

/** A library is taken to know nothing of the program's locks, and a parameter is followed from the callers. */
function lossAt(project: Project, call: CallNode): CallNode | undefined {
  if (ts.isNewExpression(call) || !mayBeWaitedFor(call)) return undefined;
  const callee = project.callees.of(call);
  if (callee.contract !== NO_CONTRACT || callee.standard !== undefined) return undefined;
  const { bodies, isOpen } = project.callees.targetsOf(call);
  const isUntyped = (project.types.roughly(calleeExpression(call)).flags & ts.TypeFlags.Any) !== 0;
  if (!isUntyped && !project.returnsPromise(callee)) return undefined;
  if (isOpen) return isParameterOrLibrary(project, call) ? undefined : call;
  // Of several implementations, only what all of them do is followed.
  if (bodies.length > 1 && bodies.some((body) => isActive(project, body))) return call;
  return bodies.map((body) => losses(project).get(body)).find(Boolean);
}

function isParameterOrLibrary(project: Project, call: CallNode): boolean {
  const name = calleeExpression(call);
  const variable = ts.isIdentifier(name) ? declarationNamed(project, name) : undefined;
  const home = project.callees.of(call).overloads.declaration?.getSourceFile();
  return (
    isOpenParameter(variable) ||
    (home !== undefined && packageOf(home) !== undefined && home.isDeclarationFile)
  );
}

const losses = perContext(
  (project: Project): Solver<FunctionNode, CallNode | undefined> =>
    new Solver<FunctionNode, CallNode | undefined>({
      keyOf: (routine) => routine,
      initial: undefined,
      isSame: (a, b) => !a === !b,
      compute: (routine) => {
        const { calls, functions } = namesOf(routine);
        const callbacks = functions.filter((inner) => mayBeWaitedFor(callAround(inner)?.call ?? inner));
        return [
          ...calls.map(({ node }) => lossAt(project, node)),
          ...callbacks.map((inner) => losses(project).get(inner)),
        ].find(Boolean);
      },
    }),
);
