// Which members of a resource may still be used once it has been released.
import ts from "typescript";
import { isAccess, isAmbient, unwrap } from "../frontend/syntax/nodes.js";
import { isEmitter } from "../frontend/types/resources.js";
import type { OpOf } from "../ir/graph.js";
import { guesses } from "../specs/guesses/index.js";
import { tellsLiveness } from "./answers.js";
import type { Knowledge } from "./knowledge.js";
import type { Tracker } from "./tracker.js";

/** The type of the object whose property an operation reads. */
export function ownerTypeOf({ project }: Tracker, { node, from }: OpOf<"member">): ts.Type {
  if (isAccess(node)) return project.types.roughly(node.expression);
  return project.types.of(ts.isBindingElement(node) ? node.parent : (from.variable.node ?? node));
}

/** Whether a tag or a model says that a member is harmless on a dead value. This alone counts for a borrow. */
export function isDeclaredInert(
  { callees, lineages, resources }: Knowledge,
  owner: ts.Type,
  key: string,
): boolean {
  const own = resources.of(owner);
  return (
    callees.property(owner, key).model.inert === true ||
    lineages.of(owner).descriptions.some(({ value }) => value.inert?.includes(key)) ||
    (own !== undefined && own.release.includes(key) && !own.harmful.includes(key))
  );
}

export function isInert(
  { project, resource }: Tracker,
  owner: ts.Type | undefined,
  key: string | undefined,
): boolean {
  if (key === undefined) return false;
  if (resource.inert.includes(key) || resource.release.includes(key) || resource.settle.includes(key))
    return true;
  if (!owner) return tellsLiveness(key);
  if (isDeclaredInert(project, owner, key)) return true;
  if (Object.keys(project.callees.property(owner, key).model).length > 0) return false;
  if (
    tellsLiveness(key) ||
    guesses("identity-member", key) ||
    (!resource.declared && guesses("state-question", key))
  )
    return true;
  const property = project.lineages.propertyOf(owner, key);
  const declaration = property?.valueDeclaration;
  if (!property || !declaration) return false;
  // Listeners may come and go on a closed object.
  if (isEmitter(declaration.parent)) return true;
  const field = resource.declared ? undefined : fieldReturnedBy(declaration);
  return isPlainField(project, field === undefined ? property : project.lineages.propertyOf(owner, field));
}

/** A number or a string in a plain field is still there, and reading it runs no code. */
function isPlainField(project: Knowledge, property: ts.Symbol | undefined): boolean {
  const declaration = property?.valueDeclaration;
  if (!property || !declaration || isAmbient(declaration)) return false;
  const isField =
    ts.isPropertyDeclaration(declaration) ||
    ts.isParameter(declaration) ||
    ts.isBinaryExpression(declaration);
  return isField && !project.isObject(project.types.ofSymbol(property));
}

/** `#size`, for `get size() { return this.#size; }`. */
function fieldReturnedBy(declaration: ts.Node): string | undefined {
  const [first] = ts.isGetAccessor(declaration) ? (declaration.body?.statements ?? []) : [];
  const value =
    first && ts.isReturnStatement(first) && first.expression ? unwrap(first.expression) : undefined;
  const isOwn =
    value && ts.isPropertyAccessExpression(value) && value.expression.kind === ts.SyntaxKind.ThisKeyword;
  return isOwn ? value.name.text : undefined;
}
