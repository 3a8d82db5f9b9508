// Which names can lead to an `@unsafe` declaration, from syntax alone. The index may hold too many names, since
// the checker confirms each use, but a name that it lacks is never looked at.
import ts from "typescript";
import { append } from "../../base/collections.js";
import { findTag } from "../../frontend/contracts/tags.js";
import { combined } from "../../frontend/file-shares.js";
import { childAt, walk } from "../../frontend/syntax/tree.js";

export interface UnsafeIndex {
  readonly names: ReadonlySet<string>;
  /** The files that have such a declaration. */
  readonly files: readonly ts.SourceFile[];
  /** Whether some constructor is unsafe. Constructors are reached through any expression, not by name. */
  readonly constructors: boolean;
  /** Whether some interface or class is unsafe to implement. */
  readonly traits: boolean;
}

/** `to` is another name for `from`. */
type Rename = readonly [from: string, to: string];

export const unsafeIndexOf = combined(
  (file) => (file.text.includes("@unsafe") ? taggedIn(file) : undefined),
  (shares): UnsafeIndex => {
    const tagged = shares.flat();
    return {
      names: new Set(tagged.flatMap(namesDeclaredBy)),
      files: shares.flatMap(([first]) => first?.getSourceFile() ?? []),
      constructors: tagged.some((node) => isConstructor(node) || ts.isClassLike(node)),
      traits: tagged.some((node) => ts.isInterfaceDeclaration(node) || ts.isClassLike(node)),
    };
  },
);

/** Whether a file has `@unsafe` declarations in sight: in the program's own code, global, or where its imports lead. */
export function seesUnsafeCode(program: ts.Program, file: ts.SourceFile): boolean {
  const unsafe = unsafeIndexOf(program).files;
  if (unsafe.some((each) => !each.isDeclarationFile || !ts.isExternalModule(each))) return true;
  if (unsafe.length === 0) return false;
  const checker = program.getTypeChecker();
  const seen = new Set([file]);
  for (const each of seen) {
    if (unsafe.includes(each)) return true;
    for (const node of each.statements) {
      const specifier =
        (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) && node.moduleSpecifier;
      const [module] = (specifier && checker.getSymbolAtLocation(specifier)?.declarations) || [];
      if (module) seen.add(module.getSourceFile());
    }
  }
  return false;
}

/** The renames that other files can see. As text, those of an edited file are most often the same as before. */
const exportedRenames = combined(
  (file) => JSON.stringify(renamesIn(file, false)),
  (shares) => targetsOf(shares.flatMap((share) => JSON.parse(share) as Rename[])),
);

/** The index's names, with their aliases in the program and in the functions of `file`. None if it has none of them. */
export function candidateNames(program: ts.Program, file: ts.SourceFile): ReadonlySet<string> {
  const names = new Set(unsafeIndexOf(program).names);
  const addAliases = (targets: ReadonlyMap<string, readonly string[]>): void => {
    // A set's iterator also visits what is added on the way.
    for (const name of names) targets.get(name)?.forEach((to) => names.add(to));
  };
  if (names.size > 0) addAliases(exportedRenames(program));
  // A default import need not say `default`, and an escape can spell any name.
  if (![...names, "\\u"].some((name) => name === "default" || file.text.includes(name))) return new Set();
  addAliases(targetsOf(renamesIn(file, true)));
  return names;
}

function isConstructor(node: ts.Node): boolean {
  return ts.isConstructorDeclaration(node) || ts.isConstructSignatureDeclaration(node);
}

/** The last name that a node mentions. Unlike its spelling, that is `b` for `a[b]` and `[b]` too, as `b` may be a symbol. */
export function mentionedName(node: ts.Node | undefined): string | undefined {
  if (node === undefined) return undefined;
  if (ts.isMemberName(node) || ts.isStringLiteralLike(node)) return node.text;
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  if (ts.isElementAccessExpression(node)) return mentionedName(node.argumentExpression);
  if (ts.isComputedPropertyName(node)) return mentionedName(node.expression);
  return ts.isQualifiedName(node) ? node.right.text : undefined;
}

/** Descends only into the nodes whose text holds the tag. */
function taggedIn(file: ts.SourceFile): ts.Node[] {
  const tagged = new Set<ts.Node>();
  for (let at = file.text.indexOf("@unsafe"); at >= 0; at = file.text.indexOf("@unsafe", at + 1)) {
    for (let node = childAt(file, at); node; node = childAt(node, at)) {
      const hosts = ts.isVariableStatement(node) ? node.declarationList.declarations : [node];
      for (const host of hosts) if (findTag(host, "unsafe")) tagged.add(host);
    }
  }
  return [...tagged];
}

function namesDeclaredBy(node: ts.Node): string[] {
  if (ts.isInterfaceDeclaration(node) || ts.isClassLike(node)) return [];
  // In JavaScript, `exports.peek = function () {}` is a declaration.
  const assigned = ts.isExpressionStatement(node) && ts.isBinaryExpression(node.expression);
  const declaration = (assigned ? node.expression : node) as ts.Declaration;
  const name = mentionedName(ts.getNameOfDeclaration(declaration));
  const isDefault =
    ts.isExportAssignment(node) || ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Default;
  return [...(name === undefined ? [] : [name]), ...(isDefault ? ["default"] : [])];
}

function renamesIn(file: ts.SourceFile, withBodies: boolean): Rename[] {
  const renames: Rename[] = [];
  walk(file, (node) => {
    const [from, to] = renameBy(node);
    if (from !== undefined && to !== undefined && from !== to) renames.push([from, to]);
    return withBodies || !isOpaqueToImporters(node);
  });
  return renames;
}

function isOpaqueToImporters(node: ts.Node): boolean {
  return (
    ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isTypeNode(node)
  );
}

function renameBy(node: ts.Node): [from?: string, to?: string] {
  if (ts.isImportSpecifier(node) || ts.isExportSpecifier(node) || ts.isBindingElement(node)) {
    return [mentionedName(node.propertyName), mentionedName(node.name)];
  }
  if (ts.isImportClause(node)) return ["default", node.name?.text];
  if (ts.isImportEqualsDeclaration(node)) return [mentionedName(node.moduleReference), node.name.text];
  if (ts.isExternalModuleReference(node)) return ["default", mentionedName(node.parent.name)];
  if (ts.isExportAssignment(node)) return [mentionedName(node.expression), "default"];
  if (ts.isVariableDeclaration(node)) return [mentionedName(node.initializer), mentionedName(node.name)];
  return [];
}

function targetsOf(renames: readonly Rename[]): ReadonlyMap<string, readonly string[]> {
  const targets = new Map<string, string[]>();
  for (const [from, to] of renames) append(targets, from, to);
  return targets;
}
