// Finds a `@guardedBy` field or variable that is touched without its lock. It misses what is done through a copy of
// the reference, and takes a call of a method on the value for a read.
import ts from "typescript";
import { code, type Finding, spanOf } from "../../base/finding.js";
import { Contract } from "../../frontend/contracts/contract.js";
import { wordsOf } from "../../frontend/contracts/tag-model.js";
import { findTag, type Tag } from "../../frontend/contracts/tags.js";
import { lockAt, lockInDeclaration, type LockRef } from "../../frontend/locks/identity.js";
import { propertiesOf, startsAtThis } from "../../frontend/locks/paths.js";
import { namesIn } from "../../frontend/outline/occurrences.js";
import {
  constantInitializer,
  describe,
  hasModifier,
  isAccess,
  isAssignment,
  isStep,
  routineOf,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import { timelineOf } from "../../infer/locks/timeline.js";
import type { Project } from "../../infer/project.js";
import { verdictAt } from "./verdicts.js";

/** A use of a field or variable. */
interface Touch {
  readonly node: ts.Node;
  readonly symbol: ts.Symbol | undefined;
  /** The object whose field it is. */
  readonly object?: ts.Expression;
}

export function unguardedAccesses(project: Project, file: ts.SourceFile): Finding[] {
  const { names } = project;
  if (!names.has("guarded")) return [];
  return [...namesIn(file)]
    .flatMap(([name, mentions]) => (names.mayBeGuarded(name) ? mentions : []))
    .flatMap((mention) => touchBy(project, mention) ?? [])
    .flatMap((touch) => check(project, touch) ?? []);
}

function touchBy({ types }: Project, name: ts.MemberName): Touch | undefined {
  const { parent } = name;
  if (ts.isPropertyAccessExpression(parent) && parent.name === name)
    return { node: parent, symbol: types.symbolOf(name), object: parent.expression };
  if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name) {
    const { parent: holder } = parent.parent;
    const object = ts.isVariableDeclaration(holder) ? holder.initializer : undefined;
    return { node: name, symbol: types.exactly(parent.parent).getProperty(name.text), object };
  }
  if (ts.isShorthandPropertyAssignment(parent)) return { node: name, symbol: types.symbolOf(parent) };
  const isDeclared = (parent as ts.NamedDeclaration).name === name || ts.isExportSpecifier(parent);
  return isDeclared || ts.isPrivateIdentifier(name)
    ? undefined
    : { node: name, symbol: types.symbolOf(name) };
}

function check(project: Project, { node, symbol, object }: Touch): Finding | undefined {
  const declaration = symbol?.valueDeclaration;
  const tag = declaration && guardTagOf(declaration);
  const [text] = tag ? wordsOf(tag) : [];
  if (!declaration || !tag || text === undefined) return undefined;
  const declared = lockInDeclaration(project, new Contract({}).subject(text), declaration);
  const lock =
    declared && startsAtThis(declared) ? object && lockAt(project, object, propertiesOf(declared)) : declared;
  if (!declared || !lock || isBeingMade(project, node, declaration, lock, object)) return undefined;
  const verdict = verdictAt(project, node, { lock, isIndirect: propertiesOf(declared).length > 1 });
  if (verdict === "held" || (verdict === "shared" && !isWritten(node))) return undefined;
  return {
    kind: verdict === "shared" ? "writtenUnderReadLock" : "unguarded",
    span: spanOf(node),
    label: "touched here",
    data: { name: code(describe(node)), lock: code(lock.text) },
    related: [{ span: spanOf(tag.node), label: "guarded by this lock" }],
  };
}

function guardTagOf(declaration: ts.Node): Tag | undefined {
  return (
    findTag(declaration, "guardedBy") ??
    (isAssignment(declaration) ? findTag(declaration.parent, "guardedBy") : undefined)
  );
}

/** Nothing else can reach the state of a module that is being loaded, or an object that its class is making. */
function isBeingMade(
  project: Project,
  node: ts.Node,
  declaration: ts.Node,
  { place }: LockRef,
  object?: ts.Expression,
): boolean {
  const routine = routineOf(node);
  const isStatic = ts.isVariableDeclaration(declaration) || hasModifier(declaration, ts.ModifierFlags.Static);
  if (isStatic) return routine === routineOf(declaration) && !hasWaited(project, node);
  if (object?.kind === ts.SyntaxKind.ThisKeyword)
    return ts.isConstructorDeclaration(routine) || ts.isClassLike(routine);
  const root = place?.root;
  const made =
    typeof root === "object" && ts.isVariableDeclaration(root) && routineOf(root) === routine
      ? constantInitializer(root)
      : undefined;
  return made !== undefined && ts.isNewExpression(made) && contains(declaration.parent, node);
}

function hasWaited(project: Project, node: ts.Node): boolean {
  const timeline = timelineOf(project, routineOf(node));
  const op = timeline?.operationAt(node);
  return op !== undefined && timeline?.hasWaited(op) === true;
}

/** Whether it is assigned, or a property or element of it is. */
export function isWritten(node: ts.Node): boolean {
  let target = withWrappers(node);
  while (isAccess(target.parent) && target.parent.expression === target) target = withWrappers(target.parent);
  const { parent } = target;
  return isStep(parent) || ts.isDeleteExpression(parent) || (isAssignment(parent) && parent.left === target);
}
