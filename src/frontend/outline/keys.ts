// A name means different things in different roles. A key is a name with a prefix for its role, and a bare name
// stands for calling it.
import ts from "typescript";

/** A type that is a resource. */
export const AS_TYPE = "T:";
/** A type whose values give a resource when they are called. */
export const AS_FACTORY = "F:";
/** A function that may kill its receiver, a field of its receiver, or a variable that it captures. */
export const KILLS_RECEIVER = "R:";
export const KILLS_CAPTURED = "C:";
export const KILLS_FIELD = "O:";

/** The same for each argument. The last stands for all later ones too. */
const LAST_ARGUMENT = "3:";
export const KILLS_ARGUMENTS: readonly string[] = ["0:", "1:", "2:", LAST_ARGUMENT];

export function killsArgument(index: number): string {
  return KILLS_ARGUMENTS[index] ?? LAST_ARGUMENT;
}

/** The pseudo-name that every function with a `throw` statement calls. */
export const THROWS = "<throw>";
/** The pseudo-name that every function that never returns mentions. */
export const NEVER = "<never>";

export function prefixOf(key: string): string {
  return key[1] === ":" ? key.slice(0, 2) : "";
}

const EVERYDAY = new Set(
  `get set add has delete clear keys values entries forEach map filter find some every push pop shift unshift at slice
  splice concat join sort reduce includes indexOf from assign then catch finally resolve reject all race on off once
  emit log debug info warn error now call apply bind toString`.split(/\s+/),
);
export const CHAINS: readonly string[] = ["then", "catch", "finally"];
const GLOBALS: readonly string[] = ["Array", "Object", "Promise", "Date", "Buffer", "Reflect"];

/** `Array.from` or `promise.then`, which are the language's own whatever else in the program has that name. */
export function isPlainlyBuiltIn(callee: ts.Expression): boolean {
  if (!ts.isPropertyAccessExpression(callee) || !isEveryday(callee)) return false;
  const { expression, name } = callee;
  return CHAINS.includes(name.text) || (ts.isIdentifier(expression) && GLOBALS.includes(expression.text));
}

/** Whether a callee is a method of some other object, with a name that collections, promises or loggers have too. */
export function isEveryday(callee: ts.Expression): boolean {
  if (!ts.isPropertyAccessExpression(callee) || !EVERYDAY.has(callee.name.text)) return false;
  const { expression } = callee;
  const isClass =
    ts.isIdentifier(expression) && /^[A-Z]/.test(expression.text) && !GLOBALS.includes(expression.text);
  return (
    !isClass &&
    expression.kind !== ts.SyntaxKind.ThisKeyword &&
    expression.kind !== ts.SyntaxKind.SuperKeyword
  );
}
