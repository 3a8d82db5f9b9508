// Every place at which something is done while a lock is held. The rules about locks pick from these.
import type ts from "typescript";
import type { CallOp } from "../lower/graph.js";
import { memo } from "../memo.js";
import type { Project } from "../project.js";
import type { Routine } from "../syntax.js";
import { bringsLock } from "./bringers.js";
import { gateOf } from "./conditions.js";
import { type Deed, type Hold, lastsUntil, takes } from "./deeds.js";
import { allHoldsAround, entryHolds, inLockHolders } from "./inherited.js";
import { stepsOf } from "./steps.js";

import { type Timeline, timelineOf } from "./timeline.js";

export interface Meeting {
  readonly op: Pick<CallOp, "node" | "awaited">;
  readonly held: Hold;
  readonly deed: Deed;
}

export const meetingsIn = memo((project, file: ts.SourceFile): readonly Meeting[] =>
  inLockHolders(project, file, "meetings", (routine) => meetingsInRoutine(project, routine)),
);

function meetingsInRoutine(project: Project, routine: Routine): Meeting[] {
  const timeline = timelineOf(project, routine);
  return timeline?.calls.flatMap((op) => meetingsAt(project, timeline, op)) ?? [];
}

function meetingsAt(project: Project, timeline: Timeline, op: CallOp): Meeting[] {
  const { graph } = timeline;
  const mayHold = timeline.mayHoldAt(op) || entryHolds(project, graph.routine).length > 0;
  if (!mayHold && !bringsLock(project, op.node)) return [];
  // Most calls under a lock do nothing about locks, and it then does not matter what is held.
  const steps = stepsOf(project, timeline, op).filter(
    ({ deed, isInline }) => !isInline && deed.kind !== "run",
  );
  const outer = steps.length > 0 ? allHoldsAround(project, timeline, op) : [];
  const call = { node: op.node, awaited: op.awaited };
  const meetings = steps.flatMap(({ deed, under }): Meeting[] => {
    if (deed.kind === "pair") return [{ op: call, held: deed.held, deed }];
    return [...outer, ...under]
      .filter((held) => lastsUntil(held, deed))
      .map((held) => ({ op: call, held, deed }));
  });
  if (meetings.length === 0 || !gateOf(project, op.node, graph.routine).asksLock) return meetings;
  // Code that asks whether a lock is held allows for its caller's locks, and not for its own.
  return meetings.filter(({ held, deed }) => !takes(deed) || graph.callAt(held.node));
}
