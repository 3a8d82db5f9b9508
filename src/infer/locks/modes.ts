// Which lock a call takes, and how.
import { memo } from "../../base/memo.js";
import { hasOption, writtenFor } from "../../frontend/calls/arguments.js";
import type { Subject } from "../../frontend/contracts/contract.js";
import { inCaller, lockAtCall, lockOfKey, type LockRef } from "../../frontend/locks/identity.js";
import { siteOfCall } from "../../frontend/locks/sites.js";
import { namesOf } from "../../frontend/outline/file-names.js";
import { keysGivenBy } from "../../frontend/outline/locals.js";
import type { FunctionNode } from "../../frontend/syntax/nodes.js";
import type { CallNode } from "../../ir/graph.js";
import type { Project } from "../project.js";
import { maySwitchOff, preconditionOf } from "./conditions.js";
import type { Mode } from "./events.js";

/** The lock that a call takes by its contract. */
export const acquiredBy = memo((project: Project, call: CallNode): Mode | undefined => {
  const { contract } = project.callees.of(call);
  const { acquires } = contract.model;
  const found = acquires && lockAtCall(project, call, contract.subject(acquires.lock), acquires.named);
  if (!acquires || !found) return undefined;
  const lock: LockRef = acquires.sole === undefined ? found : { ...found, kind: "pool" };
  const { key, shared, sharedIf, tryIf, subclass, context } = acquires;
  return {
    lock: key === undefined ? lock : lockOfKey(project, call, lock, contract.subject(key)),
    shared: shared === true || hasOption(project.callees, call, contract, sharedIf),
    isTry: acquires.try === true || hasOption(project.callees, call, contract, tryIf),
    subclass: subclass === undefined ? 0 : subclassAt(project, call, contract.subject(subclass)),
    inContext: context !== undefined,
  };
});

function subclassAt({ callees, types }: Project, call: CallNode, subject: Subject): number | undefined {
  const written = writtenFor(callees, call, subject);
  const type = written && types.exactly(written);
  return type?.isNumberLiteral() ? type.value : undefined;
}

const MAX_WRAPPERS = 8;

/** The lock whose guard a call returns, directly or through functions that pass the guard on. */
export function guardReturnedBy(project: Project, call: CallNode, depth = 0): Mode | undefined {
  const { body, contract } = project.callees.of(call);
  if (contract.model.acquires) return acquiredBy(project, call);
  const returned = body && guardReturnedFrom(project, body, depth + 1);
  if (!body || !returned) return undefined;
  const { mode, node } = returned;
  const site = siteOfCall(call, body);
  const { asksLock, dependsOn } = preconditionOf(project, node);
  const isOptional = mode.isOptional === true || asksLock || maySwitchOff(project, dependsOn, site);
  return { ...mode, lock: inCaller(project, mode.lock, site), isOptional };
}

/** The lock whose guard a function returns, and the call in it that gives the guard. */
export function guardReturnedFrom(
  project: Project,
  body: FunctionNode,
  depth = 0,
): { mode: Mode; node: CallNode } | undefined {
  const { mayGiveGuard } = project.names;
  if (depth > MAX_WRAPPERS || !keysGivenBy(namesOf(body)).some(mayGiveGuard)) return undefined;
  for (const { name, node } of project.acquisitions.passedOnBy(body)) {
    const mode = mayGiveGuard(name) ? guardReturnedBy(project, node, depth) : undefined;
    if (mode) return { mode, node };
  }
  return undefined;
}
