// The access path of an expression, through constants, getters and functions that look a lock up.
import ts from "typescript";
import { calleeExpression, receiverExpression } from "../../frontend/calls/callees.js";
import { isCollection } from "../../frontend/calls/timing.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { isLazyAssignment, isWrittenIn } from "../../frontend/outline/occurrences.js";
import {
  constantInitializer,
  describe,
  type FunctionNode,
  hasModifier,
  isAssignment,
  isStatic,
  ownerOfThis,
  parametersOf,
  routineOf,
  spellingOf,
  unwrap,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { contains, findOwn } from "../../frontend/syntax/tree.js";
import type { CallNode } from "../../ir/graph.js";
import type { Project } from "../project.js";
import { anonymous, constantPath, elementOf, extend, isRedirectedIn, type Path } from "./paths.js";

/** How a function is reached from a call: as its callee, or as one of its arguments. */
export interface Site {
  readonly node: ts.Node;
  readonly body: FunctionNode;
  readonly receiver?: ts.Expression;
  /** The expression that names the function. */
  readonly callee?: ts.Expression;
  readonly args: readonly ts.Expression[];
}

const MAX_ALIASES = 8;
const UNKNOWN: Path = { keys: [], text: "" };

export function siteOfCall(node: CallNode, body: FunctionNode): Site {
  const callee = calleeExpression(node);
  const receiver = callee.kind === ts.SyntaxKind.SuperKeyword ? callee : receiverExpression(node);
  return { node, body, receiver, callee, args: argumentsOf(node) };
}

export function pathOf(project: Project, expression: ts.Expression, depth = 0): Path {
  const node = unwrap(expression);
  return { ...(depth > MAX_ALIASES ? UNKNOWN : resolve(project, node, depth)), text: describe(node) };
}

function resolve(project: Project, node: ts.Expression, depth: number): Path {
  if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword)
    return pathOfThis(ownerOfThis(node));
  if (ts.isStringLiteralLike(node)) return constantPath(node.text);
  if (ts.isNumericLiteral(node)) return constantPath(Number(node.text));
  if (ts.isIdentifier(node)) return pathOfVariable(project, declarationOf(project, node), depth);
  if (ts.isCallExpression(node)) return pathOfResult(project, node, depth);
  if (ts.isPropertyAccessExpression(node)) {
    const base = pathOf(project, node.expression, depth);
    return pathOfProperty(project, base, node.name.text, declarationOf(project, node.name), depth);
  }
  if (!ts.isElementAccessExpression(node))
    return isAssignment(node) && isLazyAssignment(node) ? pathOf(project, node.left, depth) : UNKNOWN;
  const base = pathOf(project, node.expression, depth);
  const key = unwrap(node.argumentExpression);
  if (!ts.isStringLiteralLike(key)) return elementOf(base, pathOf(project, key, depth));
  const property = project.types.of(node.expression).getProperty(key.text);
  return pathOfProperty(project, base, key.text, property?.valueDeclaration, depth);
}

export function pathOfThis(member: ts.Node | undefined): Path {
  return { root: member && isStatic(member) ? member.parent : "this", keys: [], text: "this" };
}

export function declarationOf(project: Project, name: ts.Node): ts.Node | undefined {
  const symbol = project.types.symbolOf(name);
  return symbol?.valueDeclaration ?? symbol?.declarations?.[0];
}

export function pathOfProperty(
  project: Project,
  owner: Path,
  key: string,
  declaration?: ts.Node,
  depth = 0,
): Path {
  if (!declaration) return elementOf(owner, constantPath(key));
  if (ts.isVariableDeclaration(declaration)) return pathOfVariable(project, declaration, depth);
  // A static member is one and the same under the name of every subclass.
  const base = isStatic(declaration) ? { ...pathOfThis(declaration), text: owner.text } : owner;
  const own = extend(base, { keys: [key], declaration });
  const original = ts.isGetAccessor(declaration)
    ? returnedPath(project, declaration, depth)
    : sharedValueOf(project, declaration, depth);
  if (original?.root === undefined) return own;
  return { ...(original.root === "this" ? extend(base, original) : original), text: own.text };
}

/** The module's constant that a property stands for: `readonly lock = shared`, or `{ shared }`. */
function sharedValueOf(project: Project, property: ts.Node, depth: number): Path | undefined {
  const isFixed =
    ts.isPropertyAssignment(property) ||
    (ts.isPropertyDeclaration(property) && hasModifier(property, ts.ModifierFlags.Readonly));
  const value = isFixed && property.initializer ? unwrap(property.initializer) : undefined;
  const variable = ts.isShorthandPropertyAssignment(property)
    ? project.checker.getShorthandAssignmentValueSymbol(property)?.valueDeclaration
    : value && ts.isIdentifier(value) && declarationOf(project, value);
  const isShared = variable && constantInitializer(variable) && ts.isSourceFile(routineOf(variable));
  return isShared ? pathOfVariable(project, variable, depth + 1) : undefined;
}

export function pathOfVariable(project: Project, declaration: ts.Node | undefined, depth = 0): Path {
  const own = { root: declaration, keys: [], text: "", declaration };
  const original =
    declaration && depth <= MAX_ALIASES ? originalOf(project, declaration, depth + 1) : undefined;
  if (!declaration || !original) return own;
  const routine = routineOf(declaration);
  const since = { pos: declaration.end, end: routine.end };
  const isAlias =
    original.root !== undefined && !isRedirectedIn(original, declaration.getSourceFile(), since);
  return isAlias
    ? original
    : { ...own, declaration: original.declaration ?? declaration, entry: original.entry };
}

