// What each function does about locks, through any depth of calls and callbacks.
import type ts from "typescript";
import { Solver } from "../../base/solver.js";
import {
  classOf,
  inCaller,
  isSameClass,
  type LockRef,
  needsSubclass,
} from "../../frontend/locks/identity.js";
import { isSameInstance, startsAtParameter } from "../../frontend/locks/paths.js";
import { type Site, siteOfCall } from "../../frontend/locks/sites.js";
import type { FunctionNode } from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import type { CallNode, CallOp } from "../../ir/graph.js";
import type { Project } from "../project.js";
import { maySwitchOff, preconditionOf } from "./conditions.js";
import { canonical, inCommon, isSameSummary } from "./event-sets.js";
import { type Dependence, type Hold, lastsUntil, type LockEvent, type Mode, type Pair } from "./events.js";
import { isGivenBackBefore } from "./giving-back.js";
import { swallowerOf } from "./handlers.js";
import { underTests, unlessGivenAt } from "./pools.js";
import { type Step, stepsOf } from "./steps.js";
import { type Timeline, timelineOf } from "./timeline.js";

export class Locks {
  readonly #events = new Solver<FunctionNode, readonly LockEvent[]>({
    keyOf: (routine) => routine,
    initial: [],
    compute: (routine) => summarise(this.project, routine),
    isSame: isSameSummary,
  });

  constructor(readonly project: Project) {}

  eventsOf(routine: FunctionNode): readonly LockEvent[] {
    return this.#events.get(routine);
  }

  /** What every body that a call may reach does, in the caller's terms. */
  eventsOfCall(call: CallNode): LockEvent[] {
    const [first = [], ...others] = this.project.callees
      .targetsOf(call)
      .bodies.map((body) => this.eventsAt(siteOfCall(call, body)));
    return others.reduce(inCommon, first);
  }

  /** What a function does at one call, in the caller's terms. */
  eventsAt(site: Site): LockEvent[] {
    const { project } = this;
    const move = <T extends { lock?: LockRef }>(it: T): T =>
      it.lock ? { ...it, lock: inCaller(project, it.lock, site) } : it;
    const isOuter = (routine: ts.Node): boolean => routine !== site.body && contains(routine, site.node);
    return this.eventsOf(site.body)
      .filter((event) => !maySwitchOff(project, event.dependsOn ?? [], site))
      .flatMap((event) => unlessGivenAt(project, event, site))
      .map((event) => ({
        ...move(event),
        ...(event.kind === "run" && { holds: event.holds.map(move) }),
        ...(event.kind === "pair" && { held: move(event.held) }),
        // A closure's event may depend on a parameter of the routine around it.
        dependsOn: event.dependsOn?.filter(({ parameter }) => isOuter(parameter.parent)),
      }));
  }
}

function summarise(project: Project, routine: FunctionNode): LockEvent[] {
  const timeline = timelineOf(project, routine);
  if (!timeline) return [];
  return canonical(
    timeline.calls.flatMap((op) =>
      stepsOf(project, timeline, op).flatMap((step) => seenByCaller(project, timeline, op, step)),
    ),
  );
}

/** A step of one of a routine's calls, as events of the routine. */
function seenByCaller(project: Project, timeline: Timeline, op: CallOp, step: Step): LockEvent[] {
  const isWaitedFor = timeline.waitsFor(op);
  if (!isWaitedFor && !step.event.isSync) return [];
  const precondition = preconditionOf(project, op.node);
  const event = dependingOn(precondition.dependsOn, {
    ...step.event,
    isSync: step.event.isSync && !timeline.hasWaited(op),
  });
  const holds = (): Hold[] => [...timeline.around(op), ...step.under];
  switch (event.kind) {
    case "run": {
      const own = holds();
      const run = {
        ...event,
        holds: [...own, ...event.holds],
        isWaitedFor: event.isWaitedFor && isWaitedFor,
      };
      return [
        run.holds.length > 0
          ? dependingOn(conditionsOf(project, timeline, own), run)
          : { ...run, dependsOn: [] },
      ];
    }
    case "take": {
      const take = underTests(project, event, precondition.condition);
      if (!take || precondition.asksLock || isGivenBackBefore(project, timeline, event.lock, op)) return [];
      const pairs = holds()
        .filter(
          (held) =>
            isOpen(held, event) &&
            lastsUntil(held, step.event) &&
            !(precondition.comparesValues && isSameClass(held.lock, event.lock)),
        )
        .map((held) =>
          dependingOn<Pair>(conditionsOf(project, timeline, [held]), { ...take, kind: "pair", held }),
        );
      return [take, ...pairs];
    }
    case "pair":
      return !precondition.asksLock && isOpen(event.held, event) ? [event] : [];
    case "exclude":
      return precondition.asksLock ? [] : [event];
    case "wait":
      // A helper that is given a guard gives up that guard's lock.
      return [{ ...event, lock: event.lock ?? timeline.at(op).find(({ isOperand }) => isOperand)?.lock }];
    case "backOff":
      return swallowerOf(project, timeline, op) ? [] : [event];
    case "sleep":
      return [event];
  }
}

function dependingOn<T extends LockEvent>(dependences: readonly Dependence[], event: T): T {
  return { ...event, dependsOn: [...new Set([...dependences, ...(event.dependsOn ?? [])])] };
}

/** The parameters that decide whether a routine takes these locks. */
function conditionsOf(project: Project, { graph }: Timeline, holds: readonly Hold[]): Dependence[] {
  return holds.flatMap(({ node }) => (graph.callAt(node) ? preconditionOf(project, node).dependsOn : []));
}

/** Whether a caller's arguments can add to what is known about two locks: their classes, or that they are one. */
function isOpen(held: Hold, { lock }: Mode): boolean {
  if (![held.lock, lock].some(startsAtParameter) || isSameInstance(held.lock, lock)) return false;
  if (!classOf(held.lock) || !classOf(lock)) return true;
  return isSameClass(held.lock, lock) && !needsSubclass(lock);
}
