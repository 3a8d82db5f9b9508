// The locks that are taken and held on one line, in sentences.
import { code, lineOfNode, whereIs } from "../base/finding.js";
import { unfollowedCallsIn } from "../checks/locks/unfollowed.js";
import { nameOfLock, takingsIn } from "../coverage/locks.js";
import { reasonForContract } from "../coverage/reasons.js";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import { describe, routineOf } from "../frontend/syntax/nodes.js";
import { takes } from "../infer/locks/events.js";
import { allHoldsAt, mayHoldLock } from "../infer/locks/inherited.js";
import { timelineOf } from "../infer/locks/timeline.js";
import type { Project } from "../infer/project.js";
import type { LockKind } from "../specs/model.js";
import type { Line, Paragraph } from "./line.js";

const MEANINGS: Partial<Record<LockKind, string>> = {
  pool: "It is a pool, so it is left out of the lock order.",
  counting: "It lets several tasks in, so it may be taken again, and is left out of the lock order.",
};

export function locksOn(project: Project, graph: RoutineGraph, line: Line): Paragraph[] {
  return [
    ...heldOn(project, graph, line),
    ...takenOn(project, graph, line),
    ...reachedOn(project, graph, line),
  ];
}

function heldOn(project: Project, { routine, ops, calls }: RoutineGraph, line: Line): Paragraph[] {
  const timeline = mayHoldLock(project, routine) ? timelineOf(project, routine) : undefined;
  const first = ops.find(({ node, kind }) => kind !== "dispose" && line.has(node));
  if (!timeline || !first) return [];
  // What is held is known at calls, so a line without one goes by the next.
  const op = calls.find((call) => call.first >= first.first && call.context.scope === first.context.scope);
  const lost = unfollowedCallsIn(project, line.file).filter(({ node }) => line.has(node));
  return allHoldsAt(project, timeline, op ?? first).map((hold) => ({
    subject: `${code(hold.lock.text)} is ${hold.isCertain ? "" : "perhaps "}held, since line ${lineOfNode(hold.node)}.`,
    facts: [
      ...(hold.isCertain ? [] : ["Other code may have released it, so nothing is reported about it."]),
      ...(hold.isCertain && !hold.onEveryPath ? ["It is held on some paths only."] : []),
      ...lost
        .filter(({ held }) => held.node === hold.node)
        .map(
          ({ lostAt, node }) =>
            `${code(describe(lostAt))} ${whereIs(lostAt, node)} cannot be followed, and may take more locks.`,
        ),
    ],
  }));
}

function takenOn(project: Project, { routine }: RoutineGraph, line: Line): Paragraph[] {
  return takingsIn(project, line.file)
    .filter(({ node }) => line.has(node) && routineOf(node) === routine)
    .map(({ node, lock }) => ({
      subject: `${code(lock.text)} is taken. In the lock order it is ${code(nameOfLock(lock))}.`,
      facts: [
        `It is a lock because ${reasonForContract(project, node).reason}.`,
        ...(lock.place
          ? []
          : ["Which object it is cannot be told, so it is never taken for one that is held."]),
        ...[MEANINGS[lock.kind] ?? []].flat(),
      ],
    }));
}

function reachedOn(project: Project, { calls }: RoutineGraph, line: Line): Paragraph[] {
  return calls.flatMap(({ node }) => {
    const callee = line.has(node) ? project.callees.of(node) : undefined;
    const events = callee?.body && !callee.contract.model.acquires ? project.locks.eventsOf(callee.body) : [];
    const facts = events
      .filter(takes)
      .map(({ lock, node: at }) => `It takes ${code(nameOfLock(lock))} ${whereIs(at, node)}.`);
    return facts.length > 0
      ? { subject: `${code(describe(node))} leads to locks.`, facts: [...new Set(facts)] }
      : [];
  });
}
