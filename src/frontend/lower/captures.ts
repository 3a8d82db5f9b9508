// Which variables a closure may capture. This goes by name; the closure's own summary then goes by symbol.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import { constantInitializer, hasBody, isClosure } from "../syntax/nodes.js";

const direct = new WeakMap<ts.Node, ReadonlySet<string>>();
const transitive = new WeakMap<ts.Node, ReadonlySet<string>>();
const namedClosures = new WeakMap<ts.Node, Map<string, ts.Node[]>>();
const lasting = new WeakMap<ts.SourceFile, ReadonlySet<string>>();

/** The names that a closure mentions, itself or through the local functions that it mentions. */
export function capturedNames(closure: ts.Node): ReadonlySet<string> {
  return cached(transitive, closure, () => {
    const names = new Set(namesIn(closure));
    let outermost: ts.Node | undefined;
    for (let outer = closure.parent; !ts.isSourceFile(outer); outer = outer.parent) {
      if (hasBody(outer)) outermost = outer;
    }
    const siblings = outermost && closuresIn(outermost);
    for (const name of siblings ? names : []) {
      for (const sibling of siblings?.get(name) ?? []) for (const next of namesIn(sibling)) names.add(next);
    }
    return names;
  });
}

/** The function that a declaration always stands for. */
export function closureOf(declaration: ts.Node): ts.Node | undefined {
  if (ts.isFunctionDeclaration(declaration)) return declaration.body ? declaration : undefined;
  const value = constantInitializer(declaration);
  return value && isClosure(value) ? value : undefined;
}

/** The names of a file's top-level variables that can be reached after the file has run. */
export function lastingNames(file: ts.SourceFile): ReadonlySet<string> {
  return cached(lasting, file, () => {
    const names = new Set<string>();
    const visit = (node: ts.Node): void => {
      const exported = ts.isVariableStatement(node) && node.modifiers?.some(isExportKeyword);
      if (exported) for (const { name } of node.declarationList.declarations) addAll(name);
      if (
        hasBody(node) ||
        ts.isClassLike(node) ||
        ts.isExportDeclaration(node) ||
        ts.isExportAssignment(node)
      )
        addAll(node);
      else ts.forEachChild(node, visit);
    };
    const addAll = (node: ts.Node): void => namesIn(node).forEach((name) => names.add(name));
    visit(file);
    return names;
  });
}

function isExportKeyword(node: ts.Node): boolean {
  return node.kind === ts.SyntaxKind.ExportKeyword;
}

function namesIn(root: ts.Node): ReadonlySet<string> {
  return cached(direct, root, () => {
    const names = new Set<string>();
    const visit = (node: ts.Node): void => {
      if (ts.isIdentifier(node)) names.add(node.text);
      else if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword)
        names.add("this");
      else if (ts.isPropertyAccessExpression(node)) visit(node.expression);
      else ts.forEachChild(node, visit);
    };
    visit(root);
    if (!ts.isArrowFunction(root)) names.delete("this");
    return names;
  });
}

function closuresIn(root: ts.Node): Map<string, ts.Node[]> {
  return cached(namedClosures, root, () => {
    const closures = new Map<string, ts.Node[]>();
    const visit = (node: ts.Node): void => {
      const closure = closureOf(node);
      const { name } = node as ts.NamedDeclaration;
      if (closure && name && ts.isIdentifier(name)) append(closures, name.text, closure);
      ts.forEachChild(node, visit);
    };
    ts.forEachChild(root, visit);
    return closures;
  });
}
