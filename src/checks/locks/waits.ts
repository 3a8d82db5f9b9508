// Finds misused condition waits, and swallowed back-off errors. It does not check what a loop around a wait tests.
import ts from "typescript";
import { append } from "../../base/collections.js";
import { code, type Finding, spanOf } from "../../base/finding.js";
import { memo } from "../../base/memo.js";
import { admitsMany, argumentOf } from "../../frontend/locks/identity.js";
import { isSameInstance } from "../../frontend/locks/paths.js";
import { declarationNamed } from "../../frontend/locks/resolve.js";
import {
  declaredName,
  describe,
  hasBody,
  receiverOf,
  type Routine,
  routineOf,
  unwrap,
} from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import { type CriticalPair, criticalPairsIn } from "../../infer/locks/critical-pairs.js";
import type { LockEvent } from "../../infer/locks/events.js";
import { callAround } from "../../infer/locks/guards.js";
import { swallowerOf } from "../../infer/locks/handlers.js";
import { contractOf } from "../../infer/locks/inherited.js";
import { stepsOf } from "../../infer/locks/steps.js";
import { callsNamed, inLockRoutines, lockRoutines, mayBackOff } from "../../infer/locks/survey.js";
import { isLoop, timelineOf } from "../../infer/locks/timeline.js";
import type { Project } from "../../infer/project.js";
import type { CallNode } from "../../ir/graph.js";
import { referencesTo } from "./references.js";
import { findingAt } from "./story.js";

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
  return guard && declarationNamed(project, unwrap(guard));
}

/** Whether a wait can be made again: by a loop, by recursion, or by the callers of a function that only waits. */
function isRepeated(project: Project, call: CallNode): boolean {
  if (isInLoop(call, guardVariableOf(project, call))) return true;
  const routine = routineOf(call);
  if (contractOf(project, routine).model.waits !== undefined || callsItself(project, routine)) return true;
  const references = referencesTo(project, routine);
  return references.length > 0 && references.every((reference) => isInLoop(reference));
}

const callsItself = memo((project: Project, routine: Routine): boolean => {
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
  const byWait = new Map<LockEvent, CriticalPair[]>();
  for (const pair of criticalPairsIn(project, file))
    if (pair.event.kind === "wait" && !admitsMany(pair.held.lock)) append(byWait, pair.event, pair);
  return [...byWait.values()].flatMap((pairs) => {
    const own = ownLockAmong(project, pairs);
    const second = pairs.find(({ held }) => held.node !== own?.held.node);
    return second ? findingAt("underSecondLock", second, "waits here") : [];
  });
}

/** Which of the locks that are held at a wait it gives up. Where that cannot be told, one is taken to be it. */
function ownLockAmong(project: Project, pairs: readonly CriticalPair[]): CriticalPair | undefined {
  const last = pairs.at(-1);
  if (!last) return undefined;
  const { op, event } = last;
  const { lock } = event;
  if (lock) {
    const same = pairs.find(({ held }) => isSameInstance(held.lock, lock));
    const isUnsure = ({ held }: CriticalPair): boolean =>
      (!held.lock.place || !lock.place) && held.lock.declaration === lock.declaration;
    return same ?? pairs.findLast(isUnsure);
  }
  // A guard that came in as an argument is not that of a lock which the function took itself.
  const guard = event.node === op.node ? guardVariableOf(project, op.node) : undefined;
  const scope = guard && ts.isParameter(guard) ? guard.parent : undefined;
  const body = scope && hasBody(scope) ? scope.body : undefined;
  const candidates = pairs.filter(({ held }) => !body || !contains(body, held.node));
  return pairs.find(({ held }) => held.isOperand) ?? candidates.at(-1);
}

function swallowedBackOffs(project: Project, routine: Routine): Finding[] {
  const timeline = mayBackOff(project, routine) ? timelineOf(project, routine) : undefined;
  if (!timeline) return [];
  return timeline.calls.flatMap((op) => {
    const handler = swallowerOf(project, timeline, op);
    if (!handler || !stepsOf(project, timeline, op).some(({ event }) => event.kind === "backOff")) return [];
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
