// A lock that is a flag or a count: a caller waits, in a loop or in a queue, until it can change it.
import ts from "typescript";
import { namesOf } from "../outline/file-names.js";
import { conditionOf, literalOf } from "../syntax/conditions.js";
import { type FunctionNode, hasBody, isPrivateMember, spellingOf } from "../syntax/nodes.js";
import { mayBeWaitedFor } from "../syntax/promises.js";
import { findOwn, has, hasOwn } from "../syntax/tree.js";
import { type HomeMadeLock, withKey } from "./home-made.js";
import { type Change, derivesFrom, questionsIn, type StateUse, stateUsesIn } from "./state-uses.js";
import { isFinally, isWait, makesPromise, mayWait, taskAfter, waitedFor } from "./waits.js";

const OPPOSITES: Partial<Record<Change, Change>> = { set: "clear", clear: "set", up: "down", down: "up" };

const MAX_HELPERS = 4;

export function flagIn(routine: FunctionNode): HomeMadeLock | undefined {
  const own = stateUsesIn(routine).uses;
  const uses = withHelpers(routine).flatMap((each) => stateUsesIn(each).uses);
  const isTested = (state: string): boolean =>
    uses.some((use) => use.state === state && testAround(use.node));
  const claims = uses.filter((use) => isClaim(routine, use) && isTested(use.state));
  const [claim] = claims;
  if (!claim?.change || claims.some(({ state }) => state !== claim.state) || uses.some(asksOwner))
    return undefined;
  const { state, change } = claim;
  const isCounting = change === "up" || change === "down";
  const givesBack = (use: StateUse): boolean => use.state === state && use.change === OPPOSITES[change];
  const siblings = siblingsOf(routine);
  const around = siblings.flatMap((each) => stateUsesIn(each).uses);
  const loops = own.flatMap((use) => (use.state === state ? (waitingLoopOn(use.node) ?? []) : []));
  const entry = own.find((use) => use.change === "enqueue");
  const turns = around.filter((use) => use.state === entry?.state && use.change === "dequeue");
  if ((loops.length === 0 && turns.length === 0) || !around.some(givesBack)) return undefined;

  const task = taskAfter(routine, [...loops, ...(entry ? [entry.node] : [])]);
  if (task !== undefined) {
    const isOverAtEnd = has(routine, isFinally) || turns.some(isRunToItsEnd);
    return isOverAtEnd ? withKey(routine, claim, { state, task, isCounting }) : undefined;
  }
  // What wakes all its waiters at once is an event, and what goes on to do some work is no plain lock.
  const wakesAll = loops.length === 0 && !isCounting && turns.every(({ node }) => isInLoop(node));
  const isWork = (wait: ts.Node): boolean =>
    wait.pos > claim.node.pos && !(entry && derivesFrom(wait, stateUsesIn(routine).locals, makesPromise));
  if (wakesAll || findOwn(routine.body, ts.isAwaitExpression).some(isWork)) return undefined;
  const isUnlock = (other: FunctionNode): boolean =>
    other !== routine &&
    !isPrivateMember(other, namesOf(other).name ?? "") &&
    withHelpers(other).some((each) => stateUsesIn(each).uses.some(givesBack));
  const unlocks =
    own.some(givesBack) || claim.key
      ? []
      : siblings.filter(isUnlock).flatMap((each) => namesOf(each).name ?? []);
  return withKey(routine, claim, { state, isCounting, unlocks });
}

/** A step of a count, or a change of a flag from what it starts as. An event starts as a lock that is taken does. */
function isClaim(routine: FunctionNode, { state, change, value }: StateUse): boolean {
  if (change !== "set" && change !== "clear") return change === "up" || change === "down";
  const isInitial = (node: ts.Node): node is ts.VariableDeclaration =>
    (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node)) &&
    [state, state.slice("this.".length)].includes(spellingOf(node.name) ?? "");
  const [initial] = findOwn(scopeOf(routine), isInitial);
  const startsSet = initial?.initializer !== undefined && literalOf(initial.initializer)?.value === true;
  const isFlag =
    !value || literalOf(value) !== undefined || derivesFrom(value, stateUsesIn(routine).locals, makesPromise);
  return isFlag && startsSet === (change === "clear");
}

/** A lock that asks who has it lets its holder in again. */
function asksOwner({ node, key }: StateUse): boolean {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text === "getStore";
  const condition = ts.isBinaryExpression(parent) && !key ? conditionOf(parent) : undefined;
  return condition !== undefined && questionsIn(condition).some(({ question }) => question.kind === "same");
}

/** The condition of a branch or a loop that a node is part of. */
function testAround(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(node, (part) => {
    const { parent } = part;
    const isTest = ts.isConditionalExpression(parent)
      ? parent.condition === part
      : ts.isIfStatement(parent) || ts.isWhileStatement(parent);
    return ts.isStatement(part) ? "quit" : isTest;
  });
}

function waitingLoopOn(node: ts.Node): ts.Node | undefined {
  const loop = testAround(node)?.parent;
  return loop && ts.isWhileStatement(loop) && hasOwn(loop, ts.isAwaitExpression) ? loop : undefined;
}

function isInLoop(node: ts.Node): boolean {
  return (
    ts.findAncestor(node, (outer) => (hasBody(outer) ? "quit" : ts.isIterationStatement(outer, false))) !==
    undefined
  );
}

/** Whether the code that takes a task from a queue waits for it. */
function isRunToItsEnd({ node }: StateUse): boolean {
  const runner = ts.findAncestor(node, hasBody);
  const isTask = (wait: ts.Node): boolean =>
    runner !== undefined &&
    isWait(wait) &&
    derivesFrom(waitedFor(wait), stateUsesIn(runner).locals, (part) => part === node);
  return runner !== undefined && has(runner, isTask);
}

/** The class, object, function or file that holds a function and its state. */
function scopeOf(routine: FunctionNode): ts.Node {
  const owner =
    ts.findAncestor(routine.parent, (outer) => ts.isClassLike(outer) || hasBody(outer)) ??
    routine.getSourceFile();
  return hasBody(owner) ? owner.body : owner;
}

function siblingsOf(routine: FunctionNode): FunctionNode[] {
  return findOwn(scopeOf(routine), hasBody);
}

/** A function, and those beside it that it calls without waiting for them. */
function withHelpers(routine: FunctionNode): FunctionNode[] {
  const found = new Set([routine]);
  for (const caller of found) {
    for (const { state, node } of stateUsesIn(caller).uses) {
      const call = node.parent;
      if (!ts.isCallExpression(call) || call.expression !== node || found.size > MAX_HELPERS) continue;
      const helper = siblingsOf(routine).find((each) => namesOf(each).name === state.replace("this.", ""));
      if (helper && !(mayWait(helper) && mayBeWaitedFor(call))) found.add(helper);
    }
  }
  return [...found];
}
