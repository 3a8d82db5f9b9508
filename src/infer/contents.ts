// Whether a new object of an untagged class has anything to release, by what its dispose method would do to it.
import ts from "typescript";
import { literalOf } from "../frontend/syntax/conditions.js";
import {
  constructorOf,
  DISPOSERS,
  hasBody,
  isAccess,
  isAssignment,
  isStep,
  lastNameOf,
  unwrap,
} from "../frontend/syntax/nodes.js";
import { walk } from "../frontend/syntax/tree.js";
import { genericOf } from "../frontend/types/type-kinds.js";
import type { CallNode } from "../ir/graph.js";
import type { Resource } from "../specs/resource.js";
import type { Project } from "./project.js";

export type Contents =
  /** It overrides the release of its base class with an empty one. */
  | "nothing"
  /** The method releases only what later calls put into the object. */
  | "nothing yet"
  | "something";

const MAX_METHODS = 8;
const COLLECTIONS = /^(?:Map|Set|Array)$/;

export function contentsOfNew(project: Project, call: CallNode, resource: Resource): Contents {
  if (resource.leak !== "always") return "something";
  if (resource.terms.empty) return "nothing yet";
  if (resource.declared) return "something";
  const type = project.types.roughly(call);
  const made = type.getSymbol()?.valueDeclaration;
  if (!made || !ts.isClassLike(made) || made.getSourceFile().isDeclarationFile) return "something";
  const steps = stepsOfDisposal(project, call, type);
  if (!steps) return "something";
  if (steps.length === 0) return baseReleases(project, call, type) ? "nothing" : "something";

  const isEmpty = (node: ts.Expression): boolean => {
    const key = fieldAtRootOf(node);
    const field = key === undefined ? undefined : project.lineages.propertyOf(type, key)?.valueDeclaration;
    return field !== undefined && startsEmpty(field, made);
  };
  const stop = steps.findIndex((step) => returnsWithout(step, isEmpty));
  const acting = (stop < 0 ? steps : steps.slice(0, stop)).filter(reachesOut);
  const isIdle = (stop >= 0 || acting.length > 0) && acting.every((step) => worksOnlyOn(step, isEmpty));
  return isIdle ? "nothing yet" : "something";
}

/** The statements that the dispose methods run, with those of the object's own methods in place of their calls. */
function stepsOfDisposal({ lineages }: Project, reader: ts.Node, type: ts.Type): ts.Statement[] | undefined {
  let left = MAX_METHODS;
  const stepsOf = (key: string): (ts.Statement | undefined)[] => {
    const method = lineages.propertyOf(type, key)?.declarations?.find(hasBody);
    if (!method || !ts.isBlock(method.body) || left-- === 0) return [undefined];
    return method.body.statements.flatMap((statement) => {
      if (ts.isReturnStatement(statement) && !statement.expression) return [];
      const call = expressionOf(statement);
      const callee = call && ts.isCallExpression(call) && call.arguments.length === 0 && call.expression;
      const isOwn = callee && isAccess(callee) && callee.expression.kind === ts.SyntaxKind.ThisKeyword;
      return isOwn ? stepsOf(lastNameOf(callee) ?? "") : statement;
    });
  };
  const disposer = DISPOSERS.filter((key) => lineages.propertyOf(type, key));
  const steps = disposer.flatMap(stepsOf);
  return steps.every((step) => step !== undefined) ? steps : undefined;
}

/** If not, the empty method is a sketch, which is checked as if it were finished. */
function baseReleases(project: Project, reader: ts.Node, type: ts.Type): boolean {
  const [base] = (genericOf(type) ?? type).getBaseTypes() ?? [];
  return base !== undefined && stepsOfDisposal(project, reader, base)?.length !== 0;
}

/** Whether a field of a class is unset, or an empty collection, when the constructor has run. */
function startsEmpty(field: ts.Node, made: ts.ClassLikeDeclaration): boolean {
  if (!ts.isPropertyDeclaration(field) || field.parent !== made) return false;
  const value = field.initializer && unwrap(field.initializer);
  const literal = value && literalOf(value);
  const isEmpty =
    !value ||
    (literal !== undefined && (literal.value ?? false) === false) ||
    (ts.isArrayLiteralExpression(value) && value.elements.length === 0) ||
    (ts.isNewExpression(value) && COLLECTIONS.test(value.expression.getText()) && !value.arguments?.length);
  return isEmpty && !mayFill(made, field.name.getText());
}

/** Whether making an object may do more to it than to set other fields. */
function mayFill(made: ts.ClassLikeDeclaration, key: string): boolean {
  const initializers = made.members.filter(ts.isPropertyDeclaration).map(({ initializer }) => initializer);
  let may = made.heritageClauses?.some(({ token }) => token === ts.SyntaxKind.ExtendsKeyword) ?? false;
  for (const root of [constructorOf(made), ...initializers].filter((node) => node !== undefined)) {
    walk(root, ({ kind, parent }) => {
      if (kind !== ts.SyntaxKind.ThisKeyword) return;
      const isOtherField = ts.isPropertyAccessExpression(parent) && parent.name.text !== key;
      may ||= !isOtherField || (ts.isCallExpression(parent.parent) && parent.parent.expression === parent);
    });
  }
  return may;
}

/** `if (!this.field) return;` */
function returnsWithout(step: ts.Statement, isEmpty: (node: ts.Expression) => boolean): boolean {
  if (!ts.isIfStatement(step) || !ts.isPrefixUnaryExpression(step.expression)) return false;
  const [only] = ts.isBlock(step.thenStatement) ? step.thenStatement.statements : [step.thenStatement];
  return only !== undefined && ts.isReturnStatement(only) && isEmpty(step.expression.operand);
}

/** Whether a statement is a call on a field, a loop over it, or a branch for when it is set. */
function worksOnlyOn(step: ts.Statement, isEmpty: (node: ts.Expression) => boolean): boolean {
  const isBranch = ts.isIfStatement(step) && !step.elseStatement;
  const subject = isBranch || ts.isForOfStatement(step) ? step.expression : expressionOf(step);
  return subject !== undefined && isEmpty(subject);
}

function expressionOf(statement: ts.Statement): ts.Expression | undefined {
  const value =
    ts.isExpressionStatement(statement) || ts.isReturnStatement(statement) ? statement.expression : undefined;
  return value && ts.isAwaitExpression(value) ? value.expression : value;
}

/** `items`, for `this.items.values()`. */
function fieldAtRootOf(expression: ts.Expression): string | undefined {
  let node = unwrap(expression);
  while (isAccess(node) || ts.isCallExpression(node)) {
    if (node.expression.kind === ts.SyntaxKind.ThisKeyword) return lastNameOf(node);
    node = unwrap(node.expression);
  }
  return undefined;
}

/** Whether a statement does more than to set the object's own fields. */
export function reachesOut(statement: ts.Statement): boolean {
  let reaches = false;
  walk(statement, (node) => {
    const target = isAssignment(node) ? node.left : isStep(node) ? node.operand : undefined;
    const isOwn = target && isAccess(target) && target.expression.kind === ts.SyntaxKind.ThisKeyword;
    return !(reaches ||= ts.isCallExpression(node) || ts.isDeleteExpression(node) || isOwn === false);
  });
  return reaches;
}
