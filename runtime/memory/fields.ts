import { show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import { checkAlignment, type Field } from "./arithmetic.js";
import type { ArrayType } from "./array.js";
import { calculate, checkType, type CType, type InitOf, type ValueOf } from "./ctype.js";
import type { View } from "./view.js";

/** A field with an alignment of its own. */
export interface Aligned<T extends CType> {
  readonly type: T;
  readonly aligned: number;
}

/** The members of a struct or union, in order. */
export type Fields = Readonly<Record<string, CType | Aligned<CType>>>;

/** The type of a field, without its alignment. */
export type FieldType<F> = F extends Aligned<infer T> ? T : F;

/** A struct or union in place, with a property for each field. */
export type StructView<F extends Fields> = View & { -readonly [K in keyof F]: ValueOf<FieldType<F[K]>> };

/** Values for some of the fields. As in C, the others start as zero. */
export type StructInit<F extends Fields> = { readonly [K in keyof F]?: InitOf<FieldType<F[K]>> };

/** A field's name, or a path into it such as `items[2].id`. */
export type FieldPath<F> = { [K in keyof F & string]: K | `${K}${PathInto<FieldType<F[K]>>}` }[keyof F &
  string];

type PathInto<T> = T extends { readonly fields: infer F }
  ? `.${FieldPath<F>}`
  : T extends ArrayType<infer E>
    ? `[${number}]` | `[${number}]${PathInto<E>}`
    : never;

/**
 * Raises one field's alignment, as `__attribute__((aligned(n)))` or `_Alignas(n)` on a member does.
 * @intrinsic aligned
 */
export function aligned<T extends CType>(type: T, align: number): Aligned<T> {
  checkType(type, "The first argument of `aligned`");
  return Object.freeze({ type, aligned: calculate(() => checkAlignment(align)) });
}

/** @internal */
export function readFields(fields: Fields): Field<CType>[] {
  if (typeof fields !== "object" || fields === null) {
    throw new TenureError("ERR_INVALID_ARGUMENT", `A layout needs an object of fields, not ${show(fields)}.`);
  }
  return Object.entries(fields).map(([name, field]) => {
    const { type, aligned } = isAligned(field) ? field : { type: field, aligned: undefined };
    return { name, shape: checkType(type, `The field \`${name}\``), aligned };
  });
}

function isAligned(field: CType | Aligned<CType>): field is Aligned<CType> {
  return typeof field === "object" && field !== null && "aligned" in field;
}
