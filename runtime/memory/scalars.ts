import { show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import { type ScalarName, scalarShape } from "./arithmetic.js";
import type { CType } from "./ctype.js";
import { isPointer } from "./linear-memory.js";

/** The values that a scalar can hold. `DataView` would wrap or truncate any other without a word. */
interface Domain<T> {
  readonly description: string;
  readonly has: (value: T) => boolean;
}

function scalar<T>(
  name: ScalarName,
  { description, has }: Domain<T>,
  read: (data: DataView, at: number) => T,
  write: (data: DataView, at: number, value: T) => void,
): CType<T, T> {
  return Object.freeze<CType<T, T>>({
    name,
    ...scalarShape(name),
    load: (region, address) => read(region.data(), address),
    store(region, address, value): void {
      const data = region.writable();
      if (!has(value)) {
        throw new TenureError(
          "ERR_INVALID_ARGUMENT",
          `The type ${name} holds ${description}, not ${show(value)}.`,
        );
      }
      write(data, address, value);
    },
  });
}

function integers(min: number, max: number): Domain<number> {
  return {
    description: `an integer from ${min} to ${max}`,
    has: (value) => Number.isInteger(value) && value >= min && value <= max,
  };
}

function bigints(min: bigint, max: bigint): Domain<bigint> {
  return {
    description: `a bigint from ${min}n to ${max}n`,
    has: (value) => typeof value === "bigint" && value >= min && value <= max,
  };
}

const numbers: Domain<number> = { description: "a number", has: (value) => typeof value === "number" };

/**
 * `int8_t`, and `char`.
 * @intrinsic i8
 */
export const i8: CType<number, number> = scalar(
  "i8",
  integers(-128, 127),
  (data, at) => data.getInt8(at),
  (data, at, value) => data.setInt8(at, value),
);

/**
 * `uint8_t`.
 * @intrinsic u8
 */
export const u8: CType<number, number> = scalar(
  "u8",
  integers(0, 255),
  (data, at) => data.getUint8(at),
  (data, at, value) => data.setUint8(at, value),
);

/**
 * `int16_t`.
 * @intrinsic i16
 */
export const i16: CType<number, number> = scalar(
  "i16",
  integers(-32768, 32767),
  (data, at) => data.getInt16(at, true),
  (data, at, value) => data.setInt16(at, value, true),
);

/**
 * `uint16_t`.
 * @intrinsic u16
 */
export const u16: CType<number, number> = scalar(
  "u16",
  integers(0, 65535),
  (data, at) => data.getUint16(at, true),
  (data, at, value) => data.setUint16(at, value, true),
);

/**
 * `int32_t`, and `int`, `long` and enums.
 * @intrinsic i32
 */
export const i32: CType<number, number> = scalar(
  "i32",
  integers(-(2 ** 31), 2 ** 31 - 1),
  (data, at) => data.getInt32(at, true),
  (data, at, value) => data.setInt32(at, value, true),
);

/**
 * `uint32_t`, and `size_t`.
 * @intrinsic u32
 */
export const u32: CType<number, number> = scalar(
  "u32",
  integers(0, 2 ** 32 - 1),
  (data, at) => data.getUint32(at, true),
  (data, at, value) => data.setUint32(at, value, true),
);

/**
 * `int64_t`, as a bigint.
 * @intrinsic i64
 */
export const i64: CType<bigint, bigint> = scalar(
  "i64",
  bigints(-(2n ** 63n), 2n ** 63n - 1n),
  (data, at) => data.getBigInt64(at, true),
  (data, at, value) => data.setBigInt64(at, value, true),
);

/**
 * `uint64_t`, as a bigint.
 * @intrinsic u64
 */
export const u64: CType<bigint, bigint> = scalar(
  "u64",
  bigints(0n, 2n ** 64n - 1n),
  (data, at) => data.getBigUint64(at, true),
  (data, at, value) => data.setBigUint64(at, value, true),
);

/**
 * `float`.
 * @intrinsic f32
 */
export const f32: CType<number, number> = scalar(
  "f32",
  numbers,
  (data, at) => data.getFloat32(at, true),
  (data, at, value) => data.setFloat32(at, value, true),
);

/**
 * `double`.
 * @intrinsic f64
 */
export const f64: CType<number, number> = scalar(
  "f64",
  numbers,
  (data, at) => data.getFloat64(at, true),
  (data, at, value) => data.setFloat64(at, value, true),
);

/**
 * A pointer to data or to a function. It reads as an unsigned number, and null is 0.
 * @intrinsic ptr
 */
export const ptr: CType<number, number> = scalar(
  "ptr",
  { description: "a 32-bit integer", has: isPointer },
  (data, at) => data.getUint32(at, true),
  (data, at, value) => data.setUint32(at, value, true),
);

/**
 * `_Bool`.
 * @intrinsic bool
 */
export const bool: CType<boolean, boolean> = scalar(
  "bool",
  { description: "true or false", has: (value: boolean) => typeof value === "boolean" },
  (data, at) => data.getUint8(at) !== 0,
  (data, at, value) => data.setUint8(at, value ? 1 : 0),
);
