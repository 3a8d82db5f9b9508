// The access path of an expression, through constants, getters and functions that look a lock up.
import ts from "typescript";
import { decide } from "../../ir/conditions.js";
import { receiverExpression } from "../calls/callees.js";
import { isCollection } from "../calls/timing.js";
import type { Frontend } from "../frontend.js";
import { nameOfCall } from "../outline/file-names.js";
import { isLazyAssignment, writesTo } from "../outline/occurrences.js";
import { conditionOf } from "../syntax/conditions.js";
import {
  constantInitializer,
  describe,
  hasModifier,
  isAccess,
  isStatic,
  ownerOfThis,
  routineOf,
  spellingOf,
  unwrap,
} from "../syntax/nodes.js";
import { contains, findOwn } from "../syntax/tree.js";
import {
  constantPath,
  elementOf,
  extend,
  HOLE,
  isRedirectedIn,
  type Path,
  placeAt,
  startsAtThis,
  stepsOfPath,
  UNKNOWN,
} from "./paths.js";
import { pathInCaller, siteOfCall } from "./sites.js";

export const MAX_ALIASES = 8;
const MAX_RESULTS = 2;

export function pathOf(project: Frontend, expression: ts.Expression, depth = 0): Path {
  const node = unwrap(expression);
  return { ...(depth > MAX_ALIASES ? UNKNOWN : resolve(project, node, depth)), text: describe(node) };
}

function resolve(project: Frontend, node: ts.Expression, depth: number): Path {
  if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword)
    return pathOfThis(project, ownerOfThis(node));
  if (ts.isStringLiteralLike(node)) return constantPath(project, node.text);
  if (ts.isNumericLiteral(node)) return constantPath(project, Number(node.text));
  const pattern = patternOf(node);
  if (pattern) return filledIn(project, JSON.stringify(pattern.text), pattern.parts, depth);
  if (ts.isArrayLiteralExpression(node) && node.elements.length > 0)
    return filledIn(project, "[…]", node.elements, depth);
  if (ts.isIdentifier(node)) return pathOfVariable(project, declarationNamed(project, node), depth);
  if (ts.isCallExpression(node)) return pathOfResult(project, node, depth);
  if (ts.isPropertyAccessExpression(node)) {
    const base = pathOf(project, node.expression, depth);
    return pathOfProperty(project, base, node.name.text, declarationNamed(project, node.name), depth);
  }
  if (ts.isBinaryExpression(node)) {
    const left = isLazyAssignment(node) || isFallback(node) ? pathOf(project, node.left, depth) : UNKNOWN;
    return isFallback(node) && !isLookUp(left) ? UNKNOWN : left;
  }
  if (!ts.isElementAccessExpression(node)) return UNKNOWN;
  const base = pathOf(project, node.expression, depth);
  const key = unwrap(node.argumentExpression);
  if (!ts.isStringLiteralLike(key)) return elementOf(base, pathOfKey(project, key, depth));
  const property = project.types.of(node.expression).getProperty(key.text);
  return pathOfProperty(project, base, key.text, property?.valueDeclaration, depth);
}

/** The same for a key, which may be a constant by its type, or be made by a function. */
export function pathOfKey(project: Frontend, key: ts.Expression, depth = 0): Path {
  const type = project.types.exactly(key);
  if (type.isStringLiteral()) return constantPath(project, type.value);
  const node = unwrap(key);
  const isMade = ts.isCallExpression(node) && node.arguments.length > 0 && !isAccess(node.expression);
  if (!isMade) return pathOf(project, key, depth);
  return {
    ...filledIn(project, JSON.stringify(`${nameOfCall(node) ?? ""}(${HOLE})`), node.arguments, depth),
    text: describe(node),
  };
}

/** `user:${id}` and `"user:" + id`, as their text and what is filled into it. */
function patternOf(node: ts.Node): { text: string; parts: readonly ts.Expression[] } | undefined {
  if (ts.isTemplateExpression(node)) {
    const texts = [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text);
    return { text: texts.join(HOLE), parts: node.templateSpans.map(({ expression }) => expression) };
  }
  const isSum = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken;
  return isSum && ts.isStringLiteralLike(node.left)
    ? { text: node.left.text + HOLE, parts: [node.right] }
    : undefined;
}

/** A value that is made of others is the element of its pattern that they select. */
function filledIn(project: Frontend, pattern: string, parts: readonly ts.Expression[], depth: number): Path {
  return extend(
    { place: placeAt(project, pattern), text: pattern },
    parts.map((part) => pathOf(project, part, depth + 1)),
  );
}

