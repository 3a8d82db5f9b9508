// What a constant expression is known to be, and what the runtime's layout constructors make of such values.
import type ts from "typescript";
import {
  arrayShape,
  checkAlignment,
  type Field,
  followPath,
  lastStep,
  type LayoutOptions,
  placeFields,
  SCALAR_SIZES,
  type ScalarName,
  scalarShape,
  type Shape,
  workSlotShape,
} from "../../../runtime/memory/arithmetic.js";

export const UNKNOWN = { kind: "unknown" } as const;

export interface TypeValue {
  readonly kind: "type";
  readonly shape: Shape;
  /** The argument that a struct or union was made from. */
  readonly fields?: ObjectValue;
}

export interface ObjectValue {
  readonly kind: "object";
  /** Every property, in the order that `Object.entries` gives for keys that are identifiers. */
  readonly properties: ReadonlyMap<string, Property>;
  readonly frozen: boolean;
}

export interface Property {
  readonly value: Value;
  readonly node: ts.Expression;
}

export type Value =
  | number
  | string
  | boolean
  | undefined
  | typeof UNKNOWN
  | TypeValue
  | ObjectValue
  | { readonly kind: "aligned"; readonly shape: Shape; readonly aligned: number }
  | { readonly kind: "intrinsic"; readonly name: string }
  | { readonly kind: "offsetOf"; readonly shape: Shape }
  /** A module, namespace, enum or class, whose members are symbols. */
  | { readonly kind: "scope"; readonly symbol: ts.Symbol };

export const WORK_SLOT: Shape = workSlotShape();

export function is<K extends Extract<Value, object>["kind"]>(
  value: Value,
  kind: K,
): value is Extract<Value, { kind: K }> {
  return typeof value === "object" && value.kind === kind;
}

/** The value of a declaration tagged `@intrinsic <name>`. */
export function intrinsicValue(name: string): Value {
  if (isScalar(name)) return { kind: "type", shape: scalarShape(name) };
  return name === "workSlot" ? { kind: "type", shape: WORK_SLOT } : { kind: "intrinsic", name };
}

export function propertyOfType({ shape, fields }: TypeValue, name: string): Value {
  switch (name) {
    case "size":
    case "align":
    case "length":
      return shape[name];
    case "element":
      return shape.element && { kind: "type", shape: shape.element };
    case "fields":
      return fields ? { ...fields, frozen: true } : UNKNOWN;
    case "offsetOf":
      return { kind: "offsetOf", shape };
    default:
      return UNKNOWN;
  }
}

/** The result of a call. What the runtime would refuse is unknown. */
export function call(callee: Value, [first, second]: readonly Value[]): Value {
  try {
    if (is(callee, "offsetOf") && typeof first === "string")
      return lastStep(followPath(callee.shape, first)).offset;
    if (!is(callee, "intrinsic")) return UNKNOWN;
    if (callee.name === "struct" || callee.name === "union") return composite(callee.name, first, second);
    if (!is(first, "type") || typeof second !== "number") return UNKNOWN;
    if (callee.name === "array") return { kind: "type", shape: arrayShape(first.shape, second) };
    if (callee.name === "aligned")
      return { kind: "aligned", shape: first.shape, aligned: checkAlignment(second) };
    return UNKNOWN;
  } catch (error) {
    if (error instanceof RangeError) return UNKNOWN;
    throw error;
  }
}

function composite(kind: "struct" | "union", fields: Value, options: Value): Value {
  if (!is(fields, "object") || !(options === undefined || is(options, "object"))) return UNKNOWN;
  const declared: Field[] = [];
  for (const [name, { value }] of fields.properties) {
    if (is(value, "type")) declared.push({ name, shape: value.shape });
    else if (is(value, "aligned")) declared.push({ name, shape: value.shape, aligned: value.aligned });
    else return UNKNOWN;
  }
  // `placeFields` refuses any option that is not a valid constant, an unknown one included.
  const settings: LayoutOptions = Object.fromEntries(
    Array.from(options?.properties ?? [], ([name, { value }]) => [name, value]),
  );
  return { kind: "type", shape: placeFields(kind, declared, settings), fields };
}

function isScalar(name: string): name is ScalarName {
  return Object.hasOwn(SCALAR_SIZES, name);
}
