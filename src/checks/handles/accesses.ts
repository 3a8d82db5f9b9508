// What one mention of a map, an array, a set or a record does with its entries.
import ts from "typescript";
import { isAccess, isAssignment, lastNameOf, unwrap, withWrappers } from "../../frontend/syntax/nodes.js";
import { isSameCode } from "../../frontend/syntax/tree.js";

export type Shape = "map" | "set" | "array" | "record";

export type Access = {
  /** The expression that stands for the collection. */
  readonly collection: ts.Expression;
  /** The call, the assignment or the read. */
  readonly node: ts.Node;
  readonly key?: ts.Expression;
} & (
  | { readonly kind: "get" | "has" | "delete" | "clear" }
  /** With no key, it adds an entry. */
  | { readonly kind: "set"; readonly value: ts.Expression }
  /** The result is an entry that it has removed, or a list of them. */
  | { readonly kind: "take"; readonly isList: boolean }
  /** `pages = pages.filter(keeps)`. */
  | { readonly kind: "filter"; readonly call: ts.CallExpression }
  /** It is iterated, passed on or used in some other way. */
  | { readonly kind: "other" }
);

export function accessAt(collection: ts.Expression, shape: Shape): Access {
  const mention = withWrappers(collection);
  const { parent } = mention;
  const other: Access = { kind: "other", collection, node: mention };
  if (isAssignment(parent) && parent.left === mention) return replacement(collection, parent) ?? other;
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword)
    return { kind: "has", collection, node: parent, key: parent.left };
  if (ts.isCallExpression(parent) && lastNameOf(parent.expression) === "hasOwn")
    return { kind: "has", collection, node: parent, key: parent.arguments[1] };
  if (!isAccess(parent) || parent.expression !== mention) return other;

  const target = withWrappers(parent);
  const { parent: user } = target;
  if (ts.isCallExpression(user) && user.expression === target)
    return methodAccess(collection, user, shape) ?? other;
  const written = isAssignment(user) && user.left === target ? user : undefined;
  if (ts.isPropertyAccessExpression(parent)) {
    const isEmptied = written && parent.name.text === "length" && isZero(written.right);
    return isEmptied ? { kind: "clear", collection, node: written } : other;
  }
  const key = parent.argumentExpression;
  if (ts.isDeleteExpression(user)) return { kind: "delete", collection, node: parent, key };
  if (!written) return { kind: "get", collection, node: parent, key };
  return isAbsent(written.right)
    ? { kind: "delete", collection, node: written, key }
    : { kind: "set", collection, node: written, key, value: written.right };
}

function replacement(collection: ts.Expression, node: ts.BinaryExpression): Access | undefined {
  if (!isPlainAssignment(node)) return undefined;
  const call = unwrap(node.right);
  const method = ts.isCallExpression(call) && lastNameOf(call.expression) === "filter" && call.expression;
  if (method && isAccess(method) && isSameCode(method.expression, collection))
    return { kind: "filter", collection, node, call };
  return isEmpty(node.right) ? { kind: "clear", collection, node } : undefined;
}

function methodAccess(collection: ts.Expression, node: ts.CallExpression, shape: Shape): Access | undefined {
  const [first, second] = node.arguments;
  const name = lastNameOf(node.expression);
  switch (name) {
    case "get":
    case "has":
    case "delete":
      return shape === "map" ? { kind: name, collection, node, key: first } : undefined;
    case "set":
      return second && { kind: "set", collection, node, key: first, value: second };
    case "add":
    case "push":
    case "unshift":
      return first && { kind: "set", collection, node, value: first };
    case "clear":
      return { kind: "clear", collection, node };
    case "pop":
    case "shift":
    case "splice":
      return { kind: "take", collection, node, isList: name === "splice" };
    default:
      return undefined;
  }
}

/** Whether an access loses the entry that was there. */
export function drops({ kind, key, node }: Access): boolean {
  const replaces = kind === "set" && key !== undefined && (!isAssignment(node) || isPlainAssignment(node));
  return replaces || kind === "delete" || kind === "clear" || kind === "filter";
}

function isPlainAssignment({ operatorToken }: ts.BinaryExpression): boolean {
  return operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

/** `[]`, `{}` or `new Map()`. */
export function isEmpty(expression: ts.Expression): boolean {
  const value = unwrap(expression);
  if (ts.isArrayLiteralExpression(value)) return value.elements.length === 0;
  if (ts.isObjectLiteralExpression(value)) return value.properties.length === 0;
  return ts.isNewExpression(value) && !value.arguments?.length;
}

function isZero(value: ts.Expression): boolean {
  return ts.isNumericLiteral(value) && value.text === "0";
}

function isAbsent(expression: ts.Expression): boolean {
  const value = unwrap(expression);
  return value.kind === ts.SyntaxKind.NullKeyword || (ts.isIdentifier(value) && value.text === "undefined");
}
