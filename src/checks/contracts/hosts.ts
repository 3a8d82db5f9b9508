// The declaration that a tag stands on, and what the words of a tag can name from there.
import ts from "typescript";
import { hasModifier, parametersOf, signatureOf, spellingOf, unwrap } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import { declaredType, isTypeDeclaration, type TypeDeclaration } from "../../infer/traits.js";
import { isElement } from "../../ir/place.js";

export type HostKind = "function" | "getter" | "field" | "variable" | "type";

export interface Host {
  readonly node: ts.Node;
  /** What it can be taken for. A field that holds a function is both. */
  readonly kinds: readonly HostKind[];
  /** The signature whose parameters the tags refer to. */
  readonly signature?: ts.SignatureDeclaration;
  /** The type that it declares. */
  readonly type?: TypeDeclaration;
}

/** Something that a word can name. */
export interface Named {
  readonly name: string;
  readonly type: ts.Type | undefined;
}

/** `undefined` for a node that declares nothing, or a function whose parameters are not written there. */
export function hostOf(project: Project, node: ts.Node): Host | undefined {
  const found = signatureOf(node);
  const signature = ts.isFunctionLike(found) ? found : undefined;
  const callable: HostKind[] = signature ? ["function"] : [];
  if (isTypeDeclaration(node)) return { node, kinds: [...callable, "type"], signature, type: node };
  if (ts.isAccessor(node))
    return { node, kinds: ts.isGetAccessor(node) ? ["getter"] : ["function"], signature };
  if (ts.isFunctionLike(node)) return { node, kinds: callable, signature };
  const isField =
    ts.isPropertyDeclaration(node) || ts.isPropertySignature(node) || ts.isPropertyAssignment(node);
  if (!isField && !ts.isParameter(node) && !ts.isVariableDeclaration(node)) return undefined;
  const value = "initializer" in node && node.initializer ? unwrap(node.initializer) : undefined;
  if (value && ts.isClassExpression(value)) return { node, kinds: ["type"], type: value };
  if (!signature && project.types.of(node).getCallSignatures().length > 0) return undefined;
  return { node, kinds: [...callable, ts.isVariableDeclaration(node) ? "variable" : "field"], signature };
}

/** The type of `this` in a declaration, where it is known. */
export function thisTypeOf(project: Project, { node, signature }: Host): ts.Type | undefined {
  const [first] = signature?.parameters ?? [];
  if (first && spellingOf(first.name) === "this") return project.types.of(first);
  const member = ts.isParameter(node) ? node.parent : node;
  const owner = member.parent;
  if (ts.isObjectLiteralExpression(owner) || ts.isTypeLiteralNode(owner)) return project.types.of(owner);
  if (!isTypeDeclaration(owner)) return undefined;
  const type = declaredType(project, owner);
  const symbol = hasModifier(member, ts.ModifierFlags.Static) ? type.getSymbol() : undefined;
  return symbol ? project.checker.getTypeOfSymbol(symbol) : type;
}

/** `this`, where there can be one, and the parameters. */
export function subjectsOf(project: Project, host: Host): Named[] {
  const { node, signature } = host;
  const parameters = (signature ? parametersOf(signature) : []).flatMap((parameter) =>
    ts.isIdentifier(parameter.name) ? { name: parameter.name.text, type: project.types.of(parameter) } : [],
  );
  const type = thisTypeOf(project, host);
  const isFree =
    (ts.isFunctionDeclaration(node) || ts.isVariableDeclaration(node)) &&
    ts.isSourceFile(
      ts.findAncestor(node.parent, (outer) => ts.isSourceFile(outer) || ts.isFunctionLike(outer)) ?? node,
    );
  const hasThis = type !== undefined || !isFree;
  return hasThis ? [...parameters, { name: "this", type }] : parameters;
}

/** The variable, function, class or import that a name stands for at a declaration. */
export function variableAt(project: Project, { node }: Host, name: string): Named | undefined {
  const { checker } = project;
  const symbol = checker.resolveName(name, node, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, false);
  return symbol && { name, type: checker.getTypeOfSymbol(symbol).getNonNullableType() };
}

/** The variables that the linted file declares or imports, and that a declaration can see. */
export function variablesAt({ checker }: Project, { node }: Host): Named[] {
  return checker
    .getSymbolsInScope(node, ts.SymbolFlags.Variable | ts.SymbolFlags.Alias)
    .filter(({ declarations }) => declarations?.[0]?.getSourceFile() === node.getSourceFile())
    .map((symbol) => ({ name: symbol.name, type: checker.getTypeOfSymbol(symbol).getNonNullableType() }));
}

/** The properties of a type, or `undefined` if it may have any. */
export function membersOf({ checker }: Project, type: ts.Type | undefined): Named[] | undefined {
  const apparent = type && checker.getApparentType(type);
  const isOpen =
    !type || type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown) || apparent?.getStringIndexType();
  if (!apparent || isOpen) return undefined;
  return (apparent.isUnion() ? apparent.types : [apparent])
    .flatMap((part) => part.getProperties())
    .map((symbol) => ({
      name: symbol.name,
      get type(): ts.Type {
        return checker.getTypeOfSymbol(symbol).getNonNullableType();
      },
    }));
}

/** The end of a path, or the first key that its owner lacks. */
export type Reached =
  { readonly type: ts.Type | undefined } | { readonly missing: number; readonly members: Named[] };

export function descend(project: Project, start: ts.Type | undefined, keys: readonly string[]): Reached {
  let type = start;
  for (const [depth, key] of keys.entries()) {
    const members = isElement(key) ? undefined : membersOf(project, type);
    if (!members) return { type: undefined };
    const member = members.find(({ name }) => name === key);
    if (!member) return { missing: depth, members };
    type = member.type;
  }
  return { type };
}
