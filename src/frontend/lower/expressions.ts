// Lowers an expression to the slot that holds its value, or to `undefined` if the value cannot be a resource.
import ts from "typescript";
import type { Constant } from "../../ir/conditions.js";
import { ANY_ELEMENT } from "../../ir/place.js";
import type { Slot } from "../../ir/slots.js";
import { isQuestion, leadingOperands } from "../syntax/conditions.js";
import { isAssignment, isAwait, isStep, spellingOf, unwrap } from "../syntax/nodes.js";
import { lowerAccess } from "./accesses.js";
import type { Builder } from "./builder.js";
import { constantOf, emitTest, lowerBranch, SOME_OBJECT } from "./conditions.js";
import { lowerAssignment, lowerTarget } from "./patterns.js";
import { lowerClass } from "./routines.js";

const { SyntaxKind } = ts;

/** A lowered expression, with what is known of its value. */
export interface Value {
  readonly slot?: Slot;
  readonly constant?: Constant;
}

export function lowerKnownValue(builder: Builder, expression: ts.Expression): Value {
  const constant = constantOf(builder, expression);
  if (constant) return { constant };
  const slot = lowerValue(builder, expression);
  const isObject = slot && (slot.variable.fresh || slot.variable.closure !== undefined);
  return { slot, constant: isObject ? SOME_OBJECT : undefined };
}

export function lowerInto(
  builder: Builder,
  expression: ts.Expression,
  to: Slot,
  node: ts.Node = expression,
): void {
  const { slot, constant } = lowerKnownValue(builder, expression);
  builder.copy(node, to, slot, constant);
}

export function lowerValue(builder: Builder, expression: ts.Expression): Slot | undefined {
  const node = unwrap(expression);
  switch (node.kind) {
    case SyntaxKind.Identifier:
      return builder.variable(node as ts.Identifier);
    case SyntaxKind.ThisKeyword:
    case SyntaxKind.SuperKeyword:
      return builder.graph.self.slot;
    case SyntaxKind.PropertyAccessExpression:
    case SyntaxKind.ElementAccessExpression:
    case SyntaxKind.CallExpression:
    case SyntaxKind.NewExpression:
    case SyntaxKind.TaggedTemplateExpression:
      return lowerAccess(builder, node, false);
    case SyntaxKind.AwaitExpression:
      return lowerAwait(builder, node as ts.AwaitExpression);
    case SyntaxKind.YieldExpression:
      return isAwait(node) ? lowerAwait(builder, node) : lowerYield(builder, node as ts.YieldExpression);
    case SyntaxKind.ArrowFunction:
    case SyntaxKind.FunctionExpression:
      return builder.temporary(node, { closure: node });
    case SyntaxKind.ClassExpression:
      return void lowerClass(builder, node as ts.ClassExpression);
    case SyntaxKind.ObjectLiteralExpression:
      return lowerObject(builder, node as ts.ObjectLiteralExpression);
    case SyntaxKind.ArrayLiteralExpression:
      return lowerArray(builder, node as ts.ArrayLiteralExpression);
    case SyntaxKind.ConditionalExpression: {
      const { condition, whenTrue, whenFalse } = node as ts.ConditionalExpression;
      return lowerChoice(builder, node, condition, (to, truth) =>
        lowerInto(builder, truth ? whenTrue : whenFalse, to),
      );
    }
    case SyntaxKind.BinaryExpression:
      return isQuestion(node)
        ? lowerAnswer(builder, node)
        : lowerBinary(builder, node as ts.BinaryExpression);
    case SyntaxKind.PrefixUnaryExpression:
    case SyntaxKind.PostfixUnaryExpression:
      return isQuestion(node)
        ? lowerAnswer(builder, node)
        : void lowerUnary(builder, node as ts.PrefixUnaryExpression);
    case SyntaxKind.DeleteExpression:
      return void lowerTarget(builder, (node as ts.DeleteExpression).expression, {
        constant: { value: undefined },
      });
    case SyntaxKind.JsxElement:
    case SyntaxKind.JsxSelfClosingElement:
    case SyntaxKind.JsxFragment:
      return void lowerJsx(builder, node);
    default:
      return void lowerOperands(builder, node);
  }
}

/** Evaluates what is inside a node, and drops the values. */
function lowerOperands(builder: Builder, node: ts.Node): void {
  ts.forEachChild(node, (child) => {
    if (ts.isExpression(child)) lowerValue(builder, child);
    else if (ts.isTemplateSpan(child)) lowerValue(builder, child.expression);
  });
}

export function lowerExposed(builder: Builder, expression: ts.Expression): void {
  const from = lowerValue(builder, expression);
  if (from) builder.emit("expose", expression, { from }, from);
}

function lowerJsx(builder: Builder, node: ts.Node): void {
  if (ts.isJsxExpression(node) || ts.isJsxSpreadAttribute(node)) {
    if (node.expression) lowerExposed(builder, node.expression);
  } else {
    ts.forEachChild(node, (child) => lowerJsx(builder, child));
  }
}

