// Questions about a type that make the checker work out nothing new.
import ts from "typescript";

const { TypeFlags } = ts;

/** Narrowing could say little more about a type with one of these flags. */
export const DEFINITE =
  TypeFlags.Object |
  TypeFlags.TypeParameter |
  TypeFlags.StringLike |
  TypeFlags.NumberLike |
  TypeFlags.Boolean;

export function isDefinite(type: ts.Type): boolean {
  return type.isIntersection()
    ? type.types.every(({ flags }) => flags & TypeFlags.Object)
    : (type.flags & DEFINITE) !== 0;
}

const NULLISH = TypeFlags.Null | TypeFlags.Undefined;

export function withoutNull(type: ts.Type): ts.Type {
  if (isNeverNull(type)) return type;
  const [only, other] = type.isUnion() ? type.types.filter(({ flags }) => !(flags & NULLISH)) : [];
  return only && !other && only.flags & TypeFlags.Object ? only : type.getNonNullableType();
}

function isNeverNull(type: ts.Type): boolean {
  if (!type.isUnionOrIntersection()) return (type.flags & DEFINITE) !== 0;
  return type.types.every((part) => !part.isTypeParameter() && isNeverNull(part));
}

/** `Map<K, V>` for any map. */
export function genericOf(type: ts.Type): ts.Type | undefined {
  const { objectFlags, target } = type as ts.TypeReference;
  const isReference = type.flags & TypeFlags.Object && objectFlags & ts.ObjectFlags.Reference;
  return isReference && target.typeParameters?.length ? target : undefined;
}

/** Whether a declared type says nothing until its type parameters are known. */
export function isOpen(type: ts.Type): boolean {
  if (type.isUnionOrIntersection()) return type.types.some(isOpen);
  const isMapped =
    type.flags & TypeFlags.Object && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Mapped;
  return isMapped
    ? (type.aliasTypeArguments?.some(isOpen) ?? false)
    : (type.flags & TypeFlags.Instantiable) !== 0;
}
