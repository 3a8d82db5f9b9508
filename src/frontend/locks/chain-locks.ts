// A lock that is a chain of promises: each caller waits for the promise that the last one left, and leaves its own.
import ts from "typescript";
import { receiverExpression } from "../calls/callees.js";
import { nameOfCall } from "../outline/file-names.js";
import { CHAINS } from "../outline/keys.js";
import { literalOf } from "../syntax/conditions.js";
import { type FunctionNode, hasBody, parametersOf, spellingOf, unwrap } from "../syntax/nodes.js";
import { findOwn, has } from "../syntax/tree.js";
import { type HomeMadeLock, withKey } from "./home-made.js";
import { derivesFrom, type StateUses, stateUsesIn } from "./state-uses.js";
import {
  findAll,
  isFinally,
  isMentionOf,
  isTimer,
  isWait,
  makesPromise,
  taskAfter,
  waitedFor,
} from "./waits.js";

export function chainIn(routine: FunctionNode): HomeMadeLock | undefined {
  const { uses, locals } = stateUsesIn(routine);
  const write = uses.find(
    ({ change, node, value }) =>
      change === "set" && value && isAlwaysReached(node, routine) && !literalOf(value),
  );
  if (!write?.value) return undefined;
  const { state, value } = write;
  const reads = uses.filter((use) => use.state === state && !use.change && use.node.pos < write.node.end);
  const isEarlier = (promise: ts.Node): boolean =>
    linksOf(promise, locals).some((link) => reads.some(({ node }) => unwrap(node as ts.Expression) === link));
  const waits = findAll(routine, (node) => isWait(node) && isEarlier(waitedFor(node)));
  if (waits.length === 0 || derivesFrom(value, locals, isTimer)) return undefined;
  const isMade =
    !linksOf(value, locals).slice(0, 2).some(ts.isBinaryExpression) &&
    derivesFrom(value, locals, makesPromise);
  const task = taskAfter(routine, waits);
  const name = spellingOf(parametersOf(routine)[task ?? -1]?.name);
  // The next caller has to wait for this one's task, or for a promise that is settled when that ends.
  const isLasting =
    task === undefined
      ? isMade
      : derivesFrom(value, locals, (node) => isMentionOf(node, name)) || (isMade && has(routine, isFinally));
  return isLasting ? withKey(routine, write, { state, task }) : undefined;
}

/** A promise, and those that it is made from by `??`, `then`, `catch` and local variables. */
function linksOf(promise: ts.Node, locals: StateUses["locals"]): ts.Node[] {
  const links = new Set<ts.Node>([unwrap(promise as ts.Expression)]);
  for (const link of links) {
    const isChained = ts.isCallExpression(link) && CHAINS.includes(nameOfCall(link) ?? "");
    const from = isChained
      ? receiverExpression(link)
      : ts.isBinaryExpression(link)
        ? link.left
        : ts.isIdentifier(link) && locals.get(link.text);
    if (from) links.add(unwrap(from as ts.Expression));
  }
  return [...links];
}

/** Whether every call of a function that does not throw gets to a node before it returns. */
function isAlwaysReached(node: ts.Node, routine: FunctionNode): boolean {
  const branch = ts.findAncestor(node.parent, (outer) =>
    hasBody(outer)
      ? !makesPromise(outer.parent)
      : ts.isIfStatement(outer) || ts.isConditionalExpression(outer) || ts.isCatchClause(outer),
  );
  return (
    branch === routine && !findOwn(routine.body, ts.isReturnStatement).some(({ end }) => end <= node.pos)
  );
}
