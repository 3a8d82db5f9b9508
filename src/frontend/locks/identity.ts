// Which lock an expression or a tag stands for. An instance is its access path, and a class is its declaration.
import ts from "typescript";
import type { CallNode } from "../../ir/graph.js";
import type { LockKind } from "../../specs/model.js";
import { writtenFor } from "../calls/arguments.js";
import { receiverExpression } from "../calls/callees.js";
import { LAST, type Subject, THIS, VARIABLE } from "../contracts/contract.js";
import { isHandedOverIn } from "../contracts/hand-over.js";
import type { Frontend } from "../frontend.js";
import { argumentsOf } from "../lower/accesses.js";
import { writesTo } from "../outline/occurrences.js";
import { literalOf } from "../syntax/conditions.js";
import {
  declaredName,
  hasBody,
  isAssignment,
  isStatic,
  lastNameOf,
  parametersOf,
  routineOf,
  unwrap,
} from "../syntax/nodes.js";
import { contains } from "../syntax/tree.js";
import { targetOf } from "../types/symbols.js";
import { elementOf, extend, type Path, patternAt, propertiesOf, selectorsOf, startsAtThis } from "./paths.js";
import { pathOf, pathOfKey, pathOfProperty, pathOfThis, pathOfVariable } from "./resolve.js";
import { operandFor, pathInCaller, type Site } from "./sites.js";

export interface LockClass {
  /** The same in every program that has the declaration. */
  readonly id: string;
  readonly name: string;
  readonly declaration?: ts.Node;
}

export interface LockRef extends Path {
  readonly kind: LockKind;
  /** The path leads to the lock's name, and not to the lock. */
  readonly named?: boolean;
}

/** A bare parameter has no class until a caller says what it is. */
export function classOf({ place, declaration, named, entry }: LockRef): LockClass | undefined {
  const name = patternAt(place);
  if (named) return name === undefined ? undefined : { id: name, name };
  if (!declaration || isBareParameter(declaration)) return undefined;
  const isMember = !ts.isVariableDeclaration(declaration) && !ts.isBindingElement(declaration);
  const home = isMember ? typeAround(declaration) : undefined;
  const owner = home && declaredName(home);
  const suffix = entry === undefined ? "" : `[${entry}]`;
  return {
    id: `${declaration.getSourceFile().fileName}:${declaration.pos}${suffix}`,
    name: `${owner ? `${owner}.` : ""}${nameOfDeclaration(declaration) ?? "lock"}${suffix}`,
    declaration,
  };
}

export function isSameClass(a: LockRef, b: LockRef): boolean {
  const id = classOf(a)?.id;
  return id !== undefined && id === classOf(b)?.id;
}

/** Whether two locks of one class may be held together only as different subclasses. */
export function needsSubclass({ kind }: LockRef): boolean {
  return kind === "classed" || kind === "spin";
}

/** Pools and semaphores let many tasks in, so holding one seldom makes another task wait. */
export function admitsMany({ kind }: LockRef): boolean {
  return kind === "pool" || kind === "counting";
}

/** In JavaScript, an assignment to `this.lock` is the declaration. */
export function nameOfDeclaration(declaration: ts.Node): string | undefined {
  return isAssignment(declaration) ? lastNameOf(declaration.left) : declaredName(declaration);
}

function isBareParameter(node: ts.Node): boolean {
  return ts.isParameter(node) && !ts.isParameterPropertyDeclaration(node, node.parent);
}

function typeAround(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(node, (outer) => ts.isClassLike(outer) || ts.isInterfaceDeclaration(outer));
}

export function argumentOf(call: CallNode, { index }: Subject): ts.Expression | undefined {
  if (index === THIS) return receiverExpression(call);
  return index === LAST ? argumentsOf(call).at(-1) : argumentsOf(call)[index];
}

