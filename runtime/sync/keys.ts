import { checkArgument } from "../ownership/arguments.js";

const ranks = /* @__PURE__ */ new WeakMap<object, number>();
let ranked = 0;

/**
 * Refuses the values that usually stand for a key that is missing, and those that have no order.
 * @internal
 */
export function checkKey(key: unknown): void {
  const type = typeof key;
  checkArgument(
    type === "string" || (type === "number" ? key === key : type === "bigint" || Object(key) === key),
    "A key must be a string, a number, a bigint or an object.",
  );
}

/**
 * The order in which `lockAll` takes keys. Keys of one type ascend as by `<`, and objects as they were first compared.
 * @internal
 */
export function compareKeys(a: unknown, b: unknown): number {
  const [x, y] = typeof a === typeof b ? [placeOf(a), placeOf(b)] : [typeof a, typeof b];
  return x < y ? -1 : x > y ? 1 : 0;
}

function placeOf(key: unknown): string | number | bigint {
  if (typeof key !== "object" && typeof key !== "function") return key as string | number | bigint;
  let rank = ranks.get(key as object);
  if (rank === undefined) ranks.set(key as object, (rank = ranked++));
  return rank;
}

/**
 * The checked keys, each once, in order.
 * @internal
 */
export function sortedKeys<K>(keys: Iterable<K>): K[] {
  checkArgument(
    typeof keys === "object" && typeof keys?.[Symbol.iterator] === "function",
    "The keys must be an array or another iterable object. For one key, call lock().",
  );
  const distinct = [...new Set(keys)];
  distinct.forEach(checkKey);
  return distinct.sort(compareKeys);
}
