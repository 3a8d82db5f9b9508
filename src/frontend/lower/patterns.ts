// Lowers whatever is written to: variables, properties and destructuring patterns.
import ts from "typescript";
import { ANY_ELEMENT } from "../../ir/place.js";
import type { Slot } from "../../ir/slots.js";
import { isAccess, isAssignment, spellingOf, unwrap } from "../syntax/nodes.js";
import { emitMember, lowerKey } from "./accesses.js";
import type { Builder } from "./builder.js";
import { emitTest } from "./conditions.js";
import { lowerInto, lowerKnownValue, lowerValue, shortCircuitOf, type Value } from "./expressions.js";

export function lowerAssignment(builder: Builder, node: ts.BinaryExpression): Slot | undefined {
  const operator = node.operatorToken.kind;
  if (operator === ts.SyntaxKind.EqualsToken) {
    const value = lowerKnownValue(builder, node.right);
    lowerTarget(builder, node.left, value, node);
    return value.slot;
  }
  const old = lowerValue(builder, node.left);
  const skip = shortCircuitOf(operator);
  if (!skip) {
    lowerValue(builder, node.right);
    return void (ts.isElementAccessExpression(node.left) || lowerTarget(builder, node.left, {}, node));
  }
  const to = builder.temporary(node);
  const end = builder.label();
  builder.copy(node, to, old);
  emitTest(builder, node.left, { kind: skip.kind }, old, skip.when, end);
  const value = lowerKnownValue(builder, node.right);
  lowerTarget(builder, node.left, value, node);
  builder.copy(node, to, value.slot);
  builder.place(end);
  return to;
}

/** Writes a value to a binding or an assignment target. `node` is what a message points at. */
export function lowerTarget(builder: Builder, written: ts.Node, value: Value, node: ts.Node = written): void {
  const target = ts.isExpression(written) ? unwrap(written) : written;
  const { slot: from, constant } = value;
  if (ts.isIdentifier(target)) {
    const to = builder.variable(target);
    // A constant closure is looked into where it is used, as what it captures may not be there yet.
    if (to && !to.variable.closure) builder.copy(node, to, from, constant);
  } else if (isAccess(target)) {
    const object = lowerValue(builder, target.expression) ?? builder.graph.elsewhere.slot;
    const key = lowerKey(builder, target) ?? ANY_ELEMENT;
    builder.emit("store", node, { object, key, from, constant }, object, from);
  } else if (ts.isObjectBindingPattern(target) || ts.isObjectLiteralExpression(target)) {
    const parts = ts.isObjectBindingPattern(target) ? target.elements : target.properties;
    for (const part of parts) lowerPart(builder, part, from, undefined);
  } else if (ts.isArrayBindingPattern(target) || ts.isArrayLiteralExpression(target)) {
    target.elements.forEach((part: ts.Node, index) => lowerPart(builder, part, from, String(index)));
  }
}

interface Part {
  readonly target: ts.Node;
  readonly name?: ts.Node;
  readonly fallback?: ts.Expression;
  readonly isRest?: boolean;
}

function partOf(node: ts.Node): Part {
  if (ts.isBindingElement(node)) {
    const { name, propertyName, initializer, dotDotDotToken } = node;
    return {
      target: name,
      name: propertyName ?? name,
      fallback: initializer,
      isRest: dotDotDotToken !== undefined,
    };
  }
  if (ts.isSpreadAssignment(node) || ts.isSpreadElement(node))
    return { target: node.expression, isRest: true };
  if (ts.isShorthandPropertyAssignment(node)) {
    return { target: node.name, name: node.name, fallback: node.objectAssignmentInitializer };
  }
  if (ts.isPropertyAssignment(node)) return { ...partOf(node.initializer), name: node.name };
  return isAssignment(node) ? { target: node.left, fallback: node.right } : { target: node };
}

function lowerPart(builder: Builder, node: ts.Node, from: Slot | undefined, index: string | undefined): void {
  if (ts.isOmittedExpression(node)) return;
  const { target, name, fallback, isRest } = partOf(node);
  if (name && ts.isComputedPropertyName(name)) lowerValue(builder, name.expression);
  let slot: Slot | undefined;
  if (from && isRest) {
    slot = builder.temporary(node);
    builder.copy(node, slot);
    builder.emit("spread", node, { from, into: slot, elements: index !== undefined }, from, slot);
  } else if (from) {
    slot = emitMember(builder, node, from, index ?? spellingOf(name));
  }
  lowerTarget(builder, target, { slot: fallback ? lowerDefault(builder, slot, fallback) : slot }, node);
}

/** The value in `slot`, or the fallback if there is none. */
export function lowerDefault(builder: Builder, slot: Slot | undefined, fallback: ts.Expression): Slot {
  const to = builder.temporary(fallback);
  const end = builder.label();
  builder.copy(fallback, to, slot);
  emitTest(builder, fallback, { kind: "nullish" }, slot, false, end);
  lowerInto(builder, fallback, to);
  builder.place(end);
  return to;
}
