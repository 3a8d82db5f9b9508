// What the index of names learns from declarations, as against the code that runs.
import ts from "typescript";
import { isNamedAsLock } from "../contracts/conventions.js";
import { packageOf } from "../contracts/model-index.js";
import { declaredName, lastNameOf, routineOf, spellingOf } from "../syntax/nodes.js";
import { isEmitter } from "../types/resources.js";
import { noteDefaultExport } from "./defaults.js";
import { type FileNames, nameOfCall } from "./file-names.js";
import { AS_FACTORY, AS_TYPE, KILLS_ARGUMENTS } from "./keys.js";
import { isDisposeKey, keysOfCalling, keysOfType } from "./mentions.js";
import type { Relations } from "./relations.js";
import { callsGiving } from "./releases.js";

const { SyntaxKind } = ts;
const PRIMITIVES = [SyntaxKind.StringKeyword, SyntaxKind.NumberKeyword];

/** A variable, parameter or property, which matters if it may hold a function. */
export function noteHolder(
  relations: Relations,
  node: ts.ParameterDeclaration | ts.VariableDeclaration | ts.PropertyDeclaration,
): void {
  const { type, initializer } = node;
  const name = (type ?? initializer) ? spellingOf(node.name) : undefined;
  if (name === undefined) return;
  relations.addYields(name, keysOfCalling(type));
  // What a call gives as `any` is what the variable says that it is.
  const given = type && initializer && ts.isVariableDeclaration(node) ? callsGiving(initializer) : [];
  for (const call of given) relations.addYields(nameOfCall(call) ?? "", keysOfType(type));
  if (initializer) relations.addAlias(lastNameOf(functionBehind(initializer)), name);
}

/** `f`, for `f.bind(owner)`, `promisify(f)` or a decorating `logged(f)`. */
function functionBehind(value: ts.Expression): ts.Expression {
  if (!ts.isCallExpression(value)) return value;
  const { expression: callee, arguments: args } = value;
  const name = lastNameOf(callee);
  const isDecorated =
    ts.isIdentifier(callee) && (ts.isPropertyDeclaration(value.parent) || ts.isSourceFile(routineOf(value)));
  if (name === "promisify" || isDecorated) return args[0] ?? value;
  return name === "bind" && ts.isPropertyAccessExpression(callee) ? callee.expression : value;
}

export function noteTypeAlias(
  { relations, locks }: FileNames,
  { name, type }: ts.TypeAliasDeclaration,
): void {
  if (ts.isTypeLiteralNode(type) && isNamedAsLock(type)) locks.push(type);
  relations.addYields(AS_TYPE + name.text, keysOfType(type));
  relations.addYields(AS_FACTORY + name.text, keysOfCalling(type));
}

/** A function, class or interface, which may be written after `export default`. */
export function noteIfDefault(relations: Relations, node: ts.Node, name: string | undefined): void {
  const { modifiers } = node as ts.FunctionDeclaration;
  if (modifiers?.some(({ kind }) => kind === SyntaxKind.DefaultKeyword))
    noteDefaultExport(relations, node.getSourceFile(), name);
}

export function noteType(
  { relations, disposables, locks }: FileNames,
  node: ts.InterfaceDeclaration | ts.ClassLikeDeclaration,
): void {
  const name = declaredName(node);
  if (name === undefined) return;
  noteIfDefault(relations, node, name);
  if (isNamedAsLock(node)) locks.push(node);
  const isClass = node.kind !== SyntaxKind.InterfaceDeclaration;
  if (isClass) relations.addYields(name, [AS_TYPE + name]);
  let base: string | undefined;
  for (const { token, types } of node.heritageClauses ?? []) {
    for (const supertype of types) {
      const { expression } = supertype;
      if (!isClass) relations.addYields(AS_FACTORY + name, keysOfCalling(supertype));
      const isImplemented = token === SyntaxKind.ImplementsKeyword;
      relations.addYields(AS_TYPE + name, supertypesIn(expression, isImplemented));
      if (isClass && !isImplemented) base = lastNameOf(expression);
    }
  }
  if (base !== undefined) {
    relations.heirs.add(classKey(node, base), classKey(node, name));
    // A class without a constructor runs its base's.
    relations.calls.add(base, name);
    for (const role of KILLS_ARGUMENTS) relations.kills.add(role + base, role + name);
  }
  if (node.members.some((member) => member.name && isDisposeKey(member.name))) {
    const key = classKey(node, name);
    disposables.push({ name, key, base: base && classKey(node, base), isEmitter: isEmitter(node) });
  }
}

/** A class that implements `Disposable` has to have the method, and is known by that. */
function supertypesIn(heritage: ts.Expression, isImplemented: boolean): string[] {
  const names = (ts.isCallExpression(heritage) ? heritage.arguments : [heritage]).map(lastNameOf);
  return names.flatMap((name) =>
    name === undefined || (isImplemented && /^(?:Async)?Disposable$/.test(name)) ? [] : AS_TYPE + name,
  );
}

/** Classes of one name in two packages are two classes. */
function classKey(node: ts.Node, name: string): string {
  return `${packageOf(node.getSourceFile()) ?? ""} ${name}`;
}

/**
 * The keys of the types that a file which imports nothing declares only as primitives. Its `type Page = string` is no
 * resource, whatever else has that name, and in a generated protocol one such name leads to every other.
 */
export function primitivesIn(file: ts.SourceFile): Set<string> {
  const primitives = new Set<string>();
  if (!file.isDeclarationFile || !ts.isExternalModule(file) || /\bimport\b/.test(file.text))
    return primitives;
  const others: string[] = [];
  const visit = (node: ts.Node): void => {
    const key = AS_TYPE + (spellingOf((node as ts.NamedDeclaration).name) ?? "");
    if (ts.isModuleDeclaration(node) || ts.isModuleBlock(node)) ts.forEachChild(node, visit);
    else if (ts.isTypeAliasDeclaration(node) && PRIMITIVES.includes(node.type.kind)) primitives.add(key);
    else others.push(key);
  };
  file.statements.forEach(visit);
  for (const key of others) primitives.delete(key);
  return primitives;
}
