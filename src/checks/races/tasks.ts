// A task is a function together with the callbacks that go on with its work: those of locks, and those of `then`.
import ts from "typescript";
import { memo } from "../../base/memo.js";
import { shortCircuitOf } from "../../frontend/lower/expressions.js";
import { nameOfCall, namesOf } from "../../frontend/outline/file-names.js";
import { valueOf } from "../../frontend/outline/locals.js";
import { isLazyAssignment } from "../../frontend/outline/occurrences.js";
import { type FunctionNode, hasBody, isAssignment, routineOf } from "../../frontend/syntax/nodes.js";
import { contains, walk } from "../../frontend/syntax/tree.js";
import { declarationOfName, referencesOf } from "../../frontend/syntax/variables.js";
import { callAround } from "../../infer/locks/guards.js";
import { bringsLock } from "../../infer/locks/holding-calls.js";
import type { Project } from "../../infer/project.js";
import { guesses } from "../../specs/guesses/index.js";
import { branchesOf, mayLeadTo, skips } from "./order.js";

/** A point at which other tasks may run: an `await`, or the start of a callback or of a round of `for await`. */
export interface Suspension {
  readonly node: ts.Node;
  readonly at: number;
}

const MAX_SOURCES = 64;

export function isContinuation(project: Project, routine: FunctionNode): boolean {
  const around = callAround(routine);
  if (!around || around.index < 0 || !hasBody(routineOf(around.call))) return false;
  return (around.index === 0 && nameOfCall(around.call) === "then") || bringsLock(project, around.call);
}

/** The task that a function starts, or is part of. */
export const taskOf: (project: Project, routine: FunctionNode) => Task = memo((project, routine) =>
  isContinuation(project, routine)
    ? taskOf(project, routineOf(routine) as FunctionNode)
    : new Task(project, routine),
);

export class Task {
  /** In order. */
  readonly suspensions: Suspension[] = [];
  /** The conditions of its branches and loops. */
  readonly tests: ts.Expression[] = [];
  /** Its calls, and its expressions with an operator, among which are its writes. */
  readonly steps: ts.Node[] = [];
  /** How often each name stands in it. */
  readonly #mentions = new Map<string, number>();

  constructor(
    project: Project,
    readonly routine: FunctionNode,
  ) {
    walk(routine.body, (node) => {
      if (ts.isMemberName(node) || ts.isStringLiteral(node)) {
        this.#mentions.set(node.text, (this.#mentions.get(node.text) ?? 0) + 1);
        return false;
      }
      if (ts.isTypeNode(node) || ts.isClassLike(node)) return false;
      if (hasBody(node) && !isContinuation(project, node)) return false;
      if (hasBody(node)) this.suspensions.push({ node, at: node.body.pos });
      else if (ts.isAwaitExpression(node)) this.suspensions.push({ node, at: node.end });
      else if (ts.isForOfStatement(node) && node.awaitModifier)
        this.suspensions.push({ node: node.awaitModifier, at: node.statement.pos });
      else if (isStep(node)) this.steps.push(node);
      const test = testOf(node);
      if (test) this.tests.push(test);
      return true;
    });
    this.suspensions.sort((a, b) => a.at - b.at);
  }

