// Cuts a file into the pieces that are edited one at a time: each top-level statement, each imported or exported name,
// and each method of a top-level class.
import ts from "typescript";
import { twinsOf } from "../contracts/resources.js";
import { fileNames } from "../names/file-names.js";
import { type FunctionNode, hasBody, spellingOf } from "../syntax.js";
import { namesDeclaredBy } from "./references.js";

export interface Piece {
  readonly node: ts.Node;
  /** Its source, with no more than the name of a method that is a piece of its own. */
  readonly text: string;
  /** Its kind, and what the rest of the file adds to its meaning. */
  readonly context: string;
}

/** The language calls these without naming them. */
const IMPLICIT: readonly string[] = ["then", "next", "return", "throw"];

export function piecesOf(file: ts.SourceFile): Piece[] {
  const pieceOf = (node: ts.Node, context = "", text = file.text.slice(node.pos, node.end)): Piece => ({
    node,
    text,
    context: `${node.kind} ${context}`,
  });
  return file.statements.flatMap((statement) => {
    if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) {
      const from = spellingOf(statement.moduleSpecifier);
      return specifiersOf(statement).map((node) => pieceOf(node, from));
    }
    if (!ts.isClassDeclaration(statement)) return pieceOf(statement, assignersOf(statement, file));
    const methods = statement.members.filter(isNamedMethod);
    const text = textWithout(
      statement,
      methods.map(({ name, end }) => ({ pos: name?.end ?? end, end })),
    );
    const context = statement.members
      .flatMap((member) => (hasBody(member) && isComputed(member) ? twinsOf(member) : []))
      .join();
    return [pieceOf(statement, context, text), ...methods.map((node) => pieceOf(node, statement.name?.text))];
  });
}

/** A method or an accessor that runs only where its name is written. */
export function isNamedMethod(node: ts.Node): node is FunctionNode & ts.ClassElement {
  const name = hasBody(node) && ts.isClassElement(node) ? node.name : undefined;
  return name !== undefined && !ts.isComputedPropertyName(name) && !IMPLICIT.includes(name.text);
}

export function isComputed(node: FunctionNode): boolean {
  return node.name !== undefined && ts.isComputedPropertyName(node.name);
}

/** The text of a node without some ranges in it, which are in order. */
export function textWithout(node: ts.Node, cuts: readonly ts.ReadonlyTextRange[]): string {
  const { text } = node.getSourceFile();
  const starts = [node.pos, ...cuts.map(({ end }) => end)];
  return starts.map((start, index) => text.slice(start, cuts[index]?.pos ?? node.end)).join("\0");
}

function specifiersOf(statement: ts.ImportDeclaration | ts.ExportDeclaration): readonly ts.Node[] {
  const clause = ts.isImportDeclaration(statement) ? statement.importClause : undefined;
  const bindings = ts.isImportDeclaration(statement)
    ? clause?.namedBindings
    : (statement.exportClause ?? statement);
  const named = bindings && "elements" in bindings ? bindings.elements : [bindings];
  return [clause?.name, ...named].filter((node) => node !== undefined);
}

/** How many routines assign to the variables of a statement, which says whether a test of them holds for long. */
function assignersOf(statement: ts.Statement, file: ts.SourceFile): string {
  const isMutable =
    ts.isVariableStatement(statement) && !(statement.declarationList.flags & ts.NodeFlags.Const);
  const names = isMutable ? namesDeclaredBy(statement) : undefined;
  return names?.map((name) => fileNames(file).assigned.get(name)?.length).join() ?? "";
}
