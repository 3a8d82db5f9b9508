// The writes that a task makes on the strength of a read from before it last gave way to other tasks.
import ts from "typescript";
import { once } from "../../base/collections.js";
import { receiverExpression } from "../../frontend/calls/callees.js";
import type { Path } from "../../frontend/locks/paths.js";
import { questionsIn } from "../../frontend/locks/state-uses.js";
import { nameOfCall } from "../../frontend/outline/file-names.js";
import { isLazyAssignment } from "../../frontend/outline/occurrences.js";
import { conditionOf } from "../../frontend/syntax/conditions.js";
import { isDiscarded, lastNameOf, spellingOf } from "../../frontend/syntax/nodes.js";
import { contains, has, isSameCode } from "../../frontend/syntax/tree.js";
import { isActiveCall, isLockName } from "../../infer/locks/survey.js";
import type { Project } from "../../infer/project.js";
import { type Access, isShared, mayRewrite, readAt, type Write, writeAt } from "./accesses.js";
import { readsByCall, sees, writesByCall } from "./accessors.js";
import { mayLeadTo } from "./order.js";
import type { Suspension, Task } from "./tasks.js";

export interface Update {
  readonly state: Path;
  readonly read: Access;
  readonly write: Write;
  /** Those between the two. There is at least one. */
  readonly suspensions: readonly Suspension[];
  /** The test that the read is for, if it decides whether to write, and not what. */
  readonly test?: ts.Node;
  /** The write reads the state again, as `a -= b` does. */
  readonly isRelative: boolean;
}

/**
 * A read and a write that are spelt alike are always found. To find them in callees, or under two names, asks much more
 * of the types. That is done if the task's file `holdsLocks`, and for a call that takes one.
 */
export function staleUpdatesIn(project: Project, task: Task, holdsLocks: boolean): Update[] {
  const first = task.suspensions[0]?.at ?? Infinity;
  const search = new Search(project, task, holdsLocks);
  return task.steps.flatMap((node) => (node.end < first ? [] : (search.at(node) ?? [])));
}

class Search {
  readonly #writes = once(() =>
    this.task.steps.flatMap((node) => writeAt(this.project, this.task, node) ?? []),
  );

  constructor(
    private readonly project: Project,
    private readonly task: Task,
    private readonly holdsLocks: boolean,
  ) {}

  at(node: ts.Node): Update | undefined {
    const { project, task, holdsLocks } = this;
    const own = holdsLocks || mayRewrite(task, node) ? writeAt(project, task, node) : undefined;
    const isRelayed = ts.isCallExpression(node) && this.#mayWriteBack(node);
    for (const write of [own ?? [], isRelayed ? writesByCall(project, node) : []].flat()) {
      const update = this.#updateBy(write);
      if (update) return update;
    }
    return undefined;
  }

  /** Whether a call is given something that the task got from the same object before it last gave way. */
  #mayWriteBack(call: ts.CallExpression): boolean {
    const { project, task, holdsLocks } = this;
    if (call.arguments.length === 0) return false;
    const receiver = receiverExpression(call);
    if (!receiver) return holdsLocks;
    const isEarlierUse = (node: ts.Node): boolean =>
      isSameCode(node, receiver) && task.suspensionsBetween(node, call).length > 0;
    const isGivenBack = (): boolean => task.sourcesOf(call.arguments).some(isEarlierUse);
    if (holdsLocks) return isGivenBack();
    const isCandidate = task.repeats(lastNameOf(receiver)) && isLockName(project, nameOfCall(call));
    return isCandidate && isGivenBack() && isActiveCall(project, call);
  }

  #updateBy(write: Write): Update | undefined {
    const { task } = this;
    const isLazy = isLazyAssignment(write.node);
    const own = write.read ? [write.read] : [];
    const sources = [...(isLazy ? [] : own), ...this.#readsBehind(write.values, write)];
    const checks = [
      ...(isLazy ? own.map((read) => ({ read, test: read.node })) : []),
      ...task
        .testsBefore(write.node)
        .flatMap((test) => this.#readsBehind([test], write).map((read) => ({ read, test }))),
    ];
    const isStale = (read: Access): boolean => task.suspensionsBetween(read.node, write.node).length > 0;
    if (!sources.some(isStale) && !checks.some(({ read }) => isStale(read))) return undefined;
    const state = write.resolve();
    if (!state || !isShared(task, state)) return undefined;

    const used = sources.filter((read) => sees(read, state));
    const tested = checks.filter(({ read }) => sees(read, state));
    if (tested.some(({ read, test }) => !isStale(read) || ts.isWhileStatement(test.parent))) return undefined;
    const isRelative = !used.every(isStale);
    const [source] = isRelative ? [] : used;
    // A write in a callee is followed only for what it is given.
    const { read, test } = source ? { read: source, test: undefined } : (write.name && tested.at(-1)) || {};
    if (!read) return undefined;
    const suspensions = task.suspensionsBetween(read.node, write.node);
    const update = { state, read, write, suspensions, test, isRelative };
    return this.#isClaimed(update) || this.#isConfirmed(update) ? undefined : update;
  }

  /** The reads that some expressions depend on, and that may be of what is written. */
  #readsBehind(expressions: readonly ts.Node[], { name }: Access): Access[] {
    const { project, task } = this;
    const throughCalls = this.holdsLocks || name === undefined;
    return task.sourcesOf(expressions).flatMap((node) => {
      const own = readAt(project, task, node);
      if (!throughCalls) return own && own.name === name ? own : [];
      return [own ?? [], ts.isCallExpression(node) ? readsByCall(project, node) : []].flat();
    });
  }

  /** Whether the task has written the state since the read, so that other tasks no longer find what it found. */
  #isClaimed({ state, read, write }: Update): boolean {
    return this.#writes().some(
      (other) =>
        other.node.end > read.node.end &&
        other.node.end <= write.node.pos &&
        other.name === write.name &&
        mayLeadTo(other.node, write.node) &&
        sees(other, state),
    );
  }

  /** Whether the task looks, after its last suspension, for a change: by comparing a version, or through a helper. */
  #isConfirmed({ write, suspensions }: Update): boolean {
    const { project, task } = this;
    const since = suspensions.at(-1)?.at ?? 0;
    const isLate = (node: ts.Node): boolean =>
      node.pos >= since && !contains(write.node, node) && node.end <= write.node.pos;
    const compares = (test: ts.Expression): boolean =>
      questionsIn(conditionOf(test)).some(({ question, subject, other }) => {
        const reads = question.kind === "same" ? task.sourcesOf([subject, other ?? subject]) : [];
        const times = reads.flatMap((node) => (readAt(project, task, node) ? isLate(node) : []));
        return times.includes(true) && times.includes(false);
      });
    const tests = task.testsBefore(write.node).filter(isLate);
    const looksAgain = (node: ts.Node): boolean => {
      const isCheck =
        ts.isCallExpression(node) && (isDiscarded(node) || tests.some((test) => contains(test, node)));
      const body = isCheck ? project.callees.of(node).body : undefined;
      return (
        body !== undefined && has(body, (part) => ts.isMemberName(part) && spellingOf(part) === write.name)
      );
    };
    return tests.some(compares) || task.steps.filter(isLate).some(looksAgain);
  }
}
