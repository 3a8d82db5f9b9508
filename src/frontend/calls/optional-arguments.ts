// Follows an argument that may be left out, from the parameter that receives it back to the calls that give it.
import ts from "typescript";
import type { CallNode } from "../../ir/graph.js";
import type { OptionalArgument, Subject } from "../contracts/contract.js";
import { argumentsOf } from "../lower/accesses.js";
import { mentionsOf } from "../outline/occurrences.js";
import { literalOf } from "../syntax/conditions.js";
import { isAccess, isAssignment, routineOf, spellingOf, unwrap } from "../syntax/nodes.js";
import { contains } from "../syntax/tree.js";
import { declarationOfName, referencesOf } from "../syntax/variables.js";
import { isLeftOut, writtenFor } from "./arguments.js";
import type { Callees } from "./callees.js";

/** What a call gives for a subject: nothing, what its own caller gave, or (`undefined`) something else. */
export function givenFor(
  callees: Callees,
  call: CallNode,
  subject: Subject,
): "nothing" | OptionalArgument | undefined {
  if (mayBeAddedLater(call, subject)) return undefined;
  if (isLeftOut(callees, call, subject)) return "nothing";
  for (let depth = subject.keys.length; depth >= 0; depth--) {
    const node = writtenFor(callees, call, { ...subject, keys: subject.keys.slice(0, depth) });
    if (!node) continue;
    if (ts.isExpression(node) && isNothing(node)) return "nothing";
    return optionalArgumentIn(callees, node, subject.keys.slice(depth));
  }
  return undefined;
}

/** Whether the property may have been put into the argument since that was made. */
function mayBeAddedLater(call: CallNode, { index, keys }: Subject): boolean {
  const argument = argumentsOf(call)[index];
  const variable = argument && unwrap(argument);
  const name = variable && ts.isIdentifier(variable) ? declarationOfName(variable) : undefined;
  if (keys.length === 0 || !name) return false;
  return ts.isVariableDeclaration(name.parent)
    ? referencesOf(name).some((each) => each !== name && each !== variable)
    : keys.some((key) => isAssignedAround(name, key));
}

/** Whether the routine of a declaration assigns to a variable or property of this name, with `??=` too. */
function isAssignedAround(declared: ts.Node, name: string): boolean {
  return mentionsOf(declared.getSourceFile(), name).some((mention) => {
    const target =
      isAccess(mention.parent) && mention.parent.expression !== mention ? mention.parent : mention;
    return (
      isAssignment(target.parent) && target.parent.left === target && contains(routineOf(declared), mention)
    );
  });
}

/** The parameter, or the property of one, that an expression reads, if it is absent unless a caller gives it. */
export function optionalArgumentIn(
  callees: Callees,
  node: ts.Node,
  keys: readonly string[] = [],
): OptionalArgument | undefined {
  const value = ts.isShorthandPropertyAssignment(node)
    ? node.name
    : ts.isExpression(node)
      ? unwrap(node)
      : node;
  if (ts.isPropertyAccessExpression(value))
    return optionalArgumentIn(callees, value.expression, [value.name.text, ...keys]);
  const name = ts.isIdentifier(value) ? declarationOfName(value) : undefined;
  // A variable that is declared as itself would be followed for ever.
  if (!name || name.parent.end > value.pos || isAssignedAround(name, name.text)) return undefined;
  return optionalArgumentOf(callees, name.parent, keys);
}

function optionalArgumentOf(
  callees: Callees,
  holder: ts.Node,
  keys: readonly string[],
): OptionalArgument | undefined {
  if (ts.isVariableDeclaration(holder))
    return holder.initializer && optionalArgumentIn(callees, holder.initializer, keys);
  if (!ts.isParameter(holder) && !ts.isBindingElement(holder)) return undefined;
  if (holder.dotDotDotToken ?? (holder.initializer && !isNothing(holder.initializer))) return undefined;
  if (ts.isParameter(holder)) return { parameter: holder, keys };
  const key = ts.isObjectBindingPattern(holder.parent)
    ? spellingOf(holder.propertyName ?? holder.name)
    : undefined;
  return key === undefined ? undefined : optionalArgumentOf(callees, holder.parent.parent, [key, ...keys]);
}

/** `undefined`, `null` or `{}`. */
function isNothing(node: ts.Expression): boolean {
  if (ts.isObjectLiteralExpression(node)) return node.properties.length === 0;
  const constant = literalOf(node);
  return constant !== undefined && !constant.value;
}
