// A clean run says little about a project whose dependencies are not installed, so the user is told.
import { isBuiltin } from "node:module";
import path from "node:path";
import ts from "typescript";
import { isComponent } from "../rules/support/components.js";
import { isJavaScript } from "../rules/support/source-files.js";
import { cached } from "../src/base/collections.js";
import { perContext } from "../src/base/memo.js";
import { walk } from "../src/frontend/syntax/tree.js";
import { tell, type Host } from "./terminal.js";

const MOST_MODULES_NAMED = 5;

/** The specifiers of the file's imports and `require` calls that lead to no types. */
export function untypedImports(program: ts.Program, file: ts.SourceFile | undefined): string[] {
  if (!file) return [];
  const imported = file.statements.flatMap(specifierOf).filter((node) => !hasTypes(program, node));
  // In TypeScript, `require` gives `any` whatever it loads.
  const required = requiresIn(file).filter(
    (node) => !isJavaScript(file.fileName) || !hasTypes(program, node),
  );
  return [...imported, ...required]
    .map(({ text }) => text)
    .filter((name) => !isComponent(name) && !name.endsWith(".json"));
}

const answersOf = perContext((_: ts.Program) => new Map<string, boolean>());

/** The files of one folder and one kind resolve a specifier alike, so the checker is asked once for them all. */
function hasTypes(program: ts.Program, specifier: ts.StringLiteralLike): boolean {
  const { dir, ext } = path.parse(specifier.getSourceFile().fileName);
  const target = specifier.text.startsWith(".") ? path.join(dir, specifier.text) : `${dir} ${specifier.text}`;
  const ask = (): boolean => program.getTypeChecker().getSymbolAtLocation(specifier) !== undefined;
  return cached(answersOf(program), `${specifier.parent.kind} ${ext} ${target}`, ask);
}

function specifierOf(statement: ts.Statement): ts.StringLiteral[] {
  let specifier: ts.Expression | undefined;
  if (ts.isImportDeclaration(statement) && statement.importClause) specifier = statement.moduleSpecifier;
  if (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference))
    specifier = statement.moduleReference.expression;
  return specifier && ts.isStringLiteral(specifier) ? [specifier] : [];
}

/** Leaves out a call whose result is not used, or is given a type. */
function requiresIn(file: ts.SourceFile): ts.StringLiteralLike[] {
  const specifiers: ts.StringLiteralLike[] = [];
  walk(file, (node) => {
    if (!ts.isCallExpression(node)) return ts.isSourceFile(node) ? node.text.includes("require") : true;
    const { expression, parent } = node;
    const [first] = node.arguments;
    const isTyped =
      ts.isAsExpression(parent) || (ts.isVariableDeclaration(parent) && parent.type !== undefined);
    const isRequire = ts.isIdentifier(expression) && expression.text === "require";
    if (isRequire && first && ts.isStringLiteralLike(first) && !isTyped && !ts.isExpressionStatement(parent))
      specifiers.push(first);
    return true;
  });
  return specifiers;
}

/** Packages come first, as they are where resources and locks come from. */
export function noteUntyped(host: Host, files: readonly { readonly untyped: readonly string[] }[]): void {
  const untyped = new Set(files.flatMap((file) => file.untyped));
  if (untyped.size === 0) return;
  const isPath = (name: string): number => Number(/^[./]/.test(name));
  const sorted = [...untyped].sort().sort((a, b) => isPath(a) - isPath(b));
  const names = sorted.slice(0, MOST_MODULES_NAMED).map((name) => `"${name}"`);
  const more = untyped.size > names.length ? ` and ${untyped.size - names.length} more` : "";
  tell(host, "note", `Found no types for ${names.join(", ")}${more}. What comes from there is not checked.`);
  // TypeScript 6 loads no @types package unasked, so having it installed is not enough.
  if (sorted.some((name) => name.startsWith("node:") || isBuiltin(name))) {
    tell(
      host,
      "note",
      'For Node\'s modules, install @types/node and list "node" under `types` in the tsconfig.',
    );
  }
}
