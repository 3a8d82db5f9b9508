// The guards that a routine has to follow: those that it takes, and one that it is given as a callback.
import ts from "typescript";
import type { Origin } from "../../engine/origin.js";
import { receiverExpression } from "../../frontend/calls/callees.js";
import { isPromiseMethod } from "../../frontend/calls/timing.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { nameOfCall } from "../../frontend/outline/file-names.js";
import {
  CALL,
  isClosure,
  parametersOf,
  type Routine,
  routineOf,
  unwrap,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import type { CallNode } from "../../ir/graph.js";
import { guesses } from "../../specs/guesses/index.js";
import type { Resource } from "../../specs/resource.js";
import type { Project } from "../project.js";
import type { Mode } from "./events.js";
import { acquiredBy, guardReturnedBy } from "./modes.js";
import { isActiveCall } from "./survey.js";

export interface Guard {
  readonly origin: Origin;
  readonly mode: Mode;
  /** The call that takes the lock. */
  readonly node: ts.Node;
  /** The caller unlocks it, once the routine's promise has settled. */
  readonly isLent?: boolean;
}

export function guardsIn(project: Project, graph: RoutineGraph): Guard[] {
  const taken = graph.calls.flatMap((op) => {
    const mode = mayGiveGuard(project, op.node) ? guardReturnedBy(project, op.node) : undefined;
    const [origin] = mode ? project.acquisitions.by(op) : [];
    return origin && mode ? { origin, mode, node: op.node } : [];
  });
  const given = givenGuard(project, graph);
  return given ? [given, ...taken] : taken;
}

export function mayGiveGuard({ names }: Project, call: CallNode): boolean {
  const name = nameOfCall(call);
  return names.mayGiveGuard(name) && names.mayAcquire(name);
}

/** The call at which a function is written, as an argument or, with the index -1, as the callee. */
export function callAround(routine: Routine): { call: CallNode; index: number } | undefined {
  const written = isClosure(routine) ? withWrappers(routine) : undefined;
  const call = written?.parent;
  if (!call || !(ts.isCallExpression(call) || ts.isNewExpression(call))) return undefined;
  return { call, index: call.arguments?.indexOf(written as ts.Expression) ?? -1 };
}

/** For the callback of `lock.acquire().then(…)`, the call that takes the lock. */
export function acquisitionBefore(project: Project, routine: Routine): CallNode | undefined {
  const around = callAround(routine);
  const receiver =
    around?.index === 0 && nameOfCall(around.call) === "then" && receiverExpression(around.call);
  const taking = receiver ? unwrap(receiver) : undefined;
  if (!around || !taking || !ts.isCallExpression(taking) || !mayGiveGuard(project, taking)) return undefined;
  return isPromiseMethod(project.callees.of(around.call)) ? taking : undefined;
}

/** Whether releasing a resource is called unlocking, or ends a transaction. */
export function isGuardLike(resource: Resource | undefined): resource is Resource {
  if (resource?.terms.commit) return true;
  return resource?.release.some((key) => key === CALL || guesses("guard-method", key)) ?? false;
}

function givenGuard(project: Project, graph: RoutineGraph): Guard | undefined {
  const [parameter] = parametersOf(graph.routine);
  const around = callAround(graph.routine);
  if (!parameter || !around) return undefined;
  const { slot } = graph.variable(parameter);
  const taking = acquisitionBefore(project, graph.routine);
  if (taking) {
    const op = project.graphOf(routineOf(taking))?.callAt(taking);
    const [made] = op ? project.acquisitions.by(op) : [];
    const mode = guardReturnedBy(project, taking);
    // The first key of a slot below the promise stands for its settling.
    const slots = made?.slots.slice(0, 1).map(({ keys }) => slot.descend(keys.slice(1))) ?? [];
    return (
      made && mode && { origin: { slots, resource: made.resource, status: "owned" }, mode, node: taking }
    );
  }
  const mode = isActiveCall(project, around.call) ? acquiredBy(project, around.call) : undefined;
  const resource = mode && project.resources.of(project.types.of(parameter));
  if (!mode || !isGuardLike(resource)) return undefined;
  return { origin: { slots: [slot], resource, status: "owned" }, mode, node: around.call, isLent: true };
}
