// Finds the `Work` fields of a class that no `implHasWork` declares.
import ts from "typescript";
import { type Cure, type Finding, spanOf } from "../../base/finding.js";
import { intrinsicOf } from "../../frontend/contracts/intrinsics.js";
import { isAmbient } from "../../frontend/syntax/nodes.js";
import { declarationsOf, possibleDeclarationsFor } from "./declarations.js";
import { asWork, classOf, nameOfClass } from "./work-types.js";

export function* checkClass(program: ts.Program, node: ts.ClassLikeDeclaration): Iterable<Finding> {
  const isJavaScript = node.flags & ts.NodeFlags.JavaScriptFile;
  if (isAmbient(node) || !(isJavaScript || node.members.some(mayDeclareWork))) return;
  const checker = program.getTypeChecker();
  const symbol = checker.getTypeAtLocation(node).getSymbol();
  const owner = symbol && classOf(checker, checker.getDeclaredTypeOfSymbol(symbol));
  if (!owner) return;

  for (const property of owner.symbol.members?.values() ?? []) {
    const member = property.valueDeclaration;
    if (!member || !(property.flags & ts.SymbolFlags.Property) || !mayBeWork(member)) continue;
    const name = ts.getNameOfDeclaration(member);
    if (!name || member.getSourceFile() !== node.getSourceFile()) continue;
    const work = asWork(checker, checker.getTypeOfSymbolAtLocation(property, member));
    // The class of a `Work<T>` over a type parameter is for a subclass to settle.
    if (!work || (work.container.isTypeParameter() && work.container.symbol !== owner.symbol)) continue;
    if (isDeclared(program, owner, property)) continue;

    const data = {
      class: nameOfClass(checker, owner),
      field: ts.symbolName(property),
      id: String(work.id ?? 0),
    };
    const finding = { span: spanOf(name), label: "never declared", data };
    if (ts.isPrivateIdentifier(name)) yield { ...finding, kind: "privateField" };
    else yield { ...finding, kind: "undeclaredField", cures: declareField(checker, node, data) };
  }
}

function mayDeclareWork(member: ts.ClassElement): boolean {
  if (!ts.isConstructorDeclaration(member)) return ts.isPropertyDeclaration(member) && mayBeWork(member);
  return member.parameters.some((p) => ts.isParameterPropertyDeclaration(p, member) && mayBeWork(p));
}

/** Whether syntax leaves it open that a field holds a `Work`. */
function mayBeWork(field: ts.Declaration): boolean {
  if (!ts.isPropertyDeclaration(field) && !ts.isParameter(field)) return true;
  if (ts.getCombinedModifierFlags(field) & (ts.ModifierFlags.Static | ts.ModifierFlags.Abstract))
    return false;
  const { type, initializer } = field;
  if (type) return !ts.isToken(type) && !ts.isArrayTypeNode(type) && !ts.isFunctionTypeNode(type);
  if (!initializer) return true;
  if (ts.isLiteralExpression(initializer) || ts.isFunctionLike(initializer)) return false;
  return !ts.isArrayLiteralExpression(initializer) && !ts.isObjectLiteralExpression(initializer);
}

function isDeclared(program: ts.Program, owner: ts.InterfaceType, property: ts.Symbol): boolean {
  const name = ts.symbolName(property);
  if (possibleDeclarationsFor(program, owner).some(({ field }) => (field ?? name) === name)) return true;
  // A subclass's declaration of this field is reported as the wrong class, which says it all.
  return declarationsOf(program).some(
    (d) => d.field === name && d.owner?.getProperty(name)?.valueDeclaration === property.valueDeclaration,
  );
}

/** Adds the declaration after the class, if the file already imports `implHasWork`. */
function declareField(
  checker: ts.TypeChecker,
  node: ts.ClassLikeDeclaration,
  { field, id }: { field: string; id: string },
): Cure[] {
  const file = node.getSourceFile();
  const imported = file.statements
    .filter(ts.isImportDeclaration)
    .flatMap(({ importClause }) => {
      const bindings = importClause?.namedBindings;
      return bindings && ts.isNamedImports(bindings) ? [...bindings.elements] : [];
    })
    .find(
      (element) =>
        !ts.isTypeOnlyImportDeclaration(element) && intrinsicOf(checker, element.name) === "implHasWork",
    );
  if (!imported || !ts.isClassDeclaration(node) || !node.name) return [];
  const indent = " ".repeat(file.getLineAndCharacterOfPosition(node.getStart()).character);
  const text = `\n${indent}${imported.name.text}(${node.name.text}, { id: ${id}, field: ${JSON.stringify(field)} });`;
  return [{ kind: "declareField", edits: [{ start: node.end, end: node.end, text }] }];
}
