// The names by which one part of a program can reach the type of another. A plain name counts in its own file only.
// A name with the prefix of a member counts in every file.
import ts from "typescript";
import { hasBody, hasModifier, spellingOf } from "../syntax.js";
import { walk } from "../tree.js";

export const MEMBER = ".";

/** The names that lead to some code. */
export interface Handles {
  /** References that count in its own file only. */
  readonly locals?: readonly string[];
  readonly members?: readonly string[];
  readonly exports?: readonly string[];
}

/** What a node refers to by itself, not counting the nodes below it. */
export function referencesOf(node: ts.Node): string[] {
  if (ts.isStringLiteralLike(node)) return [MEMBER + node.text];
  if (!ts.isMemberName(node)) return [];
  const { parent, text } = node;
  if (ownerOf(node)) return [MEMBER + text];
  if (ts.isImportClause(parent)) return [text, `${MEMBER}default`];
  return isKey(node) ? [text, MEMBER + text] : [text];
}

/** Whether a name is that of the function in a call, whose parameters give no type to anything in the arguments. */
export function isPlainlyCalled(name: ts.Node): boolean {
  const callee = ownerOf(name) ? name.parent : name;
  const call = callee.parent;
  return ts.isCallExpression(call) && call.expression === callee && !call.arguments.some(takesTypes);
}

function takesTypes(argument: ts.Node): boolean {
  let takes = false;
  walk(argument, (node) => {
    takes ||= hasBody(node) && (!ts.isArrowFunction(node) || node.parameters.some(({ type }) => !type));
    return !takes && !ts.isBlock(node) && !ts.isCallExpression(node);
  });
  return takes;
}

/** What stands before the dot, if a name stands after one. */
function ownerOf(name: ts.Node): ts.Node | undefined {
  const { parent } = name;
  if (ts.isPropertyAccessExpression(parent)) return parent.name === name ? parent.expression : undefined;
  return ts.isQualifiedName(parent) && parent.right === name ? parent.left : undefined;
}

function isKey(name: ts.Node): boolean {
  const { parent } = name;
  if (ts.isBindingElement(parent) || ts.isImportOrExportSpecifier(parent))
    return (parent.propertyName ?? parent.name) === name;
  if (ts.isJsxAttribute(parent) || ts.isImportTypeNode(parent)) return true;
  return ts.isObjectLiteralExpression(parent.parent) && (parent as ts.NamedDeclaration).name === name;
}

/** Whether a node that refers to a member may mean an export of `home`. This asks for no type. */
export function mayMeanExport(checker: ts.TypeChecker, name: ts.Node, home: ts.SourceFile): boolean {
  const { parent } = name;
  if (ts.isImportOrExportSpecifier(parent) || ts.isImportClause(parent)) {
    const alias = parent.name && checker.getSymbolAtLocation(parent.name);
    const target =
      alias && alias.flags & ts.SymbolFlags.Alias ? checker.getImmediateAliasedSymbol(alias) : undefined;
    return target?.declarations?.some((node) => node.getSourceFile() === home) ?? true;
  }
  let root = ownerOf(name);
  if (!root) return !ts.isObjectLiteralElement(parent) || parent.name !== name;
  while (ts.isPropertyAccessExpression(root) || ts.isQualifiedName(root))
    root = ts.isQualifiedName(root) ? root.left : root.expression;
  const isImported =
    ts.isIdentifier(root) && checker.resolveName(root.text, root, ts.SymbolFlags.Alias, false);
  return (
    Boolean(isImported) || (root.kind !== ts.SyntaxKind.ThisKeyword && LOADS.test(name.getSourceFile().text))
  );
}

/** A module as a value, which any variable of the file may then hold. */
const LOADS = /\b(?:import|require)\s*\(/;

/** What leads to a top-level statement, or to one name of an import or an export. `undefined` if no name need do. */
export function handlesOf(node: ts.Node, mentioned: ReadonlySet<string>): Handles | undefined {
  if (ts.isImportSpecifier(node) || ts.isNamespaceImport(node)) return { locals: [node.name.text] };
  if (ts.isIdentifier(node)) return { locals: [node.text] };
  if (ts.isExportSpecifier(node) || ts.isNamespaceExport(node)) return { exports: [node.name.text] };
  if (ts.isExportAssignment(node)) return node.isExportEquals ? undefined : { exports: ["default"] };
  if (ts.isExportDeclaration(node) || augments(node)) return undefined;
  const locals = namesDeclaredBy(node);
  // Any other statement can narrow, or add properties to, the variables that it mentions.
  if (!locals) return { locals: [...mentioned].filter((reference) => !reference.startsWith(MEMBER)) };
  if (!hasModifier(node, ts.ModifierFlags.Export)) return { locals };
  return { locals, exports: hasModifier(node, ts.ModifierFlags.Default) ? ["default"] : locals };
}

export function namesDeclaredBy(node: ts.Node): string[] | undefined {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(boundBy);
  const isDeclaration = "name" in node || ts.isClassDeclaration(node);
  return isDeclaration ? [spellingOf((node as ts.NamedDeclaration).name) ?? "default"] : undefined;
}

function boundBy({ name }: ts.VariableDeclaration | ts.BindingElement): string[] {
  return ts.isIdentifier(name)
    ? [name.text]
    : [...name.elements].filter(ts.isBindingElement).flatMap(boundBy);
}

/** `declare global` and `declare module "name"`. */
function augments(node: ts.Node): boolean {
  return (
    ts.isModuleDeclaration(node) &&
    (ts.isStringLiteral(node.name) || (node.flags & ts.NodeFlags.GlobalAugmentation) !== 0)
  );
}
