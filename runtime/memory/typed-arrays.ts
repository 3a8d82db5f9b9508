import type { CType } from "./ctype.js";

/** By name, because an array may come from another realm. */
const ARRAY_OF: Readonly<Record<string, string>> = {
  i8: "Int8Array",
  u8: "Uint8Array",
  i16: "Int16Array",
  u16: "Uint16Array",
  i32: "Int32Array",
  u32: "Uint32Array",
  i64: "BigInt64Array",
  u64: "BigUint64Array",
  f32: "Float32Array",
  f64: "Float64Array",
  ptr: "Uint32Array",
};

const isLittleEndian = (): boolean => new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** @internal The bytes of a typed array, a `DataView` or a buffer, without a copy. */
export function asBytes(source: ArrayBufferView | ArrayBufferLike): Uint8Array {
  return ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source);
}

/** @internal The bytes of `values` if it is a typed array of this very element, which need no check or conversion. */
export function encodedAlready(element: CType, values: unknown): Uint8Array | undefined {
  if (!ArrayBuffer.isView(values)) return undefined;
  const isOfElement = (values as Uint8Array)[Symbol.toStringTag] === ARRAY_OF[element.name];
  return isOfElement && (element.size === 1 || isLittleEndian()) ? asBytes(values) : undefined;
}
