// Every place at which something is done while a lock is held. The rules about locks pick from these.
import type ts from "typescript";
import { memo } from "../../base/memo.js";
import type { Routine } from "../../frontend/syntax/nodes.js";
import type { CallOp } from "../../ir/graph.js";
import type { Project } from "../project.js";
import { preconditionOf } from "./conditions.js";
import { type Hold, lastsUntil, type LockEvent, takes } from "./events.js";
import { bringsLock } from "./holding-calls.js";
import { allHoldsAround, entryHolds, inLockHolders } from "./inherited.js";
import { stepsOf } from "./steps.js";
import { type Timeline, timelineOf } from "./timeline.js";

export interface CriticalPair {
  readonly op: Pick<CallOp, "node" | "awaited">;
  readonly held: Hold;
  readonly event: LockEvent;
}

export const criticalPairsIn = memo((project: Project, file: ts.SourceFile): readonly CriticalPair[] =>
  inLockHolders(project, file, (routine) => criticalPairsInRoutine(project, routine)),
);

function criticalPairsInRoutine(project: Project, routine: Routine): CriticalPair[] {
  const timeline = timelineOf(project, routine);
  return timeline?.calls.flatMap((op) => criticalPairsAt(project, timeline, op)) ?? [];
}

function criticalPairsAt(project: Project, timeline: Timeline, op: CallOp): CriticalPair[] {
  const { graph } = timeline;
  const mayHold = timeline.mayHoldAt(op) || entryHolds(project, graph.routine).length > 0;
  if (!mayHold && !bringsLock(project, op.node)) return [];
  // Most calls under a lock do nothing about locks, and it then does not matter what is held.
  const steps = stepsOf(project, timeline, op).filter(
    ({ event, isInline }) => !isInline && event.kind !== "run" && !event.unlessGiven?.length,
  );
  const outer = steps.length > 0 ? allHoldsAround(project, timeline, op) : [];
  const call = { node: op.node, awaited: op.awaited };
  const pairs = steps.flatMap(({ event, under }): CriticalPair[] => {
    if (event.kind === "pair") return [{ op: call, held: event.held, event }];
    return [...outer, ...under]
      .filter((held) => lastsUntil(held, event))
      .map((held) => ({ op: call, held, event }));
  });
  if (pairs.length === 0 || !preconditionOf(project, op.node).asksLock) return pairs;
  // Code that asks whether a lock is held allows for its caller's locks, and not for its own.
  return pairs.filter(({ held, event }) => !takes(event) || graph.callAt(held.node));
}
