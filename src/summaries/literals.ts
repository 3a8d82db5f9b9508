// What the literal arguments of a call decide about the conditions in its callee.
import ts from "typescript";
import type { CallNode } from "../contracts/callees.js";
import { argumentsOf } from "../lower/accesses.js";
import { literalOf } from "../lower/conditions.js";
import type { Constant } from "../lower/graph.js";
import { namesOf } from "../names/file-names.js";
import { boundNames } from "../names/locals.js";
import { type FunctionNode, parametersOf, unwrap } from "../syntax.js";

const { SyntaxKind } = ts;

/** By the name of the parameter. */
export type Literals = ReadonlyMap<string, Constant>;

const COMPARISONS = new Map<ts.SyntaxKind, (left: number, right: number) => boolean>([
  [SyntaxKind.EqualsEqualsEqualsToken, (left, right) => left === right],
  [SyntaxKind.ExclamationEqualsEqualsToken, (left, right) => left !== right],
  [SyntaxKind.EqualsEqualsToken, (left, right) => left == right],
  [SyntaxKind.ExclamationEqualsToken, (left, right) => left != right],
  [SyntaxKind.LessThanToken, (left, right) => left < right],
  [SyntaxKind.LessThanEqualsToken, (left, right) => left <= right],
  [SyntaxKind.GreaterThanToken, (left, right) => left > right],
  [SyntaxKind.GreaterThanEqualsToken, (left, right) => left >= right],
]);

/** The parameters that a call sets to a literal or leaves out, and that the callee neither assigns nor shadows. */
export function literalsGiven(call: CallNode, routine: FunctionNode): Literals {
  const literals = new Map<string, Constant>();
  const written = namesOf(routine).writes.flatMap((node) =>
    boundNames("left" in node ? node.left : node.name),
  );
  const args = argumentsOf(call);
  if (args.some(ts.isSpreadElement)) return literals;
  parametersOf(routine).forEach(({ name, initializer, dotDotDotToken }, index) => {
    const given = args[index] ? literalOf(args[index]) : { value: undefined };
    const literal = given && given.value === undefined && initializer ? literalOf(initializer) : given;
    if (!literal || dotDotDotToken || !ts.isIdentifier(name)) return;
    if (!written.includes(name.text)) literals.set(name.text, literal);
  });
  return literals;
}

export function keyOfLiterals(literals: Literals): string {
  return JSON.stringify([...literals]);
}

/** Whether a condition holds, if the literals decide it. */
export function outcomeOf(condition: ts.Expression, literals: Literals): boolean | undefined {
  const valueOf = (node: ts.Expression): Constant | undefined =>
    (ts.isIdentifier(node) ? literals.get(node.text) : undefined) ?? literalOf(node);
  const node = unwrap(condition);
  if (ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken) {
    const inner = outcomeOf(node.operand, literals);
    return inner === undefined ? undefined : !inner;
  }
  if (!ts.isBinaryExpression(node)) {
    const constant = valueOf(node);
    return constant && Boolean(constant.value);
  }
  const { kind } = node.operatorToken;
  if (kind === SyntaxKind.AmpersandAmpersandToken || kind === SyntaxKind.BarBarToken) {
    const decisive = kind === SyntaxKind.BarBarToken;
    const sides = [node.left, node.right].map((side) => outcomeOf(side, literals));
    return sides.includes(decisive) ? decisive : sides.includes(undefined) ? undefined : !decisive;
  }
  const [left, right] = [valueOf(unwrap(node.left)), valueOf(unwrap(node.right))];
  return left && right && COMPARISONS.get(kind)?.(left.value as number, right.value as number);
}
