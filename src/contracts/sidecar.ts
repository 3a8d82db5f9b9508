// Reads the generated JavaScript beside a declaration file, where that alone shows which arguments a binding
// takes by value.
import ts from "typescript";
import { cached } from "../collections.js";
import { declaredName, hasBody, hasModifier, isAssignment, parametersOf, spellingOf } from "../syntax.js";
import type { MemberModel } from "./model.js";

const SUFFIXES = ["_bg.js", ".js", "_bg.mjs", ".mjs", ".cjs"];
/** Most of generated bindings is comments. TypeScript before 5.3 has no such mode, and reads them. */
const WITHOUT_COMMENTS = {
  languageVersion: ts.ScriptTarget.Latest,
  jsDocParsingMode: (ts as Partial<typeof ts>).JSDocParsingMode?.ParseNone,
};
const functionsByFile = new WeakMap<ts.SourceFile, Map<string, ts.FunctionLikeDeclaration>>();
const textsByFile = new WeakMap<ts.SourceFile, string[]>();

/** The contract of a declared function, given that its implementation calls `marker` on what it consumes. */
export function sidecarModel(declaration: ts.SignatureDeclaration, marker: string): MemberModel | undefined {
  const file = declaration.getSourceFile();
  if (!file.isDeclarationFile) return undefined;
  const implementation = cached(functionsByFile, file, () => readFunctions(file)).get(keyOf(declaration));
  if (!implementation) return undefined;

  const receivers = receiversOf(marker, implementation);
  const consumes = receivers.has("this") && !ts.isConstructorDeclaration(implementation) ? ["this"] : [];
  const keeps: string[] = [];
  parametersOf(implementation).forEach(({ name }, index) => {
    const type = parametersOf(declaration)[index]?.type;
    if (receivers.has(spellingOf(name) ?? "")) consumes.push(String(index));
    // The elements of a list, and untyped values, are unwrapped on the other side, out of sight.
    else if (!type || !isNamedType(type)) keeps.push(String(index));
  });
  return { consumes, keeps };
}

function isNamedType(type: ts.TypeNode): boolean {
  if (ts.isUnionTypeNode(type)) return type.types.some(isNamedType);
  return ts.isTypeReferenceNode(type) && !type.typeArguments;
}

function keyOf(node: ts.SignatureDeclaration): string {
  if (!ts.isClassLike(node.parent)) return declaredName(node) ?? "";
  const scope = hasModifier(node, ts.ModifierFlags.Static) ? "." : "#";
  return `${declaredName(node.parent) ?? ""}${scope}${spellingOf(node.name) ?? "new"}`;
}

function readFunctions(file: ts.SourceFile): Map<string, ts.FunctionLikeDeclaration> {
  const functions = new Map<string, ts.FunctionLikeDeclaration>();
  const visit = (node: ts.Node): void => {
    if (hasBody(node) && !ts.isAccessor(node) && !functions.has(keyOf(node)))
      functions.set(keyOf(node), node);
    ts.forEachChild(node, visit);
  };
  for (const text of textsBeside(file))
    visit(ts.createSourceFile("bindings.js", text, WITHOUT_COMMENTS, true));
  return functions;
}

export function hasFinalizer(file: ts.SourceFile): boolean {
  return file.isDeclarationFile && textsBeside(file).some((text) => text.includes("FinalizationRegistry"));
}

function textsBeside(file: ts.SourceFile): string[] {
  const stem = file.fileName.replace(/\.d\.[cm]?ts$/, "");
  return cached(textsByFile, file, () => SUFFIXES.flatMap((suffix) => ts.sys.readFile(stem + suffix) ?? []));
}

function receiversOf(method: string, implementation: ts.Node): Set<string> {
  const receivers = new Set<string>();
  const visit = (node: ts.Node): void => {
    if (ts.isPropertyAccessExpression(node) && node.name.text === method)
      receivers.add(node.expression.getText());
    // Older generators write the same step out, as `value.ptr = 0`.
    const isZeroed =
      isAssignment(node) && node.right.getText() === "0" && ts.isPropertyAccessExpression(node.left);
    if (isZeroed && ts.isPropertyAccessExpression(node.left)) receivers.add(node.left.expression.getText());
    ts.forEachChild(node, visit);
  };
  visit(implementation);
  return receivers;
}
