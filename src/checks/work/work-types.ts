// What the type checker knows of classes and their `Work` fields.
import ts from "typescript";
import { intrinsicOfSymbol } from "../../frontend/contracts/intrinsics.js";

/** The type arguments of a `Work<T, Id>`. */
export interface WorkType {
  readonly container: ts.Type;
  /** Undefined unless the id is one literal. */
  readonly id: number | undefined;
}

/** Reads `type` as a `Work`, a subclass of it, or an optional one of these. */
export function asWork(checker: ts.TypeChecker, type: ts.Type): WorkType | undefined {
  const present = type.getNonNullableType();
  const declared = classOf(checker, present);
  const work = declared && lineageOf(checker, declared).find((c) => intrinsicOfSymbol(c.symbol) === "Work");
  const [container, id] = (work && typeArgumentsAs(checker, checker.getApparentType(present), work)) ?? [];
  return container && { container, id: id?.isNumberLiteral() ? id.value : undefined };
}

/** The type arguments that `type` gives to `ancestor`, through any `extends` clauses between them. */
function typeArgumentsAs(
  checker: ts.TypeChecker,
  type: ts.Type,
  ancestor: ts.InterfaceType,
): readonly ts.Type[] | undefined {
  const declared = classOf(checker, type);
  if (!declared) return undefined;
  const given = checker.getTypeArguments(type as ts.TypeReference);
  if (declared === ancestor) return given;
  const [base] = checker.getBaseTypes(declared);
  const inherited = base && typeArgumentsAs(checker, base, ancestor);
  return inherited?.map((argument) => given[declared.typeParameters?.indexOf(argument) ?? -1] ?? argument);
}

/** The class, without its type arguments, of which `type` is an instance. */
export function classOf(checker: ts.TypeChecker, type: ts.Type): ts.InterfaceType | undefined {
  const instance = checker.getApparentType(type);
  const declared = (instance as Partial<ts.TypeReference>).target ?? instance;
  return declared.isClass() ? declared : undefined;
}

/** The class that an expression such as `Device`, or `this` in a static block, stands for. */
export function classNamedBy(checker: ts.TypeChecker, node: ts.Node): ts.InterfaceType | undefined {
  const symbol = checker.getTypeAtLocation(node).getSymbol();
  if (!symbol || !(symbol.flags & ts.SymbolFlags.Class)) return undefined;
  return classOf(checker, checker.getDeclaredTypeOfSymbol(symbol));
}

/** A class and then its ancestors, mixins included. */
export function lineageOf(checker: ts.TypeChecker, type: ts.InterfaceType): readonly ts.InterfaceType[] {
  const lineage = new Set([type]);
  for (const known of lineage) {
    for (const base of checker.getBaseTypes(known)) {
      for (const part of base.isIntersection() ? base.types : [base]) {
        const ancestor = classOf(checker, part);
        if (ancestor) lineage.add(ancestor);
      }
    }
  }
  return [...lineage];
}

/** Whether a type says too little to be called wrong. */
export function isVague(type: ts.Type): boolean {
  return (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

/** The type of `type`'s property `name`, if it has one. */
export function propertyType(
  checker: ts.TypeChecker,
  type: ts.Type,
  name: string,
  at: ts.Node,
): ts.Type | undefined {
  const property = checker.getPropertyOfType(checker.getApparentType(type), name);
  return property && checker.getTypeOfSymbolAtLocation(property, at);
}

export function nameOfClass(checker: ts.TypeChecker, type: ts.InterfaceType): string {
  const name = type.symbol.valueDeclaration && ts.getNameOfDeclaration(type.symbol.valueDeclaration);
  return name?.getText() ?? checker.symbolToString(type.symbol);
}
