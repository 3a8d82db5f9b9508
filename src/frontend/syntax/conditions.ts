// Reads an expression as a condition. Lowering, and whatever decides a condition without lowering, start from here.
import ts from "typescript";
import type { Condition, Constant, Question } from "../../ir/conditions.js";
import { computedSpelling, describe, lastNameOf, unwrap } from "./nodes.js";

const { SyntaxKind } = ts;

const EQUALITIES = new Map([
  [SyntaxKind.EqualsEqualsToken, true],
  [SyntaxKind.EqualsEqualsEqualsToken, true],
  [SyntaxKind.ExclamationEqualsToken, false],
  [SyntaxKind.ExclamationEqualsEqualsToken, false],
]);

/** Each order as `<` or `>`, and whether it is that or its opposite. */
const ORDERS = new Map<ts.SyntaxKind, readonly ["<" | ">", boolean]>([
  [SyntaxKind.LessThanToken, ["<", true]],
  [SyntaxKind.GreaterThanEqualsToken, ["<", false]],
  [SyntaxKind.GreaterThanToken, [">", true]],
  [SyntaxKind.LessThanEqualsToken, [">", false]],
]);

export type WrittenCondition = Condition<ts.Expression>;
type Constants = (expression: ts.Expression) => Constant | undefined;

/** `constantOf` may know more constants than the literals. */
export function conditionOf(expression: ts.Expression, constantOf: Constants = literalOf): WrittenCondition {
  const node = unwrap(expression);
  if (ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken)
    return { kind: "not", operand: conditionOf(node.operand, constantOf) };
  const [converted] =
    ts.isCallExpression(node) && lastNameOf(node.expression) === "Boolean" ? node.arguments : [];
  if (converted) return conditionOf(converted, constantOf);
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    if (kind === SyntaxKind.AmpersandAmpersandToken || kind === SyntaxKind.BarBarToken) {
      const operands = [...leadingOperands(node), node.right].map((operand) =>
        conditionOf(operand, constantOf),
      );
      return { kind: kind === SyntaxKind.BarBarToken ? "any" : "all", operands };
    }
    if (isQuestion(node)) return comparisonOf(node, constantOf);
  }
  return { kind: "asks", question: { kind: "truthy" }, subject: node };
}

function comparisonOf(
  { left, operatorToken, right }: ts.BinaryExpression,
  constantOf: Constants,
): WrittenCondition {
  const isEqual = EQUALITIES.get(operatorToken.kind);
  if (isEqual !== undefined)
    return holdsIf(
      isEqual,
      constantOf(left) ? equalityOf(right, left, constantOf) : equalityOf(left, right, constantOf),
    );
  if (operatorToken.kind === SyntaxKind.InKeyword)
    return {
      kind: "asks",
      question: { kind: "has", value: computedSpelling(left) ?? describe(left) },
      subject: right,
    };
  const [operator, isStrict = true] = ORDERS.get(operatorToken.kind) ?? [];
  if (!operator)
    return { kind: "asks", question: { kind: "other", value: lastNameOf(right) }, subject: left };
  const bound = constantOf(right);
  const question: Question = { kind: bound ? "compares" : "other", operator, ...bound };
  return holdsIf(isStrict, { kind: "asks", question, subject: left, other: bound ? undefined : right });
}

/** `left === right`, where only `right` may be a constant. */
export function equalityOf(
  left: ts.Expression,
  right: ts.Expression,
  constantOf: Constants,
): WrittenCondition {
  const [subject, constant] = [unwrap(left), constantOf(right)];
  if (!constant) return { kind: "asks", question: { kind: "same" }, subject, other: right };
  const { value } = constant;
  if (ts.isTypeOfExpression(subject)) {
    const question: Question = value === "undefined" ? { kind: "nullish" } : { kind: "typeof", value };
    return { kind: "asks", question, subject: subject.expression };
  }
  if (typeof value === "boolean")
    return holdsIf(value, { kind: "asks", question: { kind: "truthy" }, subject });
  return {
    kind: "asks",
    question: value === null || value === undefined ? { kind: "nullish" } : { kind: "equals", value },
    subject,
  };
}

function holdsIf(answer: boolean, operand: WrittenCondition): WrittenCondition {
  return answer ? operand : { kind: "not", operand };
}

export function literalOf(expression: ts.Expression): Constant | undefined {
  const node = unwrap(expression);
  if (node.kind === SyntaxKind.TrueKeyword) return { value: true };
  if (node.kind === SyntaxKind.FalseKeyword) return { value: false };
  if (node.kind === SyntaxKind.NullKeyword) return { value: null };
  if (ts.isStringLiteralLike(node)) return { value: node.text };
  if (ts.isNumericLiteral(node)) return { value: Number(node.text) };
  if (ts.isIdentifier(node)) return node.text === "undefined" ? { value: undefined } : undefined;
  if (ts.isVoidExpression(node) && ts.isNumericLiteral(node.expression)) return { value: undefined };
  const isNegative = ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.MinusToken;
  return isNegative && ts.isNumericLiteral(node.operand) ? { value: -Number(node.operand.text) } : undefined;
}

/** Whether an expression is a comparison or a negation, and so is `true` or `false`. */
export function isQuestion(node: ts.Expression): boolean {
  if (ts.isPrefixUnaryExpression(node)) return node.operator === SyntaxKind.ExclamationToken;
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return (
    EQUALITIES.has(kind) ||
    ORDERS.has(kind) ||
    kind === SyntaxKind.InstanceOfKeyword ||
    kind === SyntaxKind.InKeyword
  );
}

/** `a`, `b` and `c` of `a && b && c && d`, without recursion. */
export function leadingOperands(node: ts.BinaryExpression): ts.Expression[] {
  const operands: ts.Expression[] = [];
  let { left } = node;
  for (
    ;
    ts.isBinaryExpression(left) && left.operatorToken.kind === node.operatorToken.kind;
    left = left.left
  ) {
    operands.push(left.right);
  }
  return [left, ...operands.reverse()];
}
