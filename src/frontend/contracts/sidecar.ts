// Reads the generated JavaScript beside a declaration file, where that alone shows which arguments a binding
// takes by value.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import type { MemberModel } from "../../specs/model.js";
import {
  declaredName,
  hasBody,
  hasModifier,
  isAssignment,
  parametersOf,
  spellingOf,
} from "../syntax/nodes.js";
import { has, walk } from "../syntax/tree.js";

const SUFFIXES = ["_bg.js", ".js", "_bg.mjs", ".mjs", ".cjs"];
/** Most of generated bindings is comments. TypeScript before 5.3 has no such mode, and reads them. */
const WITHOUT_COMMENTS = {
  languageVersion: ts.ScriptTarget.Latest,
  jsDocParsingMode: (ts as Partial<typeof ts>).JSDocParsingMode?.ParseNone,
};
/** The start of a class or a function in code that is not minified. */
const HEADER = /^(?:export )?(?:class|function) (\w+)/gm;

/** Some of the generated code. Few of its classes are needed, so each is parsed when it is. */
interface Section {
  readonly text: string;
  functions?: ReadonlyMap<string, ts.FunctionLikeDeclaration>;
}

interface Script extends Section {
  /** The top-level classes and functions, by name, each with all up to the next. */
  readonly sections: ReadonlyMap<string | undefined, Section>;
}

const scriptsByFile = new WeakMap<ts.SourceFile, readonly Script[]>();
const finalized = new WeakMap<ts.SourceFile, boolean>();

/**
 * The contract of a declared function, given that its implementation calls `marker` on what it consumes, and gives
 * `listMarker` the lists whose elements it consumes.
 */
export function sidecarModel(
  declaration: ts.SignatureDeclaration,
  marker: string,
  listMarker: string | undefined,
): MemberModel | undefined {
  const file = declaration.getSourceFile();
  if (!file.isDeclarationFile) return undefined;
  const implementation = implementationOf(declaration, file);
  if (!implementation) return undefined;

  const receivers = receiversOf(marker, implementation);
  const consumes = receivers.has("this") && !ts.isConstructorDeclaration(implementation) ? ["this"] : [];
  const keeps: string[] = [];
  parametersOf(implementation).forEach(({ name }, index) => {
    const type = parametersOf(declaration)[index]?.type;
    const isUnpacked = (node: ts.Node): boolean =>
      ts.isCallExpression(node) &&
      spellingOf(node.expression) === listMarker &&
      spellingOf(node.arguments[0]) === spellingOf(name);
    if (receivers.has(spellingOf(name) ?? "")) consumes.push(String(index));
    else if (listMarker && type && isListOfClass(type) && has(implementation, isUnpacked))
      consumes.push(`${index}.*`);
    // The elements of other lists, and untyped values, may be unwrapped on the other side, out of sight.
    else if (!type || !isNamedType(type)) keeps.push(String(index));
  });
  return { consumes, keeps };
}

function isNamedType(type: ts.TypeNode): boolean {
  if (ts.isUnionTypeNode(type)) return type.types.some(isNamedType);
  return ts.isTypeReferenceNode(type) && !type.typeArguments;
}

function isListOfClass(type: ts.TypeNode): boolean {
  if (ts.isUnionTypeNode(type)) return type.types.some(isListOfClass);
  const element = ts.isArrayTypeNode(type) ? type.elementType : undefined;
  const name = element && ts.isTypeReferenceNode(element) ? spellingOf(element.typeName) : undefined;
  const { statements } = type.getSourceFile();
  return (
    name !== undefined && statements.some((node) => ts.isClassDeclaration(node) && node.name?.text === name)
  );
}

function keyOf(node: ts.SignatureDeclaration): string {
  if (!ts.isClassLike(node.parent)) return declaredName(node) ?? "";
  const scope = hasModifier(node, ts.ModifierFlags.Static) ? "." : "#";
  return `${declaredName(node.parent) ?? ""}${scope}${spellingOf(node.name) ?? "new"}`;
}

function implementationOf(
  declaration: ts.SignatureDeclaration,
  file: ts.SourceFile,
): ts.FunctionLikeDeclaration | undefined {
  const name = declaredName(ts.isClassLike(declaration.parent) ? declaration.parent : declaration) ?? "";
  for (const script of cached(scriptsByFile, file, () => textsBeside(file).map(scriptOf))) {
    if (!script.text.includes(name)) continue;
    const section = script.sections.get(name) ?? script;
    const found = (section.functions ??= functionsIn(section.text)).get(keyOf(declaration));
    if (found) return found;
  }
  return undefined;
}

function scriptOf(text: string): Script {
  const headers = [...text.matchAll(HEADER)];
  const sections = headers.map(
    ({ 1: name, index }, at) => [name, { text: text.slice(index, headers[at + 1]?.index) }] as const,
  );
  return { text, sections: new Map(sections) };
}

function functionsIn(text: string): Map<string, ts.FunctionLikeDeclaration> {
  const functions = new Map<string, ts.FunctionLikeDeclaration>();
  walk(ts.createSourceFile("bindings.js", text, WITHOUT_COMMENTS, true), (node) => {
    if (hasBody(node) && !ts.isAccessor(node) && !functions.has(keyOf(node)))
      functions.set(keyOf(node), node);
  });
  return functions;
}

export function hasFinalizer(file: ts.SourceFile): boolean {
  const hasRegistry = (): boolean => textsBeside(file).some((text) => text.includes("FinalizationRegistry"));
  return file.isDeclarationFile && cached(finalized, file, hasRegistry);
}

/**
 * The scripts with a declaration file's name: beside it or, if it lies under `types`, in the first sibling of that
 * folder which has them. If there is none, a bundler has put its code in the folder's index.
 */
function textsBeside({ fileName }: ts.SourceFile): string[] {
  const stem = fileName.replace(/\.d\.[cm]?ts$/, "");
  const [, root, below] = /^(.*\/)(?:types|typings|dts)(\/(?!.*node_modules).*)$/.exec(stem) ?? [];
  const twins = root === undefined ? [] : ts.sys.getDirectories(root).map((folder) => root + folder + below);
  for (const place of [stem, ...twins, fileName.replace(/[^/]*$/, "index")]) {
    const texts = SUFFIXES.flatMap((suffix) => ts.sys.readFile(place + suffix) ?? []);
    if (texts.length > 0) return texts;
  }
  return [];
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
