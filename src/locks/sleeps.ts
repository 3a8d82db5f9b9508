// Finds `await`, `yield` and blocking calls under a spin lock. It misses a blocking function that has no `@sleeps`
// tag and no body, and a spin lock whose guard is a parameter.
import ts from "typescript";
import type { Finding } from "../finding.js";
import { argumentsOf } from "../lower/accesses.js";
import { type Op, suspends } from "../lower/graph.js";
import { fileNames, routinesIn } from "../names/file-names.js";
import { code } from "../ownership/wording.js";
import type { Project } from "../project.js";
import { describe, type FunctionNode, isAsync, isClosure, isGenerator, type Routine } from "../syntax.js";
import type { Hold } from "./deeds.js";
import { allHoldsAt, holdsOverCallback, mayHoldLock } from "./inherited.js";
import { type Meeting, meetingsIn } from "./meetings.js";
import { isSameInstance } from "./paths.js";
import { guardGivenUp } from "./steps.js";
import { findingAt, underLock } from "./story.js";
import { isActiveCall, lockRoutines, unbound } from "./survey.js";
import { type Timeline, timelineOf } from "./timeline.js";

export function sleepsInAtomic(project: Project, file: ts.SourceFile): Finding[] {
  const hasLocks = lockRoutines(project, file).length > 0 || fileNames(file).tagged.length > 0;
  if (!project.names.has("spin") || !hasLocks) return [];
  const blocking = meetingsIn(project, file)
    .filter(blocksUnderSpinLock)
    .map((meeting) =>
      findingAt("blocks", meeting, "blocks here", { call: code(describe(meeting.deed.node)) }),
    );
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
function blocksUnderSpinLock({ held, deed, op }: Meeting): boolean {
  if (held.lock.kind !== "spin" || deed.kind !== "sleep" || op.awaited) return false;
  return !deed.lock || !isSameInstance(deed.lock, held.lock);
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
