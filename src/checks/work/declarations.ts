// Finds every `implHasWork(Class, { id, field })` of a program. A class may be declared in another file than
// its own, so the index covers the whole program, and is built only once a linted file needs it.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { declaredNamesOf, intrinsicOf } from "../../frontend/contracts/intrinsics.js";
import { walk } from "../../frontend/syntax/tree.js";
import { classNamedBy, lineageOf, propertyType } from "./work-types.js";

/** One call of `implHasWork`. A part that cannot be evaluated is undefined. */
export interface WorkDeclaration {
  readonly call: ts.CallExpression;
  readonly owner: ts.InterfaceType | undefined;
  readonly field: string | undefined;
  readonly id: number | undefined;
}

const byProgram = new WeakMap<ts.Program, readonly WorkDeclaration[]>();

/** The declarations of a program, ordered by file name and position. */
export function declarationsOf(program: ts.Program): readonly WorkDeclaration[] {
  return cached(byProgram, program, () =>
    program
      .getSourceFiles()
      .filter((file) => !file.isDeclarationFile)
      .sort((a, b) => (a.fileName < b.fileName ? -1 : 1))
      .flatMap((file) => declarationsIn(program, file)),
  );
}

/** The declarations that hold for a class: its own and its ancestors'. */
export function declarationsFor(program: ts.Program, owner: ts.InterfaceType): readonly WorkDeclaration[] {
  const lineage = lineageOf(program.getTypeChecker(), owner);
  return declarationsOf(program).filter(
    (declaration) => declaration.owner && lineage.includes(declaration.owner),
  );
}

/** The declarations that may hold for a class, which adds those whose class is not known. */
export function possibleDeclarationsFor(
  program: ts.Program,
  owner: ts.InterfaceType,
): readonly WorkDeclaration[] {
  return [...declarationsFor(program, owner), ...declarationsOf(program).filter((d) => !d.owner)];
}

export function declarationsIn(program: ts.Program, file: ts.SourceFile): readonly WorkDeclaration[] {
  const names = [...declaredNamesOf(program, "implHasWork")];
  const isNamed = names.some((name) => file.text.includes(name));
  if (!isNamed && !file.text.includes("field")) return [];
  const found: WorkDeclaration[] = [];
  walk(file, (node) => {
    if (ts.isCallExpression(node) && looksLikeDeclaration(node, isNamed)) {
      const declaration = readDeclaration(program.getTypeChecker(), node);
      if (declaration) found.push(declaration);
    }
  });
  return found;
}

/** In a file that never spells the function's name, only a literal `{ field }` earns a type query. */
function looksLikeDeclaration(call: ts.CallExpression, isNamed: boolean): boolean {
  const [, options] = call.arguments;
  if (!options || call.arguments.length !== 2) return false;
  if (!ts.isObjectLiteralExpression(options)) return isNamed && !ts.isFunctionLike(options);
  return options.properties.some((property) => !property.name || /\bfield\b/.test(property.name.getText()));
}

function readDeclaration(checker: ts.TypeChecker, call: ts.CallExpression): WorkDeclaration | undefined {
  const [target, options] = call.arguments;
  if (!target || !options || intrinsicOf(checker, call.expression) !== "implHasWork") return undefined;
  const owner = classNamedBy(checker, target);
  // A C layout, which is `valid-offset`'s to check.
  if (!owner && optionType(checker, options, "offset")) return undefined;
  const field = optionType(checker, options, "field");
  const id = optionType(checker, options, "id");
  const hasDefaultId = id ? (id.flags & ts.TypeFlags.Undefined) !== 0 : field !== undefined;
  return {
    call,
    owner,
    field: field?.isStringLiteral() ? field.value : undefined,
    id: id?.isNumberLiteral() ? id.value : hasDefaultId ? 0 : undefined,
  };
}

/** An option's type, taken from its own expression if possible, as a call that does not compile widens it. */
function optionType(checker: ts.TypeChecker, options: ts.Expression, name: string): ts.Type | undefined {
  if (ts.isObjectLiteralExpression(options) && !options.properties.some(ts.isSpreadAssignment)) {
    for (const property of options.properties) {
      if (!property.name || (property.name as Partial<ts.Identifier>).text !== name) continue;
      if (ts.isPropertyAssignment(property)) return checker.getTypeAtLocation(property.initializer);
      const variable = checker.getShorthandAssignmentValueSymbol(property);
      if (variable) return checker.getTypeOfSymbolAtLocation(variable, property);
    }
  }
  return propertyType(checker, checker.getTypeAtLocation(options), name, options);
}
