// Orders and hashes of C values, as Rust derives them: field by field, and element by element.
import type { ArrayView } from "../array.js";
import type { CType } from "../ctype.js";

/** @internal `NaN` comes after every number. A lock counts as equal, since its data cannot be read. */
export function compareValues(type: CType, left: unknown, right: unknown): number {
  if (type.element) {
    return compareElements(type.element as CType, left as ArrayView<CType>, right as ArrayView<CType>);
  }
  for (const { name, shape } of type.members ?? []) {
    const order = compareValues(
      shape as CType,
      Reflect.get(left as object, name),
      Reflect.get(right as object, name),
    );
    if (order !== 0) return order;
  }
  if (typeof left === "object") return 0;
  const [a, b] = [left as number, right as number];
  return a < b ? -1 : a > b ? 1 : Number(a !== a) - Number(b !== b);
}

/** @internal A prefix comes first. */
export function compareElements(element: CType, left: ArrayView<CType>, right: ArrayView<CType>): number {
  for (let index = 0; index < Math.min(left.length, right.length); index++) {
    const order = compareValues(element, left.get(index), right.get(index));
    if (order !== 0) return order;
  }
  return Math.sign(left.length - right.length);
}

/** @internal The two have the same length. */
export function compareBytes(left: Uint8Array, right: Uint8Array): number {
  const index = left.findIndex((byte, at) => byte !== right[at]);
  return Math.sign((left[index] ?? 0) - (right[index] ?? 0));
}

/** @internal FNV-1a. */
export function hashBytes(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (const byte of bytes) hash = Math.imul(hash ^ byte, 0x01000193);
  return hash >>> 0;
}
