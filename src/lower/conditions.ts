// Lowers expressions that decide where control goes.
import ts from "typescript";
import { computedSpelling, constantInitializer, lastNameOf, unwrap } from "../syntax.js";
import type { Builder } from "./builder.js";
import { lowerValue } from "./expressions.js";
import type { Constant, Label, Test } from "./graph.js";
import type { Slot } from "./slots.js";

const { SyntaxKind } = ts;

/** Stands for any object. */
export const SOME_OBJECT: Constant = { value: {} };

const EQUALITIES = new Map([
  [SyntaxKind.EqualsEqualsToken, true],
  [SyntaxKind.EqualsEqualsEqualsToken, true],
  [SyntaxKind.ExclamationEqualsToken, false],
  [SyntaxKind.ExclamationEqualsEqualsToken, false],
]);

/** Each order as `<` or `>`, and whether it is the opposite of that. */
const ORDERS = new Map<ts.SyntaxKind, readonly [ts.SyntaxKind, boolean]>([
  [SyntaxKind.LessThanToken, [SyntaxKind.LessThanToken, true]],
  [SyntaxKind.GreaterThanEqualsToken, [SyntaxKind.LessThanToken, false]],
  [SyntaxKind.GreaterThanToken, [SyntaxKind.GreaterThanToken, true]],
  [SyntaxKind.LessThanEqualsToken, [SyntaxKind.GreaterThanToken, false]],
]);

/** The value of a literal, or of a `const` that holds one. */
export function constantOf(builder: Builder, expression: ts.Expression): Constant | undefined {
  const node = unwrap(expression);
  if (!ts.isIdentifier(node) || node.text === "undefined") return literalOf(node);
  const value = constantInitializer(builder.declarationOf(node));
  return value && literalOf(value);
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

/** Jumps to `target` if the expression's truthiness is `when`. */
export function lowerBranch(builder: Builder, expression: ts.Expression, when: boolean, target: Label): void {
  const node = unwrap(expression);
  const constant = constantOf(builder, node);
  if (constant) return Boolean(constant.value) === when ? builder.jump(node, target) : undefined;
  if (ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken) {
    return lowerBranch(builder, node.operand, !when, target);
  }
  const [converted] =
    ts.isCallExpression(node) && lastNameOf(node.expression) === "Boolean" ? node.arguments : [];
  if (converted) return lowerBranch(builder, converted, when, target);
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    if (kind === SyntaxKind.AmpersandAmpersandToken || kind === SyntaxKind.BarBarToken) {
      const decides = kind === SyntaxKind.BarBarToken;
      const after = when === decides ? target : builder.label();
      for (const operand of leadingOperands(node)) lowerBranch(builder, operand, decides, after);
      lowerBranch(builder, node.right, when, target);
      return after === target ? undefined : builder.place(after);
    }
    if (isQuestion(node)) return lowerComparison(builder, node, when, target);
  }
  emitTest(builder, node, { kind: "truthy" }, testedSlot(builder, node), when, target);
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

/** Lowers a tested value. `x.isDeleted()` is taken as a property of `x`, as it gives the same answer each time. */
function testedSlot(builder: Builder, node: ts.Expression): Slot | undefined {
  const slot = lowerValue(builder, node);
  const call = slot?.variable.definitions[0];
  if (slot && call?.kind === "call" && call.args.length === 0 && /^is[A-Z]/.test(call.name ?? "")) {
    slot.variable.place = call.receiver?.place.child(call.name ?? "");
  }
  return slot;
}

function lowerComparison(builder: Builder, node: ts.BinaryExpression, when: boolean, target: Label): void {
  const operator = node.operatorToken.kind;
  const equal = EQUALITIES.get(operator);
  if (equal !== undefined) {
    const [left, right] = constantOf(builder, node.left) ? [node.right, node.left] : [node.left, node.right];
    const subject = unwrap(left);
    const type = ts.isTypeOfExpression(subject) ? constantOf(builder, right) : undefined;
    if (!type)
      return lowerEquality(builder, node, testedSlot(builder, subject), right, when === equal, target);
    const slot = lowerValue(builder, (subject as ts.TypeOfExpression).expression);
    const question =
      type.value === "undefined" ? ({ kind: "nullish" } as const) : ({ kind: "typeof", ...type } as const);
    return emitTest(builder, node, question, slot, when === equal, target);
  }
  if (operator === SyntaxKind.InKeyword) {
    const key = computedSpelling(node.left) ?? node.left.getText();
    return emitTest(
      builder,
      node,
      { kind: "has", value: key },
      lowerValue(builder, node.right),
      when,
      target,
    );
  }
  const left = lowerValue(builder, node.left);
  const order = ORDERS.get(operator);
  const bound = constantOf(builder, node.right);
  const other = lowerValue(builder, node.right);
  if (!order)
    return emitTest(builder, node, { kind: "other", value: lastNameOf(node.right) }, left, when, target);
  const question = { kind: bound ? "compares" : "other", operator: order[0], ...bound } as const;
  emitTest(
    builder,
    node,
    question,
    (bound ?? other) && left,
    when === order[1],
    target,
    bound ? undefined : other,
  );
}

/** Jumps to `target` if it is `when` that the slot equals the expression. */
export function lowerEquality(
  builder: Builder,
  node: ts.Node,
  slot: Slot | undefined,
  expression: ts.Expression,
  when: boolean,
  target: Label,
): void {
  const constant = constantOf(builder, expression);
  if (!constant) {
    const other = lowerValue(builder, expression);
    return emitTest(builder, node, { kind: "same" }, other && slot, when, target, other);
  }
  const { value } = constant;
  if (value === null || value === undefined) emitTest(builder, node, { kind: "nullish" }, slot, when, target);
  else if (typeof value === "boolean")
    emitTest(builder, node, { kind: "truthy" }, slot, when === value, target);
  else emitTest(builder, node, { kind: "equals", value }, slot, when, target);
}

type Question = Pick<Test, "kind" | "value" | "operator">;

/** For `list.length > 0`, `=== 0` and their like, whether the answer is that of `list.length`, or its opposite. */
function asksIfFilled({ kind, value, operator }: Question, { key }: Slot): boolean | undefined {
  if (key !== "length" && key !== "size") return undefined;
  if (kind === "equals") return value === 0 ? false : undefined;
  if (kind !== "compares") return undefined;
  const isGreater = operator === SyntaxKind.GreaterThanToken;
  return value === (isGreater ? 0 : 1) ? isGreater : undefined;
}

export function emitTest(
  builder: Builder,
  node: ts.Node,
  question: Question,
  from: Slot | undefined,
  when: boolean,
  target: Label,
  other?: Slot,
): void {
  const isFilled = from && !other ? asksIfFilled(question, from.place) : undefined;
  if (isFilled !== undefined)
    return emitTest(builder, node, { kind: "truthy" }, from, when === isFilled, target);
  const { kind, value, operator } = question;
  const test = from && builder.test({ kind, value, operator, place: from.place, other: other?.place });
  const op = builder.emit("test", node, { test, from, other, when, target }, from, other);
  test?.sites.push(op.first);
}