/** The lock that a subject of a callee's contract is at one call. */
export function lockAtCall(
  project: Frontend,
  call: CallNode,
  subject: Subject,
  named = false,
): LockRef | undefined {
  const callee = project.callees.of(call);
  const { contract } = callee;
  if (subject.index === VARIABLE) {
    const lock = contract.declaration && lockInDeclaration(project, subject, contract.declaration);
    const receiver = receiverExpression(call);
    if (lock && startsAtThis(lock)) return receiver && lockAt(project, receiver, propertiesOf(lock));
    const home = lock?.declaration && routineOf(lock.declaration);
    if (!lock || !home || ts.isSourceFile(home) || contains(home, call) || !hasBody(home)) return lock;
    // Each call of a factory makes a lock of its own, which has the class of the variable that receives it.
    const holder =
      receiver && callee.name === declaredName(contract.declaration ?? call)
        ? pathOf(project, receiver)
        : undefined;
    return (
      holder && { ...extend(holder, [subject.root], holder.declaration), text: holder.text, kind: lock.kind }
    );
  }
  const operand = (subject.index === THIS && contract.asking?.pool) || argumentOf(call, subject);
  if (!operand) return undefined;
  if (!named) return lockAt(project, operand, subject.keys);
  const receiverType = project.callees.receiverTypeOf(callee);
  return namedLock(project, operand, (receiverType && kindOf(project, receiverType)) ?? "mutex");
}

/** One of the locks of a keyed lock. */
export function lockOfKey(project: Frontend, call: CallNode, table: LockRef, subject: Subject): LockRef {
  const written = writtenFor(project.callees, call, subject);
  const argument =
    subject.keys.length === 0
      ? argumentOf(call, subject)
      : written && ts.isExpression(written)
        ? written
        : undefined;
  return {
    ...elementOf(table, argument && pathOfKey(project, argument)),
    kind: table.kind === "classed" ? "mutex" : table.kind,
  };
}

export function lockAt(project: Frontend, expression: ts.Expression, keys: readonly string[]): LockRef {
  return lockBelow(project, pathOf(project, expression), project.types.of(expression), keys);
}

/** The lock that a subject is, seen from inside the declaration that carries it. */
export function lockInDeclaration(
  project: Frontend,
  subject: Subject,
  declaration: ts.Node,
): LockRef | undefined {
  const { checker, types, lineages } = project;
  const { index, root, keys } = subject;
  const self = index === THIS || index === VARIABLE ? selfOf(project, declaration) : undefined;
  if (index === THIS) return self && lockBelow(project, self.path, self.type, keys);
  const meaning = ts.SymbolFlags.Value | ts.SymbolFlags.Alias;
  const found = index === VARIABLE ? checker.resolveName(root, declaration, meaning, false) : undefined;
  const symbol = targetOf(checker, found);
  const variable = symbol?.valueDeclaration ?? parametersOf(declaration)[index];
  // `@guardedBy mutex` means `this.mutex`, rather than a global or a constructor's parameter of that name.
  const isField = self !== undefined && lineages.propertyOf(self.type, root) !== undefined;
  if (isField && (!variable || ts.isParameter(variable) || variable.getSourceFile().isDeclarationFile))
    return lockBelow(project, self.path, self.type, [root, ...keys]);
  if (!variable) return undefined;
  const type = symbol ? checker.getTypeOfSymbol(symbol).getNonNullableType() : types.of(variable);
  return lockBelow(project, { ...pathOfVariable(project, variable), text: root }, type, keys);
}

/** What `this` is in the tags of a declaration. */
function selfOf(project: Frontend, declaration: ts.Node): { path: Path; type: ts.Type } | undefined {
  const { checker } = project;
  const member = ts.findAncestor(declaration, (node) => !ts.isSourceFile(node) && hasMembers(node.parent));
  if (!member) return undefined;
  const declared = checker.getTypeAtLocation(member.parent);
  const symbol = declared.getSymbol();
  const instance =
    symbol && ts.isClassLike(member.parent) ? checker.getDeclaredTypeOfSymbol(symbol) : declared;
  return {
    path: pathOfThis(project, member),
    type: symbol && isStatic(member) ? checker.getTypeOfSymbol(symbol) : instance,
  };
}

