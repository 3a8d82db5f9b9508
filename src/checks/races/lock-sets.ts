// The locks that are held at a read or a write, and the lock under which the program changes some state.
import ts from "typescript";
import { memo } from "../../base/memo.js";
import { isCollection } from "../../frontend/calls/timing.js";
import { admitsMany, nameOfDeclaration } from "../../frontend/locks/identity.js";
import { declarationNamed } from "../../frontend/locks/resolve.js";
import { nameOfCall } from "../../frontend/outline/file-names.js";
import { mentionsOf } from "../../frontend/outline/occurrences.js";
import { isInTests } from "../../frontend/outline/tests.js";
import { filesNaming } from "../../frontend/outline/words.js";
import { isAccess, routineOf, withWrappers } from "../../frontend/syntax/nodes.js";
import { compareNodes } from "../../infer/locks/event-sets.js";
import type { Hold } from "../../infer/locks/events.js";
import { allHoldsAt, mayHoldLock } from "../../infer/locks/inherited.js";
import { lockRoutines } from "../../infer/locks/survey.js";
import { timelineOf } from "../../infer/locks/timeline.js";
import type { Project } from "../../infer/project.js";
import { isWritten } from "../locks/guarded.js";
import { referencesTo } from "../locks/references.js";

const CHANGES: readonly string[] = "set add delete clear push unshift pop shift splice".split(" ");
const MAX_HELPERS = 2;

/** The locks that a node's own function holds there, or starts with. A pool is none. */
export function lockSetAt(project: Project, node: ts.Node): Hold[] {
  const routine = routineOf(node);
  const timeline = mayHoldLock(project, routine) ? timelineOf(project, routine) : undefined;
  const op = timeline?.operationAt(node);
  return timeline && op ? allHoldsAt(project, timeline, op).filter(({ lock }) => lock.kind !== "pool") : [];
}

/** Whether a hold shows that the code under it is meant to run alone. */
export function isMutual({ isCertain, lock }: Hold): boolean {
  return isCertain && !admitsMany(lock);
}

export interface LockedChange {
  readonly node: ts.Node;
  readonly hold: Hold;
}

/** The first place at which the program changes a field or a variable under a lock, or calls a store's method. */
export const lockedChangeOf = memo((project: Project, declaration: ts.Node): LockedChange | undefined => {
  const name = nameOfDeclaration(declaration);
  if (name === undefined) return undefined;
  const isMethod = ts.isFunctionLike(declaration) && !ts.isAccessor(declaration);
  const files = filesNaming(project.program, name).filter(
    (file) => !file.isDeclarationFile && !isInTests(file) && lockRoutines(project, file).length > 0,
  );
  for (const mention of files.sort(compareNodes).flatMap((file) => mentionsOf(file, name))) {
    const node =
      ts.isPropertyAccessExpression(mention.parent) && mention.parent.name === mention
        ? mention.parent
        : mention;
    const hold =
      isMethod || isWritten(node) || changesCollection(project, node) ? holdAround(project, node) : undefined;
    if (hold && declarationNamed(project, mention) === declaration) return { node, hold };
  }
  return undefined;
});

function changesCollection({ callees }: Project, node: ts.Node): boolean {
  const { parent: method } = withWrappers(node);
  const call = isAccess(method) ? method.parent : method;
  return (
    ts.isCallExpression(call) &&
    call.expression === method &&
    CHANGES.includes(nameOfCall(call) ?? "") &&
    isCollection(callees.of(call))
  );
}

export function isUnderLock(project: Project, node: ts.Node): boolean {
  return lockSetAt(project, node).length > 0 || holdAround(project, node) !== undefined;
}

/** A lock that is held at a node, or at every call of the private function that has it. */
function holdAround(project: Project, node: ts.Node, depth = 0): Hold | undefined {
  const own = lockSetAt(project, node).find((hold) => isMutual(hold) && !hold.shared);
  if (own || depth === MAX_HELPERS) return own;
  const holds = referencesTo(project, routineOf(node)).map((use) => holdAround(project, use, depth + 1));
  return holds.includes(undefined) ? undefined : holds[0];
}
