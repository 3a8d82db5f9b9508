// The places in a file at which a lock is known to be taken.
import type ts from "typescript";
import { classOf, type LockRef } from "../frontend/locks/identity.js";
import { acquiredBy } from "../infer/locks/modes.js";
import { inLockRoutines, memberCallsIn } from "../infer/locks/survey.js";
import type { Project } from "../infer/project.js";
import type { CallNode } from "../ir/graph.js";

export interface Taking {
  readonly node: CallNode;
  readonly lock: LockRef;
}

export function takingsIn(project: Project, file: ts.SourceFile): Taking[] {
  return inLockRoutines(project, file, (routine) =>
    memberCallsIn(project, routine).flatMap((node) => {
      const lock = acquiredBy(project, node)?.lock;
      return lock ? { node, lock } : [];
    }),
  );
}

export function nameOfLock(lock: LockRef): string {
  return classOf(lock)?.name ?? lock.text;
}
