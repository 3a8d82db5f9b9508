// A routine that unlocks a guardless lock before it has taken it is unlocking its caller's.
import { memo } from "../../base/memo.js";
import { lockAtCall, type LockRef } from "../../frontend/locks/identity.js";
import { instanceKey } from "../../frontend/locks/paths.js";
import type { Op } from "../../ir/graph.js";
import type { Project } from "../project.js";
import { acquiredBy } from "./modes.js";
import type { Timeline } from "./timeline.js";

export function isGivenBackBefore(project: Project, timeline: Timeline, lock: LockRef, op: Op): boolean {
  const key = instanceKey(lock);
  return key !== undefined && (givenBackAt(project, timeline).get(key) ?? Infinity) < op.first;
}

/** For each lock, the position of its first release, or infinity if it is taken before that. */
const givenBackAt = memo((project: Project, timeline: Timeline): Map<number | undefined, number> => {
  const positions = new Map<number | undefined, number>();
  for (const { node, name, first } of timeline.calls.toReversed()) {
    if (!project.names.mayBeLockMember(name)) continue;
    const [subject] = project.callees.of(node).contract.subjects("releases");
    const lock = subject ? lockAtCall(project, node, subject) : acquiredBy(project, node)?.lock;
    if (lock) positions.set(instanceKey(lock), subject ? first : Infinity);
  }
  return positions;
});
