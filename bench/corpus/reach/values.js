// A value is a name, or a path from a name or from `this`.
import ts from "typescript";
import { inside } from "../../support/syntax.js";

const GIVES_ELEMENTS = /^(values|entries|keys|splice|slice|get|pop|shift)$/;
const VISITS_ELEMENTS = /^(forEach|map)$/;

const isThis = (node) => node.kind === ts.SyntaxKind.ThisKeyword;

export function isValue(node) {
  return ts.isAccessExpression(node)
    ? isField(node) || isValue(inside(node.expression))
    : ts.isIdentifier(node);
}

export function isField(node) {
  return ts.isAccessExpression(node) && isThis(inside(node.expression));
}

/** The text of a value, without `?`, `!` and spaces. */
export function pathOf(text) {
  return text.replace(/[?!\s]/g, "");
}

export function declarationOf(node, checker) {
  return checker.getSymbolAtLocation(node)?.declarations?.[0];
}

/**
 * The value, and then each value that it is a part, a copy or an element of. For `each.socket` in a loop over
 * `this.peers`, they are `each.socket`, `each` and `this.peers`.
 */
export function originsOf(value, checker) {
  const origins = [];
  for (let node = value; node && !origins.includes(node); node = sourceOf(node, checker)) origins.push(node);
  return origins.filter(isValue);
}

function sourceOf(node, checker) {
  const source = writtenSourceOf(node, checker);
  return source && inside(source);
}

function writtenSourceOf(node, checker) {
  if (ts.isAccessExpression(node)) return node.expression;
  if (ts.isCallExpression(node)) return receiverOf(node, GIVES_ELEMENTS);
  if (ts.isArrayLiteralExpression(node)) return node.elements.find(ts.isSpreadElement)?.expression;
  const declared = ts.isIdentifier(node) && declarationOf(node, checker);
  if (!declared) return undefined;
  const declaration = ts.isBindingElement(declared)
    ? ts.walkUpBindingElementsAndPatterns(declared)
    : declared;
  const outer = declaration.parent?.parent;
  if (ts.isParameter(declaration)) return receiverOf(outer, VISITS_ELEMENTS);
  if (!ts.isVariableDeclaration(declaration)) return undefined;
  return ts.isForOfStatement(outer) ? outer.expression : declaration.initializer;
}

/** The `x` of a call `x.method()`, if the method's name matches. */
export function receiverOf(node, methods) {
  const callee = ts.isCallExpression(node) && node.expression;
  return callee && ts.isPropertyAccessExpression(callee) && methods.test(callee.name.text)
    ? callee.expression
    : undefined;
}
