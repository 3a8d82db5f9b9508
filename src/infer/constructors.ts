// Whether a constructor may give the new object to other code, by syntax. Only then is its summary needed.
import ts from "typescript";
import {
  type FunctionNode,
  isAccess,
  isAssignment,
  isDiscarded,
  lastNameOf,
  withWrappers,
} from "../frontend/syntax/nodes.js";
import { walk } from "../frontend/syntax/tree.js";

export function mayGiveItselfOut(constructor: FunctionNode): boolean {
  const fields = ts.isClassLike(constructor.parent)
    ? constructor.parent.members.filter(ts.isPropertyDeclaration)
    : [];
  let may = false;
  for (const root of [constructor, ...fields]) {
    walk(root, (node) => {
      const isSelf = node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword;
      return !(may ||= isSelf && mayBePassedOn(node));
    });
  }
  return may;
}

/** A property of `this`, or the result of a method, may be the object itself too. */
function mayBePassedOn(self: ts.Node): boolean {
  let path = withWrappers(self);
  while (isAccess(path.parent) && path.parent.expression === path) path = withWrappers(path.parent);
  const { parent } = path;
  if (isAssignment(parent)) return parent.left !== path;
  if (!ts.isCallExpression(parent)) return true;
  if (lastNameOf(parent.expression) === "bind") return false;
  return parent.expression !== path || !isDiscarded(parent);
}
