// Finds misused condition waits, and swallowed back-off errors. It does not check what a loop around a wait tests.
import ts from "typescript";
import { append } from "../collections.js";
import type { CallNode } from "../contracts/callees.js";
import { type Finding, spanOf } from "../finding.js";
import { memo } from "../memo.js";
import { code } from "../ownership/wording.js";
import type { Project } from "../project.js";
import { declaredName, describe, hasBody, receiverOf, type Routine, routineOf, unwrap } from "../syntax.js";
import { contains } from "../tree.js";
import type { Deed } from "./deeds.js";
import { callAround } from "./guards.js";
import { swallowerOf } from "./handlers.js";
import { admitsMany, argumentOf } from "./identity.js";
import { contractOf } from "./inherited.js";
import { type Meeting, meetingsIn } from "./meetings.js";
import { isSameInstance } from "./paths.js";
import { referencesTo } from "./references.js";
import { declarationOf } from "./resolve.js";
import { stepsOf } from "./steps.js";
import { findingAt } from "./story.js";
import { callsNamed, inLockRoutines, lockRoutines, mayBackOff } from "./survey.js";
import { isLoop, timelineOf } from "./timeline.js";

export function invalidWaits(project: Project, file: ts.SourceFile): Finding[] {
  const routines = lockRoutines(project, file);
  return [
    ...inLockRoutines(project, file, (routine) =>
      callsNamed(routine, project.names.mayWaitOnLock).flatMap((call) => misuseOfWait(project, call)),
    ),
    ...waitsUnderSecondLock(project, file),
    ...withOuterRoutines(routines).flatMap((routine) => swallowedBackOffs(project, routine)),
  ];
}

function misuseOfWait(project: Project, call: CallNode): Finding[] {
  const { waits, outcome } = project.callees.of(call).contract.model;
  if (waits === undefined) return [];
  const holder = receiverOf(call);
  const isIgnored = outcome === true && (ts.isExpressionStatement(holder) || ts.isVoidExpression(holder));
  const kinds = [
    ...(isRepeated(project, call) ? [] : ["outsideLoop"]),
    ...(isIgnored ? ["outcomeIgnored"] : []),
  ];
  return kinds.map((kind) => ({
    kind,
    span: spanOf(call),
    label: "waits here",
    data: { call: code(describe(call)) },
  }));
}

function guardVariableOf(project: Project, call: CallNode): ts.Node | undefined {
  const [subject] = project.callees.of(call).contract.subjects("waits");
  const guard = subject && argumentOf(call, subject);
  return guard && declarationOf(project, unwrap(guard));
}

/** Whether a wait can be made again: by a loop, by recursion, or by the callers of a function that only waits. */
function isRepeated(project: Project, call: CallNode): boolean {
  if (isInLoop(call, guardVariableOf(project, call))) return true;
  const routine = routineOf(call);
  if (contractOf(project, routine).model.waits !== undefined || callsItself(project, routine)) return true;
  const references = referencesTo(project, routine);
  return references.length > 0 && references.every((reference) => isInLoop(reference));
}

const callsItself = memo((project, routine: Routine): boolean => {
  const name = hasBody(routine) ? declaredName(routine) : undefined;
  return callsNamed(routine, (other) => other === name).some(
    (call) => project.callees.of(call).body === routine,
  );
});

/** A loop over items that takes the lock anew for each does not wait again for the same condition. */
function isInLoop(node: ts.Node, guard?: ts.Node): boolean {
  const found = ts.findAncestor(node, (outer) => {
    if (hasBody(outer)) return callAround(outer) ? false : "quit";
    const isOverItems = ts.isForOfStatement(outer) || ts.isForInStatement(outer);
    return isLoop(outer) && !(isOverItems && guard && contains(outer, guard));
  });
  return found !== undefined;
}

function waitsUnderSecondLock(project: Project, file: ts.SourceFile): Finding[] {
  const byWait = new Map<Deed, Meeting[]>();
  for (const meeting of meetingsIn(project, file))
    if (meeting.deed.kind === "wait" && !admitsMany(meeting.held.lock)) append(byWait, meeting.deed, meeting);
  return [...byWait.values()].flatMap((meetings) => {
    const own = ownLockAmong(project, meetings);
    const second = meetings.find(({ held }) => held.node !== own?.held.node);
    return second ? findingAt("underSecondLock", second, "waits here") : [];
  });
}

/** Which of the locks that are held at a wait it gives up. Where that cannot be told, one is taken to be it. */
function ownLockAmong(project: Project, meetings: readonly Meeting[]): Meeting | undefined {
  const last = meetings.at(-1);
  if (!last) return undefined;
  const { op, deed } = last;
  const { lock } = deed;
  if (lock) {
    const same = meetings.find(({ held }) => isSameInstance(held.lock, lock));
    const isUnsure = ({ held }: Meeting): boolean =>
      (held.lock.root === undefined || lock.root === undefined) && held.lock.declaration === lock.declaration;
    return same ?? meetings.findLast(isUnsure);
  }
  // A guard that came in as an argument is not that of a lock which the function took itself.
  const guard = deed.node === op.node ? guardVariableOf(project, op.node) : undefined;
  const scope = guard && ts.isParameter(guard) ? guard.parent : undefined;
  const body = scope && hasBody(scope) ? scope.body : undefined;
  const candidates = meetings.filter(({ held }) => !body || !contains(body, held.node));
  return meetings.find(({ held }) => held.isOperand) ?? candidates.at(-1);
}

function swallowedBackOffs(project: Project, routine: Routine): Finding[] {
  const timeline = mayBackOff(project, routine) ? timelineOf(project, routine) : undefined;
  if (!timeline) return [];
  return timeline.calls.flatMap((op) => {
    const handler = swallowerOf(project, timeline, op);
    if (!handler || !stepsOf(project, timeline, op).some(({ deed }) => deed.kind === "backOff")) return [];
    return {
      kind: "backOffSwallowed",
      span: spanOf(handler),
      label: "swallowed here",
      data: { call: code(describe(op.node)) },
      related: [{ span: spanOf(op.node), label: "may back off here" }],
    };
  });
}

/** The handler may be in a routine that takes its locks only in callbacks. */
function withOuterRoutines(routines: readonly Routine[]): Routine[] {
  const all = new Set(routines);
  for (const routine of all) if (callAround(routine)) all.add(routineOf(routine));
  return [...all];
}
