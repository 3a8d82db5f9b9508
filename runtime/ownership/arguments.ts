import { TenureError } from "./error.js";

/**
 * Throws `ERR_INVALID_ARGUMENT` with the message unless the condition holds.
 * @internal
 */
export function checkArgument(condition: boolean, message: string): asserts condition {
  if (!condition) throw new TenureError("ERR_INVALID_ARGUMENT", message);
}

/**
 * A wrong argument, in a form that shows its type.
 * @internal
 */
export function show(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Symbol.toStringTag in value ? Object.prototype.toString.call(value) : "an object";
}

/**
 * The error for an argument that is not what `expected` describes. `classes` are those of which it had to be
 * an instance.
 * @internal
 */
export function invalidArgument(
  expected: string,
  actual: unknown,
  ...classes: readonly Class[]
): TenureError {
  const tag = (actual as { [Symbol.toStringTag]?: string } | null | undefined)?.[Symbol.toStringTag];
  const kind = actual === null ? "null" : (tag ?? typeof actual);
  const message = `Expected ${expected}, but got ${kind}.${secondCopyHint(actual, ...classes)}`;
  return new TenureError("ERR_INVALID_ARGUMENT", message);
}

interface Class {
  readonly name: string;
  readonly prototype: object;
}

/**
 * A sentence to add to an error if the value's class only has the name of one of these, and otherwise "".
 * @internal
 */
export function secondCopyHint(value: unknown, ...classes: readonly Class[]): string {
  for (let owner = Object(value) as object | null; owner; owner = Reflect.getPrototypeOf(owner)) {
    const name = Object.hasOwn(owner, "constructor") ? owner.constructor?.name : undefined;
    if (classes.some((each) => each.name === name && each.prototype !== owner)) {
      return " It seems to come from a second copy of tenure, and copies cannot share objects. `npm ls tenure` lists them.";
    }
  }
  return "";
}

/** @internal */
export function assertFunction(value: unknown, role: string): void {
  if (typeof value !== "function") throw invalidArgument(`${role} to be a function`, value);
}

/**
 * The error for `new Arc(value)` and the like, which only the compiler refuses.
 * @internal
 */
export function privateConstructor(target: { prototype: { [Symbol.toStringTag]: string } }): TenureError {
  const name = target.prototype[Symbol.toStringTag];
  return new TenureError("ERR_INVALID_ARGUMENT", `${name} has no public constructor. Call ${name}.of().`);
}
