// `const` fixes a binding but not its object. This finds, by name alone, the objects that a file may change.
// It errs towards "may change", which only makes the rule silent.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import { isAssignment, isStep, lastNameOf, withWrappers } from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";

interface Uses {
  /** `name.x = …`, `name.x++`, `delete name.x`. */
  readonly written: Set<string>;
  /** For `f(name)`, the callee `f`. */
  readonly passedTo: Map<string, ts.Expression[]>;
  /** For `const other = name` and `{ other: name }`, the name `other`. */
  readonly aliases: Map<string, string[]>;
}

const READS_ONLY = /^(?:Object\.(?:keys|values|entries|freeze)|JSON\.stringify|console\.\w+)$/;
const cache = new WeakMap<ts.SourceFile, Uses>();

/** Whether `file` may change an object that it knows as `name`. `onlyReads` vouches for callees. */
export function mayChange(
  file: ts.SourceFile,
  name: string,
  onlyReads: (callee: ts.Expression) => boolean,
): boolean {
  const uses = cached(cache, file, () => findUses(file));
  const names = new Set([name]);
  for (const next of names) {
    if (uses.written.has(next) || uses.passedTo.get(next)?.some((callee) => !onlyReads(callee))) return true;
    for (const alias of uses.aliases.get(next) ?? []) names.add(alias);
  }
  return false;
}

function findUses(file: ts.SourceFile): Uses {
  const uses: Uses = { written: new Set(), passedTo: new Map(), aliases: new Map() };
  walk(file, (node) => {
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
      const name = isWritten(node) ? lastNameOf(node.expression) : undefined;
      if (name !== undefined) uses.written.add(name);
    } else if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      if (READS_ONLY.test(dottedName(node.expression))) return;
      for (const argument of node.arguments ?? []) note(uses.passedTo, argument, node.expression);
    } else if (
      ts.isVariableDeclaration(node) ||
      ts.isPropertyAssignment(node) ||
      ts.isPropertyDeclaration(node)
    ) {
      if (node.initializer && ts.isIdentifier(node.name))
        note(uses.aliases, node.initializer, node.name.text);
    } else if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
      note(uses.aliases, node.right, lastNameOf(node.left) ?? "");
    }
  });
  return uses;
}

function isWritten(access: ts.Node): boolean {
  let node = access;
  while (isPatternPart((node = withWrappers(node)))) node = node.parent;
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  return isStep(parent) || ts.isDeleteExpression(parent);
}

/** Whether the node could be a target in a destructuring assignment. */
function isPatternPart(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isPropertyAssignment(parent)) return parent.initializer === node;
  return (
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent)
  );
}

/** `a.b` for `a.b`, and an empty string for any other form. */
export function dottedName(node: ts.Expression): string {
  return ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression)
    ? `${node.expression.text}.${node.name.text}`
    : "";
}

function note<T>(lists: Map<string, T[]>, value: ts.Expression, item: T): void {
  const name = lastNameOf(value);
  if (name !== undefined) append(lists, name, item);
}
