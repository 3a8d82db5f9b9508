// What each function does about locks, through any depth of calls and callbacks.
import type ts from "typescript";
import type { CallOp } from "../lower/graph.js";
import type { Project } from "../project.js";
import { Solver } from "../summaries/solver.js";
import type { FunctionNode } from "../syntax.js";
import { contains } from "../tree.js";
import { gateOf, maySwitchOff } from "./conditions.js";
import { canonical, isSameSummary } from "./deed-sets.js";
import { type Deed, type Dependence, type Hold, lastsUntil, type Pair } from "./deeds.js";
import { isGivenBackBefore } from "./giving-back.js";
import { swallowerOf } from "./handlers.js";
import { classOf, inCaller, isSameClass, type LockRef, needsSubclass } from "./identity.js";
import { isSameInstance, startsAtParameter } from "./paths.js";
import type { Site } from "./resolve.js";
import { type Step, stepsOf } from "./steps.js";
import { type Timeline, timelineOf } from "./timeline.js";

export class Locks {
  readonly #deeds = new Solver<FunctionNode, readonly Deed[]>({
    keyOf: (routine) => routine,
    initial: [],
    compute: (routine) => summarise(this.project, routine),
    isSame: isSameSummary,
    keepsakeOf: (routine) => this.project.memory.keepsake("deeds", routine),
  });

  constructor(readonly project: Project) {}

  deedsOf(routine: FunctionNode): readonly Deed[] {
    return this.#deeds.get(routine);
  }

  /** What a function does at one call, in the caller's terms. */
  deedsAt(site: Site): Deed[] {
    const { project } = this;
    const move = <T extends { lock?: LockRef }>(it: T): T =>
      it.lock ? { ...it, lock: inCaller(project, it.lock, site) } : it;
    const isOuter = (routine: ts.Node): boolean => routine !== site.body && contains(routine, site.node);
    return this.deedsOf(site.body)
      .filter((deed) => !maySwitchOff(project, deed.dependsOn ?? [], site))
      .map((deed) => ({
        ...move(deed),
        ...(deed.kind === "run" && { holds: deed.holds.map(move) }),
        ...(deed.kind === "pair" && { held: move(deed.held) }),
        // A closure's deed may depend on a parameter of the routine around it.
        dependsOn: deed.dependsOn?.filter(({ parameter }) => isOuter(parameter.parent)),
      }));
  }
}

function summarise(project: Project, routine: FunctionNode): Deed[] {
  const timeline = timelineOf(project, routine);
  if (!timeline) return [];
  return canonical(
    timeline.calls.flatMap((op) =>
      stepsOf(project, timeline, op).flatMap((step) => seenByCaller(project, timeline, op, step)),
    ),
  );
}

/** A step of one of a routine's calls, as deeds of the routine. */
function seenByCaller(project: Project, timeline: Timeline, op: CallOp, step: Step): Deed[] {
  const isWaitedFor = timeline.waitsFor(op);
  if (!isWaitedFor && !step.deed.isSync) return [];
  const gate = gateOf(project, op.node, timeline.graph.routine);
  const deed = dependingOn(gate.dependsOn, {
    ...step.deed,
    isSync: step.deed.isSync && !timeline.hasWaited(op),
  });
  const holds = (): Hold[] => [...timeline.around(op), ...step.under];
  switch (deed.kind) {
    case "run": {
      const own = holds();
      const run = { ...deed, holds: [...own, ...deed.holds], isWaitedFor: deed.isWaitedFor && isWaitedFor };
      return [
        run.holds.length > 0
          ? dependingOn(conditionsOf(project, timeline, own), run)
          : { ...run, dependsOn: [] },
      ];
    }
    case "take": {
      if (gate.asksLock || isGivenBackBefore(project, timeline, deed.lock, op)) return [];
      const pairs = holds()
        .filter(
          (held) =>
            lastsUntil(held, step.deed) && !(gate.comparesValues && isSameClass(held.lock, deed.lock)),
        )
        .map((held) =>
          dependingOn<Pair>(conditionsOf(project, timeline, [held]), { ...deed, kind: "pair", held }),
        );
      return [deed, ...pairs.filter(isOpen)];
    }
    case "pair":
      return !gate.asksLock && isOpen(deed) ? [deed] : [];
    case "exclude":
      return gate.asksLock ? [] : [deed];
    case "wait":
      // A helper that is given a guard gives up that guard's lock.
      return [{ ...deed, lock: deed.lock ?? timeline.at(op).find(({ isOperand }) => isOperand)?.lock }];
    case "backOff":
      return swallowerOf(project, timeline, op) ? [] : [deed];
    case "sleep":
      return [deed];
  }
}

function dependingOn<T extends Deed>(dependences: readonly Dependence[], deed: T): T {
  return { ...deed, dependsOn: [...new Set([...dependences, ...(deed.dependsOn ?? [])])] };
}

/** The parameters that decide whether a routine takes these locks. */
function conditionsOf(project: Project, { graph }: Timeline, holds: readonly Hold[]): Dependence[] {
  return holds.flatMap(({ node }) =>
    graph.callAt(node) ? gateOf(project, node, graph.routine).dependsOn : [],
  );
}

/** Whether a caller's arguments can add to what is known about two locks: their classes, or that they are one. */
function isOpen({ held, lock }: Pair): boolean {
  if (![held.lock, lock].some(startsAtParameter) || isSameInstance(held.lock, lock)) return false;
  if (!classOf(held.lock) || !classOf(lock)) return true;
  return isSameClass(held.lock, lock) && !needsSubclass(lock);
}
