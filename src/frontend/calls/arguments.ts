// Reads the subjects of a contract from the arguments of one call.
import ts from "typescript";
import type { CallNode } from "../../ir/graph.js";
import { type Contract, LAST, type Subject } from "../contracts/contract.js";
import { argumentsOf } from "../lower/accesses.js";
import { literalOf } from "../syntax/conditions.js";
import {
  constantInitializer,
  hasModifier,
  isAccess,
  isAssignment,
  lastNameOf,
  spellingOf,
  unwrap,
} from "../syntax/nodes.js";
import { findOwn } from "../syntax/tree.js";
import { isSelf } from "../syntax/uses.js";
import type { Callees } from "./callees.js";

/** The expression, or the method, that is written for a subject, looking into object literals and constants. */
export function writtenFor(callees: Callees, call: CallNode, { index, keys }: Subject): ts.Node | undefined {
  const resolve = (node: ts.Node | undefined): ts.Node | undefined => {
    const inner = node && ts.isExpression(node) ? unwrap(node) : node;
    const isName = inner && (ts.isIdentifier(inner) || ts.isShorthandPropertyAssignment(inner));
    return (isName && constantInitializer(callees.types.symbolOf(inner)?.valueDeclaration)) || inner;
  };
  const argument = index === LAST ? argumentsOf(call).at(-1) : argumentsOf(call)[index];
  return keys.reduce((object, key) => {
    const isLiteral = object && ts.isObjectLiteralExpression(object);
    const property = isLiteral ? object.properties.find(({ name }) => spellingOf(name) === key) : undefined;
    return resolve(property && ts.isPropertyAssignment(property) ? property.initializer : property);
  }, resolve(argument));
}

/** Whether one of the subjects in `options` has its constant at this call. */
export function hasOption(
  callees: Callees,
  call: CallNode,
  contract: Contract,
  options: Readonly<Record<string, string | boolean>> | undefined,
): boolean {
  return Object.entries(options ?? {}).some(([subject, value]) => {
    const node = writtenFor(callees, call, contract.subject(subject));
    return node !== undefined && ts.isExpression(node) && literalOf(node)?.value === value;
  });
}

/** Whether a call is seen to give nothing for a subject. */
export function isLeftOut(callees: Callees, call: CallNode, subject: Subject): boolean {
  if (argumentsOf(call).some(ts.isSpreadElement) || writtenFor(callees, call, subject)) return false;
  if (subject.keys.length === 0) return true;
  const outer = { ...subject, keys: subject.keys.slice(0, -1) };
  const object = writtenFor(callees, call, outer);
  if (!object) return isLeftOut(callees, call, outer);
  return ts.isObjectLiteralExpression(object) && !object.properties.some(ts.isSpreadAssignment);
}

/** The value that a constant or a field is declared with, or else the expression itself. */
export function declaredValueOf({ types }: Callees, expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  const declaration =
    ts.isIdentifier(node) || isAccess(node) ? types.symbolOf(node)?.valueDeclaration : undefined;
  const isField = declaration && ts.isPropertyDeclaration(declaration);
  const value = isField
    ? (declaration.initializer ?? constructedValueOf(declaration))
    : constantInitializer(declaration);
  return value ? unwrap(value) : node;
}

/** What the constructor puts in a read-only field, if it does so just once. */
function constructedValueOf(field: ts.PropertyDeclaration): ts.Expression | undefined {
  if (!hasModifier(field, ts.ModifierFlags.Readonly)) return undefined;
  const [only, other] = field.parent.members
    .filter(ts.isConstructorDeclaration)
    .flatMap(({ body }) => (body ? findOwn(body, isAssignment) : []))
    .filter(
      ({ left }) => isAccess(left) && isSelf(left.expression) && lastNameOf(left) === spellingOf(field.name),
    );
  return other ? undefined : only?.right;
}
