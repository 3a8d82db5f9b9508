// How a function waits for its turn, and what it runs then, by syntax alone.
import ts from "typescript";
import { receiverExpression } from "../calls/callees.js";
import { nameOfCall, namesOf } from "../outline/file-names.js";
import {
  declaredName,
  type FunctionNode,
  hasBody,
  isAccess,
  isAsync,
  parametersOf,
  routineOf,
  spellingOf,
} from "../syntax/nodes.js";
import { contains, walk } from "../syntax/tree.js";

export const WAITS = ["Promise", "withResolvers", "then", "finally"];

export function mayWait(routine: FunctionNode): boolean {
  return isAsync(routine) || namesOf(routine).calls.some(({ name = "" }) => WAITS.includes(name));
}

/** The position of the only parameter that is called, if it can run only after one of these waits. */
export function taskAfter(routine: FunctionNode, waits: readonly ts.Node[]): number | undefined {
  const mentionsOf = (name: string | undefined): ts.Node[] =>
    findAll(routine.body, (node) => isMentionOf(node, name));
  const isAfter = (node: ts.Node, depth = 0): boolean => {
    if (
      waits.some(
        (wait) =>
          (ts.isCallExpression(wait) && node.pos >= wait.arguments.pos && node.end <= wait.end) ||
          isAwaitedBefore(wait, node),
      )
    )
      return true;
    const helper = ts.findAncestor(node, hasBody);
    const mentions = helper && helper !== routine && depth < 2 ? mentionsOf(declaredName(helper)) : [];
    return mentions.length > 0 && mentions.every((mention) => isAfter(mention, depth + 1));
  };
  const isRun = ({ parent }: ts.Node): boolean =>
    ts.isCallExpression(parent)
      ? !ts.isExpressionStatement(parent.parent) && !ts.isVoidExpression(parent.parent)
      : !isAccess(parent);
  const index = parametersOf(routine).findIndex((parameter) => {
    const { name, type, questionToken } = parameter;
    const mentions = questionToken ? [] : mentionsOf(spellingOf(name));
    const isFunction = type && ts.isFunctionTypeNode(type) ? mentions.length > 0 : mentions.some(isCalled);
    return isFunction && mentions.every((mention) => isAfter(mention) && isRun(mention));
  });
  return index < 0 ? undefined : index;
}

/** `task()` or `then(task)`. */
function isCalled(mention: ts.Node): boolean {
  const { parent } = mention;
  return ts.isCallExpression(parent) && (parent.expression === mention || nameOfCall(parent) === "then");
}

function isAwaitedBefore(wait: ts.Node, node: ts.Node): boolean {
  const waiter = ts.findAncestor(wait, (outer) => ts.isAwaitExpression(outer) || ts.isWhileStatement(outer));
  return waiter !== undefined && waiter.end <= node.pos && contains(routineOf(waiter), node);
}

export function findAll(root: ts.Node, matches: (node: ts.Node) => boolean): ts.Node[] {
  const found: ts.Node[] = [];
  walk(root, (node) => void (matches(node) && found.push(node)));
  return found;
}

export function isMentionOf(node: ts.Node, name: string | undefined): boolean {
  if (!ts.isIdentifier(node) || node.text !== name) return false;
  return (node.parent as ts.NamedDeclaration).name !== node || ts.isShorthandPropertyAssignment(node.parent);
}

export function isWait(node: ts.Node): node is ts.AwaitExpression | ts.CallExpression {
  return ts.isAwaitExpression(node) || isCallOf(node, "then", "finally");
}

export function waitedFor(wait: ts.AwaitExpression | ts.CallExpression): ts.Expression {
  return (ts.isCallExpression(wait) && receiverExpression(wait)) || wait.expression;
}

export function isFinally(node: ts.Node): boolean {
  return ts.isTryStatement(node) ? node.finallyBlock !== undefined : isCallOf(node, "finally");
}

export function makesPromise(node: ts.Node): boolean {
  return isCallOf(node, "Promise", "withResolvers");
}

export function isTimer(node: ts.Node): boolean {
  return isCallOf(node, "setTimeout", "setInterval");
}

function isCallOf(node: ts.Node, ...names: string[]): boolean {
  return (ts.isCallExpression(node) || ts.isNewExpression(node)) && names.includes(nameOfCall(node) ?? "");
}
