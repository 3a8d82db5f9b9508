// What the syntax around a `throw` or a promise says about whether it can be a way out.
import ts from "typescript";
import { tellsLiveness } from "../engine/answers.js";
import { calleeExpression } from "../frontend/calls/callees.js";
import type { Overloads } from "../frontend/calls/overloads.js";
import { nameOfCall } from "../frontend/outline/file-names.js";
import { literalOf } from "../frontend/syntax/conditions.js";
import { type FunctionNode, isPromiseType, lastNameOf, unwrap } from "../frontend/syntax/nodes.js";
import { hasOwn, isSameCode } from "../frontend/syntax/tree.js";
import { declarationOfName } from "../frontend/syntax/variables.js";
import type { CallNode } from "../ir/graph.js";
import { guesses } from "../specs/guesses/index.js";

/** `if (this.closed)` and its like, under which a `throw` concerns only an object that was already released. */
export function asksIfReleased(condition: ts.Expression): boolean {
  const node = unwrap(condition);
  if (ts.isPrefixUnaryExpression(node)) return asksIfReleased(node.operand);
  return ts.isPropertyAccessExpression(node) && tellsLiveness(node.name.text);
}

/** `if (!engine) throw …; return engine;` and no more, which like an assertion fails only if set-up was skipped. */
export function onlyChecksSetUp({ parameters, body }: FunctionNode): boolean {
  const [check, last, other] = parameters.length === 0 && ts.isBlock(body) ? body.statements : [];
  if (!check || !last || other || !ts.isIfStatement(check) || !ts.isReturnStatement(last)) return false;
  const { thenStatement, elseStatement } = check;
  const [first] = ts.isBlock(thenStatement) ? thenStatement.statements : [thenStatement];
  if (elseStatement || !first || !ts.isThrowStatement(first)) return false;
  const [given, asked] = [last.expression && unwrap(last.expression), missingIn(check.expression)];
  return (
    given !== undefined &&
    !hasOwn(given, ts.isCallExpression) &&
    asked !== undefined &&
    isSameCode(given, asked)
  );
}

/** `x`, for `!x` or `x === undefined`. */
function missingIn(condition: ts.Expression): ts.Expression | undefined {
  const node = unwrap(condition);
  if (ts.isPrefixUnaryExpression(node)) return unwrap(node.operand);
  const constant = ts.isBinaryExpression(node) ? literalOf(node.right) : undefined;
  return ts.isBinaryExpression(node) && constant && constant.value == null ? unwrap(node.left) : undefined;
}

/** A `TypeError` that only a caller who ignores the declared types can cause. */
export function repeatsTheTypes({ expression, parent }: ts.ThrowStatement, routine: FunctionNode): boolean {
  const guard = ts.isBlock(parent) ? parent.parent : parent;
  if (!ts.isNewExpression(expression) || lastNameOf(expression.expression) !== "TypeError") return false;
  const isVague = ({ type }: ts.ParameterDeclaration): boolean =>
    !type || type.kind === ts.SyntaxKind.AnyKeyword || type.kind === ts.SyntaxKind.UnknownKeyword;
  if (routine.parameters.some(isVague) || !ts.isIfStatement(guard)) return false;
  return routine.parameters.length === 0 || hasOwn(guard.expression, testsAType);
}

function testsAType(node: ts.Node): boolean {
  const { TypeOfExpression, InstanceOfKeyword, NullKeyword } = ts.SyntaxKind;
  return (
    [TypeOfExpression, InstanceOfKeyword, NullKeyword].includes(node.kind) ||
    (ts.isIdentifier(node) && guesses("type-check", node.text))
  );
}

/** `tryAsync(promise)` or `to(promise)`, which by convention turn a rejection into a value. */
export function givesOutcomeOfPromise(name: string, overloads: Overloads): boolean {
  if (!guesses("outcome-name", name)) return false;
  return overloads.declarations.some((declaration) => isPromiseType(declaration?.parameters[0]?.type));
}

/** The expressions that give the elements of `[a, b]` or of `list.map((item) => c)`. */
export function elementsOf(list: ts.Expression): readonly ts.Expression[] | undefined {
  if (ts.isArrayLiteralExpression(list)) return list.elements;
  const [mapper] = ts.isCallExpression(list) && lastNameOf(list.expression) === "map" ? list.arguments : [];
  return mapper && ts.isArrowFunction(mapper) && !ts.isBlock(mapper.body) ? [mapper.body] : undefined;
}

export function waitsOrRejects(node: ts.Node): boolean {
  return (
    ts.isAwaitExpression(node) || (ts.isCallExpression(node) && lastNameOf(node.expression) === "reject")
  );
}

/** `sleep(10, { signal })`, which rejects when it is aborted. */
export function isGivenSignal(call: ts.CallExpression | ts.NewExpression): boolean {
  const isSignal = (node: ts.Node): boolean => ts.isIdentifier(node) && guesses("signal-name", node.text);
  return call.arguments?.some((argument) => hasOwn(argument, isSignal)) ?? false;
}

/** A call of one of the two functions that the executor of a promise is given. */
export function settlesPromise(call: CallNode): boolean {
  const callee = calleeExpression(call);
  const parameter = ts.isIdentifier(callee) ? declarationOfName(callee)?.parent : undefined;
  const maker = parameter && ts.isParameter(parameter) ? parameter.parent.parent : undefined;
  return maker !== undefined && ts.isNewExpression(maker) && nameOfCall(maker) === "Promise";
}