/** What a constant, or a part of a pattern, was read from. */
function originalOf(project: Project, declaration: ts.Node, depth: number): Path | undefined {
  if (ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
    const holder = declaration.parent.parent;
    const base = ts.isParameter(holder) ? { ...UNKNOWN, root: holder } : originalOf(project, holder, depth);
    const key = spellingOf(declaration.propertyName ?? declaration.name) ?? "";
    const property = project.checker.getTypeAtLocation(declaration.parent).getProperty(key);
    return base && pathOfProperty(project, base, key, property?.valueDeclaration, depth);
  }
  const loop = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : undefined;
  if (loop && ts.isForOfStatement(loop)) return elementOf(pathOf(project, loop.expression, depth));
  const value = constantInitializer(declaration);
  return value && pathOf(project, value, depth);
}

function pathOfResult(project: Project, call: ts.CallExpression, depth: number): Path {
  const callee = project.callees.of(call);
  const receiver = receiverExpression(call);
  if (receiver && isCollection(callee) && callee.standard !== "ArrayConstructor") {
    const [key] = callee.name === "get" ? call.arguments : [];
    return elementOf(pathOf(project, receiver, depth), key && pathOf(project, key, depth));
  }
  const { body } = callee;
  const inner = body && returnedPath(project, body, depth);
  // What a factory makes has the class of the variable that receives it.
  if (!inner?.declaration || !body || contains(body, inner.declaration)) return UNKNOWN;
  return pathInCaller(project, inner, siteOfCall(call, body), depth + 1);
}

/** The path of a function's only result. A variable that is filled when a lookup fails stands for the lookup. */
function returnedPath(
  project: Project,
  { body }: ts.FunctionLikeDeclaration,
  depth: number,
): Path | undefined {
  if (!body) return undefined;
  const results = ts.isBlock(body)
    ? findOwn(body, ts.isReturnStatement).map((each) => each.expression)
    : [body];
  const [result] = results;
  if (!result || results.length > 1) return undefined;
  const path = pathOf(project, result, depth + 1);
  const { root } = path;
  const isLocal = typeof root === "object" && ts.isVariableDeclaration(root) && contains(body, root);
  const first = isLocal && path.keys.length === 0 ? root.initializer : undefined;
  const lookup = first && pathOf(project, first, depth + 1);
  return lookup?.index ? lookup : path;
}

/** A path inside a called function, as its caller would write it. */
export function pathInCaller(project: Project, path: Path, site: Site, depth = 0): Path {
  const index = path.index && pathInCaller(project, path.index, site, depth);
  if (index && (index.root === undefined || index.keys.length > 0)) return anonymous(path);
  const operand = operandFor(path, site);
  if (operand === "same") return { ...ofClosure(project, path, site, depth), index };
  if (operand) return extend(pathOf(project, operand, depth), { ...path, index });
  const byDefault = depth > MAX_ALIASES ? undefined : defaultFor(path, site);
  if (byDefault)
    return pathInCaller(project, extend(pathOf(project, byDefault, depth), path), site, depth + 1);
  const isBareParameter =
    path.declaration && path.declaration === path.root && ts.isParameter(path.declaration);
  return { ...anonymous(path), declaration: isBareParameter ? undefined : path.declaration };
}

/** The caller's expression for the root of a path, or `"same"` if both see the same variable. */
export function operandFor({ root }: Path, site: Site): ts.Expression | "same" | undefined {
  const { body, args } = site;
  if (root === "this") return thisFor(site);
  if (typeof root !== "object" || root === body || !contains(body, root)) return "same";
  if (!ts.isParameter(root) || root.parent !== body || root.dotDotDotToken) return undefined;
  if (isWrittenIn(body.getSourceFile(), spellingOf(root.name) ?? "", body)) return undefined;
  const index = parametersOf(body).indexOf(root);
  if (args.slice(0, index + 1).some(ts.isSpreadElement)) return undefined;
  return args[index];
}

/** The default value of the parameter at which a path starts, if the call leaves it out. */
function defaultFor({ root }: Path, { body, args }: Site): ts.Expression | undefined {
  if (typeof root !== "object" || !ts.isParameter(root) || args.some(ts.isSpreadElement)) return undefined;
  return parametersOf(body).indexOf(root) >= args.length ? root.initializer : undefined;
}

/** Each call of a factory has its own variables. From outside, one is known by the object whose closure has it. */
function ofClosure(project: Project, path: Path, { node, receiver, callee }: Site, depth: number): Path {
  const { root } = path;
  const isVariable =
    typeof root === "object" &&
    (ts.isVariableDeclaration(root) || ts.isParameter(root) || ts.isBindingElement(root));
  const factory = isVariable ? routineOf(root) : undefined;
  if (!isVariable || !factory || ts.isSourceFile(factory) || contains(factory, node)) return path;
  const holder = receiver ?? callee;
  if (!holder) return anonymous(path);
  return extend(pathOf(project, holder, depth), {
    ...path,
    keys: [spellingOf(root.name) ?? "", ...path.keys],
  });
}

function thisFor({ node, body, receiver }: Site): ts.Expression | "same" | undefined {
  if (!ts.isArrowFunction(body)) return receiver;
  const holder = withWrappers(body).parent;
  const target = isAssignment(holder) ? holder.left : undefined;
  const isMethod =
    ts.isPropertyDeclaration(holder) ||
    (target && ts.isPropertyAccessExpression(target) && target.expression.kind === ts.SyntaxKind.ThisKeyword);
  if (isMethod) return receiver;
  return ownerOfThis(body) === ownerOfThis(node) ? "same" : undefined;
}
