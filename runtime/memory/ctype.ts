import { show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import type { Shape } from "./arithmetic.js";
import type { Region } from "./region.js";

declare const carried: unique symbol;

/** A C type on wasm32. Reading one gives a `Value`, and an `Init` can initialise one. */
export interface CType<Value = unknown, Init = unknown> extends Shape {
  /** The type in messages, such as `u32` or `u8[16]`. */
  readonly name: string;
  /** Exists only for the type checker. */
  readonly [carried]?: { readonly value: Value; readonly init: Init };
  /** @internal A scalar's value, or a live view of anything else. */
  load(region: Region, address: number): Value;
  /** @internal Overwrites all `size` bytes. What `init` leaves out becomes zero. */
  store(region: Region, address: number, init: Init): void;
}

/** What reading a `T` gives: a number, a bigint, a boolean or a view. */
export type ValueOf<T> = T extends { readonly [carried]?: { readonly value: infer Value } } ? Value : never;

/** What can initialise a `T`. */
export type InitOf<T> = T extends { readonly [carried]?: { readonly init: infer Init } } ? Init : never;

/** @internal */
export function checkType<T extends CType>(type: T, what: string): T {
  if (typeof type?.load === "function") return type;
  throw new TenureError(
    "ERR_INVALID_ARGUMENT",
    `${what} must be a C type such as \`u32\`, not ${show(type)}.`,
  );
}

/** @internal Runs layout arithmetic, and turns its refusals into the runtime's error. */
export function calculate<T>(arithmetic: () => T): T {
  try {
    return arithmetic();
  } catch (error) {
    throw error instanceof RangeError ? new TenureError("ERR_INVALID_ARGUMENT", error.message) : error;
  }
}
