// Finds `await`, `yield` and blocking calls under a spin lock. It misses a blocking function that has no `@sleeps`
// tag and no body, and a spin lock whose guard is a parameter.
import ts from "typescript";
import { code, type Finding } from "../../base/finding.js";
import { isSameInstance } from "../../frontend/locks/paths.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { fileNames, routinesIn } from "../../frontend/outline/file-names.js";
import {
  describe,
  type FunctionNode,
  isAsync,
  isClosure,
  isGenerator,
  type Routine,
} from "../../frontend/syntax/nodes.js";
import { type CriticalPair, criticalPairsIn } from "../../infer/locks/critical-pairs.js";
import type { Hold } from "../../infer/locks/events.js";
import { allHoldsAt, holdsOverCallback, mayHoldLock } from "../../infer/locks/inherited.js";
import { guardGivenUp } from "../../infer/locks/steps.js";
import { isActiveCall, lockRoutines, unbound } from "../../infer/locks/survey.js";
import { type Timeline, timelineOf } from "../../infer/locks/timeline.js";
import type { Project } from "../../infer/project.js";
import { type Op, suspends } from "../../ir/graph.js";
import { findingAt, underLock } from "./story.js";

export function sleepsInAtomic(project: Project, file: ts.SourceFile): Finding[] {
  const hasLocks = lockRoutines(project, file).length > 0 || fileNames(file).tagged.length > 0;
  if (!project.names.has("spin") || !hasLocks) return [];
  const blocking = criticalPairsIn(project, file)
    .filter(blocksUnderSpinLock)
    .map((pair) => findingAt("blocks", pair, "blocks here", { call: code(describe(pair.event.node)) }));
  // A callback, or a function that requires the lock, need not call anything to sleep.
  const functions = routinesIn(file).flatMap((each) => each.functions);
  const routines = new Set<Routine>([...lockRoutines(project, file), ...functions.filter(canSuspend)]);
  const timelines = [...routines].flatMap((routine) =>
    mayHoldLock(project, routine) ? (timelineOf(project, routine) ?? []) : [],
  );
  return [
    ...blocking,
    ...timelines.flatMap((timeline) => [
      ...suspensionsIn(project, timeline),
      ...asyncCallbacksIn(project, timeline),
    ]),
  ];
}

function canSuspend(routine: FunctionNode): boolean {
  return isAsync(routine) || isGenerator(routine);
}

function isSpinning({ lock, isCertain, isBrief }: Hold): boolean {
  return lock.kind === "spin" && isCertain && !isBrief;
}

/** An awaited call is reported as an `await`. */
function blocksUnderSpinLock({ held, event, op }: CriticalPair): boolean {
  if (held.lock.kind !== "spin" || event.kind !== "sleep" || op.awaited) return false;
  return !event.lock || !isSameInstance(event.lock, held.lock);
}

function suspensionsIn(project: Project, timeline: Timeline): Finding[] {
  return timeline.graph.ops.filter(suspends).flatMap((op) => {
    const spinning = allHoldsAt(project, timeline, op).filter(isSpinning);
    const mayGiveUp = spinning.length > 0 && op.kind === "call" && isActiveCall(project, op.node);
    const givenUp = mayGiveUp ? guardGivenUp(project, timeline, op)?.node : undefined;
    const held = spinning.find(({ node }) => node !== givenUp);
    const keyword = op.kind === "yield" ? "yield" : "await";
    return held ? underLock("suspends", placeOf(op), held, "gives way here", { keyword }) : [];
  });
}

function placeOf(op: Op): ts.Node {
  if (ts.isForOfStatement(op.node)) return op.node.expression;
  return op.kind === "call" && ts.isAwaitExpression(op.node.parent) ? op.node.parent : op.node;
}

/** `spin.withLock(save)`, where `save` is written elsewhere and awaits. */
function asyncCallbacksIn(project: Project, timeline: Timeline): Finding[] {
  const calls = timeline.calls.filter(({ node }) => isActiveCall(project, node));
  return calls.flatMap((op) =>
    argumentsOf(op.node).flatMap((argument, index) => {
      const { target } = unbound(argument);
      const body = isClosure(target) ? undefined : project.callees.functionOf(target);
      const held =
        body && isAsync(body) ? holdsOverCallback(project, timeline, op, index)?.find(isSpinning) : undefined;
      if (!body || !held || !project.graphOf(body)?.ops.some(suspends)) return [];
      return underLock("callbackSuspends", argument, held, "gives way", { callback: code(describe(target)) });
    }),
  );
}