function isFallback({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  return kind === ts.SyntaxKind.QuestionQuestionToken || kind === ts.SyntaxKind.BarBarToken;
}

function isLookUp({ place }: Path): boolean {
  return typeof place?.key === "object";
}

export function pathOfThis(project: Frontend, member: ts.Node | undefined): Path {
  return { place: placeAt(project, member && isStatic(member) ? member.parent : "this"), text: "this" };
}

export function declarationNamed(project: Frontend, name: ts.Node): ts.Node | undefined {
  const symbol = project.types.symbolOf(name);
  return symbol?.valueDeclaration ?? symbol?.declarations?.[0];
}

export function pathOfProperty(
  project: Frontend,
  owner: Path,
  key: string,
  declaration?: ts.Node,
  depth = 0,
): Path {
  if (!declaration) return elementOf(owner, constantPath(project, key));
  if (ts.isVariableDeclaration(declaration)) return pathOfVariable(project, declaration, depth);
  // A static member is one and the same under the name of every subclass.
  const base = isStatic(declaration) ? { ...pathOfThis(project, declaration), text: owner.text } : owner;
  const own = extend(base, [key], declaration);
  const original = ts.isGetAccessor(declaration)
    ? returnedPath(project, declaration, depth)
    : sharedValueOf(project, declaration, depth);
  if (!original?.place) return own;
  return {
    ...(startsAtThis(original) ? extend(base, stepsOfPath(original), original.declaration) : original),
    text: own.text,
  };
}

/** The module's constant that a property stands for: `readonly lock = shared`, or `{ shared }`. */
function sharedValueOf(project: Frontend, property: ts.Node, depth: number): Path | undefined {
  const isFixed =
    ts.isPropertyAssignment(property) ||
    (ts.isPropertyDeclaration(property) && hasModifier(property, ts.ModifierFlags.Readonly));
  const value = isFixed && property.initializer ? unwrap(property.initializer) : undefined;
  const variable = ts.isShorthandPropertyAssignment(property)
    ? declarationNamed(project, property)
    : value && ts.isIdentifier(value) && declarationNamed(project, value);
  const isShared = variable && constantInitializer(variable) && ts.isSourceFile(routineOf(variable));
  return isShared ? pathOfVariable(project, variable, depth + 1) : undefined;
}

export function pathOfVariable(project: Frontend, declaration: ts.Node | undefined, depth = 0): Path {
  if (!declaration) return UNKNOWN;
  const own = { place: placeAt(project, declaration), text: "", declaration };
  const original = depth <= MAX_ALIASES ? originalOf(project, declaration, depth + 1) : undefined;
  if (!original) return own;
  const routine = routineOf(declaration);
  const since = { pos: declaration.end, end: routine.end };
  const isAlias =
    original.place !== undefined && !isRedirectedIn(original, declaration.getSourceFile(), since);
  return isAlias
    ? original
    : { ...own, declaration: original.declaration ?? declaration, entry: original.entry };
}

/** What a constant, or a part of a pattern, was read from. */
function originalOf(project: Frontend, declaration: ts.Node, depth: number): Path | undefined {
  if (ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
    const holder = declaration.parent.parent;
    const base = ts.isParameter(holder)
      ? { place: placeAt(project, holder), text: "" }
      : originalOf(project, holder, depth);
    const key = spellingOf(declaration.propertyName ?? declaration.name) ?? "";
    const property = project.types.exactly(declaration.parent).getProperty(key);
    return base && pathOfProperty(project, base, key, property?.valueDeclaration, depth);
  }
  const loop = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : undefined;
  if (loop && ts.isForOfStatement(loop)) return elementOf(pathOf(project, loop.expression, depth));
  const value = constantInitializer(declaration);
  if (value) return pathOf(project, value, depth);
  // A variable that is filled when a look-up fails stands for the look-up.
  const first =
    ts.isVariableDeclaration(declaration) && isOnlyFilledIn(declaration)
      ? declaration.initializer
      : undefined;
  const found = first && pathOf(project, first, depth);
  return found && isLookUp(found) ? found : undefined;
}

/** Whether a variable is assigned only where it has been found empty. */
function isOnlyFilledIn(variable: ts.VariableDeclaration): boolean {
  const [name, routine] = [spellingOf(variable.name), routineOf(variable)];
  const isWhenEmpty = (write: ts.Node): boolean => {
    const test = ts.findAncestor(write, ts.isIfStatement)?.expression;
    return (
      test !== undefined &&
      decide(conditionOf(test), (subject) =>
        spellingOf(subject) === name ? { value: undefined } : undefined,
      ) === true
    );
  };
  return writesTo(variable.getSourceFile(), name ?? "").every(
    (write) => !contains(routine, write) || isWhenEmpty(write),
  );
}

function pathOfResult(project: Frontend, call: ts.CallExpression, depth: number): Path {
  const callee = project.callees.of(call);
  const receiver = receiverExpression(call);
  if (receiver && isCollection(callee) && callee.standard !== "ArrayConstructor") {
    const [key] = callee.name === "get" ? call.arguments : [];
    return elementOf(pathOf(project, receiver, depth), key && pathOfKey(project, key, depth));
  }
  const { body } = callee;
  const inner = body && returnedPath(project, body, depth);
  // What a factory makes has the class of the variable that receives it.
  if (!inner?.declaration || !body || contains(body, inner.declaration)) return UNKNOWN;
  return pathInCaller(project, inner, siteOfCall(call, body), depth + 1);
}

/** The path of a function's only result, or of the look-up that its other results make up for. */
function returnedPath(
  project: Frontend,
  { body }: ts.FunctionLikeDeclaration,
  depth: number,
): Path | undefined {
  if (!body) return undefined;
  const results = ts.isBlock(body)
    ? findOwn(body, ts.isReturnStatement).map((each) => each.expression)
    : [body];
  const paths = results
    .slice(0, MAX_RESULTS + 1)
    .map((result) => (result ? pathOf(project, result, depth + 1) : UNKNOWN));
  const isFresh = ({ place }: Path): boolean =>
    place?.depth === 0 &&
    typeof place.root === "object" &&
    ts.isVariableDeclaration(place.root) &&
    contains(body, place.root);
  const [only, other] =
    paths.some(isLookUp) && paths.length <= MAX_RESULTS ? paths.filter((path) => !isFresh(path)) : paths;
  return other ? undefined : only;
}
