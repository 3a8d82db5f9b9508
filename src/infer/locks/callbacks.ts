// How a call runs a function that it is given: when, and under which locks.
import type ts from "typescript";
import { timingOf } from "../../frontend/calls/timing.js";
import { argumentOf } from "../../frontend/locks/identity.js";
import { parametersOf } from "../../frontend/syntax/nodes.js";
import type { CallOp } from "../../ir/graph.js";
import type { Project } from "../project.js";
import { type Hold, holdOf, type Run } from "./events.js";
import { acquiredBy } from "./modes.js";
import { activeCallback, someBodyOf } from "./survey.js";

export interface Running {
  /** The locks that the call takes around it. */
  readonly holds: readonly Hold[];
  /** The call is not over until the callback is. */
  readonly isWaitedFor: boolean;
  /** The callback starts before the call returns. */
  readonly isSync: boolean;
  /** The guard whose lock is let go meanwhile. */
  readonly unlocks?: ts.Expression;
}

/** How the argument at `index` runs, or the callee for -1. `undefined` if it is a task of its own, or unknown. */
export function runningOf(project: Project, op: CallOp, index: number): Running | undefined {
  if (index < 0) return { holds: [], isWaitedFor: true, isSync: true };
  const callee = project.callees.of(op.node);
  switch (timingOf(op, callee, index)) {
    case "now": {
      const mode = acquiredBy(project, op.node);
      const [guard] = callee.contract.subjects("unlocks");
      return {
        holds: mode ? [holdOf(mode, op.node)] : takenByRetried(project, op, index),
        isWaitedFor: true,
        isSync: !project.returnsPromise(callee),
        unlocks: guard && argumentOf(op.node, guard),
      };
    }
    case "each":
      return { holds: [], isWaitedFor: ["map", "flatMap", "from"].includes(callee.name), isSync: true };
    case "executor":
      return { holds: [], isWaitedFor: false, isSync: true };
    case "fulfilled":
    case "rejected":
    case "settled":
      return { holds: [], isWaitedFor: true, isSync: false };
    case undefined:
      return inferredRunning(project, op, index);
    default:
      return undefined;
  }
}

/** What the first callback of `lockAll` takes through its context is held while the second runs. */
function takenByRetried(project: Project, { node }: CallOp, index: number): Hold[] {
  const [retried] = project.callees.of(node).contract.subjects("retries");
  const argument = retried && retried.index !== index ? argumentOf(node, retried) : undefined;
  const body = argument && activeCallback(project, argument);
  const events = body ? project.locks.eventsAt({ node, body, args: [] }) : [];
  return events.flatMap((event) =>
    event.kind === "take" && event.inContext ? holdOf(event, event.node) : [],
  );
}

function inferredRunning(project: Project, { node }: CallOp, index: number): Running | undefined {
  const body = someBodyOf(project, node);
  const parameter = body && parametersOf(body)[index];
  if (!body || !parameter) return undefined;
  const runs = project.locks
    .eventsOfCall(node)
    .filter((event): event is Run => event.kind === "run" && event.callback === parameter);
  if (runs.length === 0) return undefined;
  return {
    holds: runs.flatMap((run) => run.holds),
    isWaitedFor: runs.some((run) => run.isWaitedFor),
    isSync: runs.every((run) => run.isSync),
  };
}