function hasMembers(node: ts.Node): boolean {
  return (
    ts.isClassLike(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeLiteralNode(node) ||
    ts.isObjectLiteralExpression(node)
  );
}

function lockBelow(project: Frontend, base: Path, from: ts.Type, keys: readonly string[]): LockRef {
  let path = base;
  let type = from;
  for (const key of keys) {
    const property = project.lineages.propertyOf(project.checker.getApparentType(type), key);
    path = { ...pathOfProperty(project, path, key, property?.valueDeclaration), text: `${path.text}.${key}` };
    if (property) type = project.checker.getTypeOfSymbol(property).getNonNullableType();
  }
  if (isUsedAsSignal(project, type, path.declaration)) return { ...path, kind: "counting" };
  const kind = kindOf(project, type) ?? "mutex";
  return { ...path, kind: kind === "counting" && hasOnePermit(path.declaration) ? "mutex" : kind };
}

function kindOf(project: Frontend, type: ts.Type): LockKind | undefined {
  return project.lineages.of(type).descriptions.find(({ value }) => value.lock)?.value.lock;
}

/** A lock that its type does not tie to one task, and that the program passes between them. */
function isUsedAsSignal(project: Frontend, type: ts.Type, declaration: ts.Node | undefined): boolean {
  const isUntied = project.lineages
    .of(type)
    .descriptions.some(({ value }) => value.lock && value.leak === "if-released");
  const name = isUntied && declaration ? nameOfDeclaration(declaration) : undefined;
  if (!declaration || name === undefined) return false;
  return isHandedOverIn(project, declaration.getSourceFile(), name, type);
}

/** A semaphore that is made with `new Semaphore(1)` is a mutex. */
function hasOnePermit(declaration: ts.Node | undefined): boolean {
  if (!declaration) return false;
  const values = valuesOf(declaration);
  const isSingle = (value: ts.Expression): boolean => {
    const [permits] = ts.isNewExpression(value) ? (value.arguments ?? []) : [];
    return permits !== undefined && literalOf(permits)?.value === 1;
  };
  return values.length > 0 && values.map(unwrap).every(isSingle);
}

/** A declaration's initialiser, or else what its class assigns to it. */
function valuesOf(declaration: ts.Node): ts.Expression[] {
  if (isAssignment(declaration)) return [declaration.right];
  const { initializer } = declaration as ts.VariableDeclaration;
  if (initializer) return [initializer];
  if (!ts.isPropertyDeclaration(declaration)) return [];
  const writes = writesTo(declaration.getSourceFile(), `.${declaredName(declaration) ?? ""}`);
  return writes.flatMap((write) =>
    isAssignment(write) && contains(declaration.parent, write) ? write.right : [],
  );
}

function namedLock(project: Frontend, name: ts.Expression, kind: LockKind): LockRef {
  return { ...pathOfKey(project, name), kind, named: true };
}

/** A lock of a called function, as its caller would name it. */
export function inCaller(project: Frontend, lock: LockRef, site: Site): LockRef {
  const { kind, named } = lock;
  // A lock that is reached through an interface has the class that the argument's own type declares.
  const isByShape =
    lock.declaration !== undefined &&
    ts.isPropertySignature(lock.declaration) &&
    selectorsOf(lock).length === 0 &&
    !named;
  const operand = lock.place?.depth === 0 || isByShape ? operandFor(lock, site) : undefined;
  if (typeof operand !== "object") return { ...pathInCaller(project, lock, site), kind, named };
  if (named) return namedLock(project, operand, kind);
  if (isByShape) return { ...lockAt(project, operand, propertiesOf(lock)), kind };
  // The argument's own type may say more than the parameter's: that it is a spin lock, or has one permit.
  const given = lockAt(project, operand, []);
  return kindOf(project, project.types.of(operand)) ? given : { ...given, kind };
}
