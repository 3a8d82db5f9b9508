// Checks `@requires` and `@excludes` at calls, and `@guardedBy` at accesses.
import type ts from "typescript";
import type { CallNode } from "../contracts/callees.js";
import { type Finding, spanOf } from "../finding.js";
import { code } from "../ownership/wording.js";
import type { Project } from "../project.js";
import { describe } from "../syntax.js";
import { unguardedAccesses } from "./guarded.js";
import { lockAtCall } from "./identity.js";
import { meetingsIn } from "./meetings.js";
import { isSameInstance } from "./paths.js";
import { findingAt } from "./story.js";
import { callsNamed, inLockRoutines } from "./survey.js";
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
  return meetingsIn(project, file).flatMap((meeting) => {
    const { held, deed } = meeting;
    if (deed.kind !== "exclude" || !deed.lock || !isSameInstance(held.lock, deed.lock)) return [];
    return findingAt("excluded", meeting, "must not be held here", { call: code(describe(deed.node)) });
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
