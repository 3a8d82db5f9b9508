// Checks `@requires` and `@excludes` at calls, and `@guardedBy` at accesses.
import type ts from "typescript";
import { code, type Finding, spanOf } from "../../base/finding.js";
import { lockAtCall } from "../../frontend/locks/identity.js";
import { isSameInstance } from "../../frontend/locks/paths.js";
import { describe } from "../../frontend/syntax/nodes.js";
import { criticalPairsIn } from "../../infer/locks/critical-pairs.js";
import { callsNamed, inLockRoutines } from "../../infer/locks/survey.js";
import type { Project } from "../../infer/project.js";
import type { CallNode } from "../../ir/graph.js";
import { unguardedAccesses } from "./guarded.js";
import { findingAt } from "./story.js";
import { verdictAt } from "./verdicts.js";

export function brokenRequirements(project: Project, file: ts.SourceFile): Finding[] {
  return [
    ...brokenExclusions(project, file),
    ...inLockRoutines(project, file, (routine) =>
      callsNamed(routine, project.names.mayRequireLock).flatMap((call) => unmetRequirements(project, call)),
    ),
    ...unguardedAccesses(project, file),
  ];
}

function brokenExclusions(project: Project, file: ts.SourceFile): Finding[] {
  return criticalPairsIn(project, file).flatMap((pair) => {
    const { held, event } = pair;
    if (event.kind !== "exclude" || !event.lock || !isSameInstance(held.lock, event.lock)) return [];
    return findingAt("excluded", pair, "must not be held here", { call: code(describe(event.node)) });
  });
}

function unmetRequirements(project: Project, call: CallNode): Finding[] {
  const { contract } = project.callees.of(call);
  return contract.subjects("requires").flatMap((subject) => {
    const lock = lockAtCall(project, call, subject);
    if (!lock || verdictAt(project, call, { lock, isIndirect: subject.keys.length > 1 }) !== "free")
      return [];
    const data = { call: code(describe(call)), lock: code(lock.text) };
    return { kind: "required", span: spanOf(call), label: "called here", data };
  });
}
