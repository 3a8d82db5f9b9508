// Finds state that is read before an `await` and written after it, where a lock or a resource shows that this matters.
// It misses a read and a write in different rounds of a loop, and state that is reached under two unrelated names.
import ts from "typescript";
import { withinBudget } from "../../base/budget.js";
import { code, type Finding, type RelatedPlace, spanOf, whereIs } from "../../base/finding.js";
import { isSameClass } from "../../frontend/locks/identity.js";
import { isSameInstance } from "../../frontend/locks/paths.js";
import { questionsIn } from "../../frontend/locks/state-uses.js";
import { routinesIn } from "../../frontend/outline/file-names.js";
import { isInTests } from "../../frontend/outline/tests.js";
import { conditionOf, literalOf } from "../../frontend/syntax/conditions.js";
import { describe, hasBody, isAsync, type Routine, routineOf, unwrap } from "../../frontend/syntax/nodes.js";
import { findOwn, isSameCode } from "../../frontend/syntax/tree.js";
import type { Hold } from "../../infer/locks/events.js";
import { inLockHolders } from "../../infer/locks/inherited.js";
import { guardGivenUp } from "../../infer/locks/steps.js";
import { timelineOf } from "../../infer/locks/timeline.js";
import type { Project } from "../../infer/project.js";
import { type Access, readAt } from "./accesses.js";
import { sees } from "./accessors.js";
import { resourceLostBy } from "./lazy-resources.js";
import { isMutual, lockedChangeOf, lockSetAt } from "./lock-sets.js";
import { mayOverlap } from "./overlap.js";
import { exitAt, isContinuation, type Task, taskOf } from "./tasks.js";
import { staleUpdatesIn, type Update } from "./updates.js";

/** Why an update matters. */
interface Evidence {
  readonly kind: "separateHolds" | "partlyLocked" | "unlocked" | "acquiredTwice";
  readonly data: Record<string, string>;
  readonly related?: RelatedPlace;
}

export function awaitRaces(project: Project, file: ts.SourceFile): Finding[] {
  if (isInTests(file)) return [];
  const tasks = new Set(
    routinesIn(file).flatMap(({ routine }) => withinBudget(() => taskRunBy(project, routine)) ?? []),
  );
  const holdsLocks = tasks.size > 0 && inLockHolders(project, file, (routine) => [routine]).length > 0;
  const findingsIn = (task: Task): Finding[] =>
    staleUpdatesIn(project, task, holdsLocks).flatMap((update) => raceIn(project, task, update) ?? []);
  return [...tasks].flatMap((task) => withinBudget(() => findingsIn(task)) ?? []);
}

function taskRunBy(project: Project, routine: Routine): Task | undefined {
  const mayWait = hasBody(routine) && (isAsync(routine) || isContinuation(project, routine));
  return mayWait ? taskOf(project, routine) : undefined;
}

function raceIn(project: Project, task: Task, update: Update): Finding | undefined {
  const { state, read, write, suspensions, test } = update;
  if (lockSetAt(project, read.node).some((hold) => keepsOthersOut(project, hold, update))) return undefined;
  const evidence = evidenceOfResource(project, task, update) ?? evidenceOfLock(project, task, update);
  if (!evidence || !mayOverlap(project, write.node, write.name)) return undefined;
  const verb = test ? "checked" : "read";
  const wait = suspensions[0]?.node ?? write.node;
  return {
    kind: evidence.kind,
    span: spanOf(write.node),
    label: "written here",
    data: { ...evidence.data, name: code(state.text), verb, where: whereIs(read.node, write.node) },
    related: [
      { span: spanOf(read.node), label: `${verb} here` },
      { span: spanOf(wait.getFirstToken() ?? wait), label: "other tasks may run here" },
      ...(evidence.related ? [evidence.related] : []),
    ],
  };
}

/** A hold has to last over every suspension. No other task can run between an unlock and a write that follows at once. */
function keepsOthersOut(project: Project, hold: Hold, update: Update): boolean {
  const isHeldAt = (node: ts.Node): boolean =>
    lockSetAt(project, node).some((other) => other.node === hold.node && !other.endsHere);
  const lasts =
    isHeldAt(update.write.node) ||
    update.suspensions.every(({ node }) => ts.isAwaitExpression(node) && isHeldAt(node));
  return !hold.shared && lasts && !isGivenUp(project, hold, update);
}

/** A wait on a condition lets go of the lock for a while. */
function isGivenUp(project: Project, hold: Hold, { suspensions }: Update): boolean {
  return suspensions.some(({ node }) => {
    const timeline = ts.isAwaitExpression(node) ? timelineOf(project, routineOf(node)) : undefined;
    const op = timeline?.graph.callAt(unwrap((node as ts.AwaitExpression).expression));
    return timeline && op && guardGivenUp(project, timeline, op)?.node === hold.node;
  });
}

function evidenceOfResource(project: Project, task: Task, update: Update): Evidence | undefined {
  const source = resourceLostBy(project, task, update);
  return source && { kind: "acquiredTwice", data: { source: code(describe(source)) } };
}

function evidenceOfLock(project: Project, task: Task, update: Update): Evidence | undefined {
  const { state, read, write } = update;
  if (isIdempotent(project, task, update)) return undefined;
  const holdsAt = ({ node, inner }: Access): Hold[] =>
    [node, inner ?? []].flat().flatMap((each) => lockSetAt(project, each).filter(isMutual));
  const [before, after] = [holdsAt(read), holdsAt(write)];
  const again = after.find(({ lock }) =>
    before.some((hold) => isSameInstance(hold.lock, lock) || isSameClass(hold.lock, lock)),
  );
  const isOneHold = before.some(({ node, shared }) => shared && node === again?.node);
  if (again && !isOneHold) return { kind: "separateHolds", data: { lock: code(again.lock.text) } };
  const [partial] = isOneHold ? [] : [...after, ...before];
  if (partial) {
    const part = after.includes(partial) ? "write" : "read";
    return { kind: "partlyLocked", data: { lock: code(partial.lock.text), part } };
  }
  const change = state.declaration && lockedChangeOf(project, state.declaration);
  if (!change) return undefined;
  const lock = code(change.hold.lock.text);
  return {
    kind: "unlocked",
    data: { lock, elsewhere: whereIs(change.node, write.node) },
    related: { span: spanOf(change.node), label: `changed under ${lock} here` },
  };
}

/** Whether it does no harm that two tasks both pass a check: they clear the state, fill it as a cache, or only
 * skip the write of a value that is there already. */
function isIdempotent(project: Project, task: Task, { state, write, test, isRelative }: Update): boolean {
  if (!test || isRelative) return false;
  if (write.values.every((value) => literalOf(value) && !literalOf(value)?.value)) return true;
  const compared = (ts.isExpression(test) ? questionsIn(conditionOf(test)) : []).flatMap(
    ({ subject, other }) => (other ? [subject, other] : []),
  );
  if (compared.some((side) => write.values.some((value) => isSameCode(side, value)))) return true;
  const exit = ts.isExpression(test) ? exitAt(test, write.node) : undefined;
  const answers = task.sourcesOf(exit ? findOwn(exit, ts.isReturnStatement) : []);
  const isHit = (node: ts.Node): boolean => {
    const read = readAt(project, task, node);
    return read !== undefined && sees(read, state);
  };
  return exit ? answers.some(isHit) : task.sourcesOf(write.values).some(ts.isAwaitExpression);
}