function lowerAwait(builder: Builder, node: ts.AwaitExpression): Slot | undefined {
  const operand = unwrap(node.expression);
  if (ts.isCallExpression(operand) || ts.isNewExpression(operand)) return lowerAccess(builder, operand, true);
  const from = lowerValue(builder, operand);
  return builder.emit("await", node, { to: builder.temporary(node), from }, from).to;
}

function lowerYield(builder: Builder, node: ts.YieldExpression): undefined {
  if (node.expression) lowerExposed(builder, node.expression);
  builder.emit("yield", node, {});
  return undefined;
}

function lowerUnary(builder: Builder, node: ts.PrefixUnaryExpression): void {
  lowerValue(builder, node.operand);
  if (isStep(node) && !ts.isElementAccessExpression(node.operand)) lowerTarget(builder, node.operand, {});
}

function lowerAnswer(builder: Builder, node: ts.Expression): Slot {
  return lowerChoice(builder, node, node, (to, value) => builder.copy(node, to, undefined, { value }));
}

function lowerChoice(
  builder: Builder,
  node: ts.Node,
  condition: ts.Expression,
  arm: (to: Slot, truth: boolean) => void,
): Slot {
  const to = builder.temporary(node);
  const [otherwise, end] = [builder.label(), builder.label()];
  lowerBranch(builder, condition, false, otherwise);
  arm(to, true);
  builder.jump(node, end);
  builder.place(otherwise);
  arm(to, false);
  builder.place(end);
  return to;
}

/** For an operator that may skip its right operand: the question, and the answer on which it does. */
export function shortCircuitOf(
  operator: ts.SyntaxKind,
): { kind: "truthy" | "nullish"; when: boolean } | undefined {
  switch (operator) {
    case SyntaxKind.AmpersandAmpersandToken:
    case SyntaxKind.AmpersandAmpersandEqualsToken:
      return { kind: "truthy", when: false };
    case SyntaxKind.BarBarToken:
    case SyntaxKind.BarBarEqualsToken:
      return { kind: "truthy", when: true };
    case SyntaxKind.QuestionQuestionToken:
    case SyntaxKind.QuestionQuestionEqualsToken:
      return { kind: "nullish", when: false };
    default:
      return undefined;
  }
}

function lowerBinary(builder: Builder, node: ts.BinaryExpression): Slot | undefined {
  const operator = node.operatorToken.kind;
  const operands = leadingOperands(node);
  if (isAssignment(node)) return lowerAssignment(builder, node);
  const { right } = node as ts.BinaryExpression;
  const skip = shortCircuitOf(operator);
  if (!skip) {
    for (const operand of operands) lowerValue(builder, operand);
    const last = lowerValue(builder, right);
    return operator === SyntaxKind.CommaToken ? last : undefined;
  }
  const to = builder.temporary(node);
  const end = builder.label();
  for (const operand of operands) {
    const { slot, constant } = lowerKnownValue(builder, operand);
    const answer =
      constant && (skip.kind === "truthy" ? Boolean(constant.value) : (constant.value ?? null) === null);
    if (answer === !skip.when) continue;
    const next = builder.label();
    if (answer === undefined) emitTest(builder, operand, { kind: skip.kind }, slot, !skip.when, next);
    builder.copy(operand, to, slot, constant);
    builder.jump(operand, end);
    builder.place(next);
  }
  lowerInto(builder, right, to);
  builder.place(end);
  return to;
}

function freshObject(builder: Builder, node: ts.Node): Slot {
  const object = builder.temporary(node, { fresh: true });
  builder.copy(node, object);
  return object;
}

function lowerObject(builder: Builder, node: ts.ObjectLiteralExpression): Slot {
  const object = freshObject(builder, node);
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      lowerSpread(builder, property, object, false);
      continue;
    }
    if (ts.isComputedPropertyName(property.name)) lowerValue(builder, property.name.expression);
    const from = ts.isPropertyAssignment(property)
      ? lowerValue(builder, property.initializer)
      : ts.isShorthandPropertyAssignment(property)
        ? builder.variable(property.name)
        : builder.temporary(property, { closure: property });
    if (from)
      builder.emit(
        "store",
        property,
        { object, key: spellingOf(property.name) ?? ANY_ELEMENT, from },
        object,
        from,
      );
  }
  return object;
}

function lowerArray(builder: Builder, node: ts.ArrayLiteralExpression): Slot {
  const object = freshObject(builder, node);
  let isIndexed = true;
  node.elements.forEach((element, index) => {
    if (ts.isSpreadElement(element)) {
      isIndexed = false;
      return lowerSpread(builder, element, object, true);
    }
    const from = lowerValue(builder, element);
    if (from)
      builder.emit(
        "store",
        element,
        { object, key: isIndexed ? String(index) : ANY_ELEMENT, from },
        object,
        from,
      );
  });
  return object;
}

function lowerSpread(
  builder: Builder,
  node: ts.SpreadAssignment | ts.SpreadElement,
  into: Slot,
  elements: boolean,
): void {
  const from = lowerValue(builder, node.expression);
  if (from) builder.emit("spread", node.expression, { from, into, elements }, from, into);
}
