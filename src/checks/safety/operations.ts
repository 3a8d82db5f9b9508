// Finds the operations in a file that need a reason. It misses an unsafe member that is reached through `any`,
// through a computed key, or through a type that does not carry the tag.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import type { Tag } from "../../frontend/contracts/tags.js";
import { isAmbient } from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";
import { candidateNames, mentionedName, type UnsafeIndex, unsafeIndexOf } from "./unsafe-index.js";
import { destructuredProperty, unsafeConstructorTag, unsafeTagOf, unsafeTraitTag } from "./unsafe-symbols.js";

export interface UnsafeOperation {
  readonly kind: "use" | "implementation";
  readonly node: ts.Node;
  readonly name: string;
  readonly tag: Tag;
}

const cache = new WeakMap<ts.Program, WeakMap<ts.SourceFile, readonly UnsafeOperation[]>>();

export function unsafeOperations(program: ts.Program, file: ts.SourceFile): readonly UnsafeOperation[] {
  const byFile = cached(cache, program, () => new WeakMap());
  return cached(byFile, file, () => findOperations(program, file));
}

export function declaresUnsafe(index: UnsafeIndex): boolean {
  return index.names.size > 0 || index.constructors || index.traits;
}

/** Whether the node tells the compiler something that it cannot check: `as T`, `<T>` or `!`. */
export function isAssertion(node: ts.Node): node is ts.AssertionExpression | ts.NonNullExpression {
  return (
    ts.isNonNullExpression(node) || (ts.isAssertionExpression(node) && !ts.isConstTypeReference(node.type))
  );
}

/** The nodes under `root` that can run. */
export function codeUnder(root: ts.Node): ts.Node[] {
  const nodes: ts.Node[] = [];
  walk(root, (node) => !isInert(node) && nodes.push(node) > 0);
  return nodes;
}

function isInert(node: ts.Node): boolean {
  return (
    (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isImportEqualsDeclaration(node) ||
    ts.isExportDeclaration(node) ||
    ts.isJsxClosingElement(node)
  );
}

function findOperations(program: ts.Program, file: ts.SourceFile): UnsafeOperation[] {
  // The checker binds the files, and tags are found through the parent links that binding sets.
  const checker = program.getTypeChecker();
  const index = unsafeIndexOf(program);
  if (file.isDeclarationFile || !declaresUnsafe(index)) return [];
  const names = candidateNames(program, file);
  if (names.size === 0 && !index.constructors && !index.traits) return [];
  const operations: UnsafeOperation[] = [];
  for (const node of codeUnder(file)) {
    if (ts.isMemberName(node) || ts.isStringLiteralLike(node)) {
      const operation = names.has(node.text) ? useOf(checker, node) : undefined;
      if (operation) operations.push(operation);
    } else if (index.constructors && isConstruction(node)) {
      const tag = unsafeConstructorTag(checker, node);
      const name = ts.isNewExpression(node) ? `new ${mentionedName(node.expression) ?? "(…)"}` : "super";
      if (tag) operations.push({ kind: "use", node, name, tag });
    } else if (index.traits && ts.isHeritageClause(node) && node.token === ts.SyntaxKind.ImplementsKeyword) {
      if (isAmbient(node)) continue;
      for (const trait of node.types) {
        const tag = unsafeTraitTag(checker, trait);
        if (tag)
          operations.push({ kind: "implementation", node: trait, name: trait.expression.getText(), tag });
      }
    }
  }
  return operations;
}

function isConstruction(node: ts.Node): node is ts.NewExpression | ts.CallExpression {
  return (
    ts.isNewExpression(node) ||
    (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword)
  );
}

function useOf(
  checker: ts.TypeChecker,
  name: ts.MemberName | ts.StringLiteralLike,
): UnsafeOperation | undefined {
  const { parent } = name;
  const isMember =
    (ts.isPropertyAccessExpression(parent) && parent.name === name) ||
    (ts.isElementAccessExpression(parent) &&
      parent.argumentExpression === name &&
      ts.isStringLiteralLike(name));
  const reference = isMember ? parent : name;
  const user = reference.parent;
  if (ts.isTypeOfExpression(user) || ts.isExportAssignment(user)) return undefined;
  const call = ts.isCallExpression(user) && user.expression === reference ? user : undefined;
  const isWrite =
    ts.isBinaryExpression(user) &&
    user.left === reference &&
    user.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  const symbol = isMember ? checker.getSymbolAtLocation(name) : symbolReadBy(checker, name);
  const tag = unsafeTagOf(checker, symbol, { call, isWrite });
  return tag && { kind: "use", node: call ?? reference, name: name.text, tag };
}

/** What a name that is no member access reads. A name that only declares something reads nothing. */
function symbolReadBy(
  checker: ts.TypeChecker,
  name: ts.MemberName | ts.StringLiteralLike,
): ts.Symbol | undefined {
  const { parent } = name;
  if (ts.isBindingElement(parent) && parent.initializer !== name) {
    const isKey = (parent.propertyName ?? parent.name) === name;
    return isKey && !isImport(parent.parent.parent) ? destructuredProperty(checker, parent) : undefined;
  }
  if (!ts.isIdentifier(name)) return undefined;
  if (!("name" in parent) || parent.name !== name) return checker.getSymbolAtLocation(name);
  if (!ts.isObjectLiteralExpression(parent.parent)) return undefined;
  const assignment = parent.parent.parent;
  const isPattern =
    ts.isBinaryExpression(assignment) &&
    assignment.left === parent.parent &&
    assignment.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  if (isPattern) return checker.getTypeAtLocation(assignment.right).getProperty(name.text);
  return ts.isShorthandPropertyAssignment(parent)
    ? checker.getShorthandAssignmentValueSymbol(parent)
    : undefined;
}

/** `const { peek } = require("…")` and `await import("…")` are no more a use than an import declaration. */
function isImport(declaration: ts.Node): boolean {
  if (!ts.isVariableDeclaration(declaration) || !declaration.initializer) return false;
  const { initializer } = declaration;
  const value = ts.isAwaitExpression(initializer) ? initializer.expression : initializer;
  if (!ts.isCallExpression(value)) return false;
  return (
    value.expression.kind === ts.SyntaxKind.ImportKeyword || mentionedName(value.expression) === "require"
  );
}