  /** Whether a name stands in it more than once. */
  repeats(name: string | undefined): boolean {
    return name !== undefined && (this.#mentions.get(name) ?? 0) > 1;
  }

  /** The suspensions that one run can pass on its way from `first`, or from its start, to the end of `last`. */
  suspensionsBetween(first: ts.Node | undefined, last: ts.Node): Suspension[] {
    return this.suspensions.filter(
      ({ node, at }) =>
        at >= (first?.end ?? 0) &&
        at <= last.end &&
        !(ts.isAwaitExpression(node) && contains(node, last)) &&
        (!first || mayLeadTo(first, node)) &&
        mayLeadTo(node, last),
    );
  }

  /** The tests that decide whether a node is reached. */
  testsBefore(node: ts.Node): ts.Expression[] {
    return this.tests.filter((test) => {
      if (test.end > node.pos) return false;
      const decides = contains(test.parent, node) || ts.isWhileStatement(test.parent) || exitAt(test, node);
      return decides && mayLeadTo(test, node);
    });
  }

  /** Whether a name is that of a variable which each run has for itself. */
  declares(name: ts.Identifier): boolean {
    const declared = declarationOfName(name);
    return declared !== undefined && contains(this.routine, declared);
  }

  /** The parts of some expressions, and of all that the task's variables among them were given before. */
  sourcesOf(expressions: readonly ts.Node[]): ts.Node[] {
    const pending = new Set(expressions);
    const parts: ts.Node[] = [];
    const follow = (node: ts.Node): void => void (pending.size < MAX_SOURCES && pending.add(node));
    for (const root of pending) {
      walk(root, (node) => {
        if (hasBody(node)) namesOf(node).returned.forEach(follow);
        else if (ts.isBindingElement(node)) givenTo(node.parent.parent).forEach(follow);
        else if (ts.isIdentifier(node) && this.declares(node)) valuesBefore(node).forEach(follow);
        else if (isLookUp(node)) follow(node.expression);
        parts.push(node);
        return !isLookUp(node) && !hasBody(node) && !ts.isTypeNode(node) && !ts.isBindingElement(node);
      });
    }
    return parts;
  }
}

/** The branch of an `if` by which a run does not get to `later`. */
export function exitAt({ parent }: ts.Expression, later: ts.Node): ts.Node | undefined {
  return branchesOf(parent).find(
    (branch) => ts.isStatement(branch) && !contains(branch, later) && skips(branch, later),
  );
}

/** What a look-up gives is fresh from its store. Its arguments only say where to look. */
function isLookUp(node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && guesses("store-read", nameOfCall(node));
}

function isStep(node: ts.Node): boolean {
  return (
    ts.isCallExpression(node) ||
    isAssignment(node) ||
    ts.isPostfixUnaryExpression(node) ||
    ts.isPrefixUnaryExpression(node) ||
    ts.isDeleteExpression(node)
  );
}

function testOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isSwitchStatement(node))
    return node.expression;
  if (ts.isConditionalExpression(node)) return node.condition;
  if (!ts.isBinaryExpression(node) || isLazyAssignment(node)) return undefined;
  return shortCircuitOf(node.operatorToken.kind) && node.left;
}

/** What a variable may hold where it is named: the values since the last one that it is sure to have been given. */
function valuesBefore(name: ts.Identifier): ts.Node[] {
  const declared = declarationOfName(name);
  if (!declared) return [];
  const assignments = referencesOf(declared).flatMap(({ parent }) =>
    isAssignment(parent) && parent.end <= name.pos && isAssigned(parent, declared) && mayLeadTo(parent, name)
      ? parent
      : [],
  );
  const sure = assignments.findLastIndex(
    ({ parent, operatorToken }) =>
      operatorToken.kind === ts.SyntaxKind.EqualsToken &&
      ts.isExpressionStatement(parent) &&
      ts.isBlock(parent.parent) &&
      contains(parent.parent, name),
  );
  const values = assignments.slice(Math.max(sure, 0)).map(({ right }) => right);
  return sure < 0 ? [...givenTo(declared.parent), ...values] : values;
}

function isAssigned({ left }: ts.BinaryExpression, declared: ts.Identifier): boolean {
  return ts.isIdentifier(left) && left.text === declared.text;
}

/** What a declaration starts as. The parameter of a `then` callback is what the promise before it gives. */
export function givenTo(declaration: ts.Node): ts.Node[] {
  if (ts.isBindingElement(declaration)) return [declaration];
  if (ts.isVariableDeclaration(declaration)) return [valueOf(declaration) ?? []].flat();
  const call = hasBody(declaration.parent) ? callAround(declaration.parent)?.call : undefined;
  const isChained = call && ts.isCallExpression(call) && ts.isPropertyAccessExpression(call.expression);
  return isChained && nameOfCall(call) === "then" ? [call.expression.expression] : [];
}
