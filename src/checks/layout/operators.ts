// JavaScript's operators, on the constants that sizes, offsets and field paths are made of.
import ts from "typescript";
import { UNKNOWN, type Value } from "./values.js";

const { SyntaxKind: Kind } = ts;

/** No field path is longer, and a string that doubles on every line must not fill the memory. */
const MAX_STRING = 4096;

const BINARY: Partial<Record<ts.SyntaxKind, (a: number, b: number) => number | boolean>> = {
  [Kind.PlusToken]: (a, b) => a + b,
  [Kind.MinusToken]: (a, b) => a - b,
  [Kind.AsteriskToken]: (a, b) => a * b,
  [Kind.SlashToken]: (a, b) => a / b,
  [Kind.PercentToken]: (a, b) => a % b,
  [Kind.AsteriskAsteriskToken]: (a, b) => a ** b,
  [Kind.LessThanLessThanToken]: (a, b) => a << b,
  [Kind.GreaterThanGreaterThanToken]: (a, b) => a >> b,
  [Kind.GreaterThanGreaterThanGreaterThanToken]: (a, b) => a >>> b,
  [Kind.AmpersandToken]: (a, b) => a & b,
  [Kind.BarToken]: (a, b) => a | b,
  [Kind.CaretToken]: (a, b) => a ^ b,
  [Kind.LessThanToken]: (a, b) => a < b,
  [Kind.LessThanEqualsToken]: (a, b) => a <= b,
  [Kind.GreaterThanToken]: (a, b) => a > b,
  [Kind.GreaterThanEqualsToken]: (a, b) => a >= b,
};

export function binary(operator: ts.SyntaxKind, left: Value, right: Value): Value {
  if (typeof left === "object" || typeof right === "object") return UNKNOWN;
  if (operator === Kind.EqualsEqualsEqualsToken) return left === right;
  if (operator === Kind.ExclamationEqualsEqualsToken) return left !== right;
  if (typeof left === "number" && typeof right === "number")
    return BINARY[operator]?.(left, right) ?? UNKNOWN;
  const joins = operator === Kind.PlusToken && (typeof left === "string" || typeof right === "string");
  return joins ? concatenate([left, right]) : UNKNOWN;
}

export function unary(operator: ts.PrefixUnaryOperator, operand: Value): Value {
  if (typeof operand === "object") return UNKNOWN;
  if (operator === Kind.ExclamationToken) return !operand;
  if (typeof operand !== "number") return UNKNOWN;
  if (operator === Kind.MinusToken) return -operand;
  if (operator === Kind.TildeToken) return ~operand;
  return operator === Kind.PlusToken ? operand : UNKNOWN;
}

export function concatenate(parts: readonly Value[]): Value {
  if (parts.some((part) => typeof part === "object")) return UNKNOWN;
  const text = parts.map(String).join("");
  return text.length > MAX_STRING ? UNKNOWN : text;
}
