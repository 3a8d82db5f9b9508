// The types of variables and fields that do not declare one, read from what they are given.
import ts from "typescript";
import { asCallbackParameter, typePassedTo } from "./callback-types.js";
import { genericOf, isOpen } from "./type-kinds.js";

export interface Reading {
  readonly type: ts.Type;
  /** Its type arguments may be the parameters of a generic declaration, which nobody has inferred. */
  readonly isRough: boolean;
}

/** Reads the types of expressions, as far as declarations give them. */
export interface Reader {
  readonly checker: ts.TypeChecker;
  declared(node: ts.Node): Reading | undefined;
  member(owner: Reading, key: string): Reading | undefined;
  /** The first type argument of a standard type that has one of these `names`. */
  element(list: Reading, names?: RegExp): Reading | undefined;
  awaited(type: ts.Type): ts.Type;
}

/** The standard types whose first argument is what a loop over them gets. */
const ITERABLE =
  /^(?:Readonly)?(?:Array|Set)$|^(?:Async)?(?:Generator|Iterable|IterableIterator)$|^(?:Array|Map|Set)Iterator$/;
const VISITS: readonly string[] = ["map", "flatMap", "forEach", "filter", "find", "some", "every"];

export function readVariable(reader: Reader, node: ts.Node): Reading | undefined {
  if (node.flags & ts.NodeFlags.JavaScriptFile) return undefined;
  if (ts.isParameter(node)) return passedTo(reader, node);
  if (ts.isBindingElement(node)) {
    const key = keyBoundBy(node);
    if (key === undefined) return undefined;
    const owner = ofPattern(reader, node.parent);
    return owner && reader.member(owner, key);
  }
  if ((!ts.isVariableDeclaration(node) && !ts.isPropertyDeclaration(node)) || node.type) return undefined;
  const { initializer, parent } = node;
  if (ts.isVariableDeclaration(node) && ts.isForOfStatement(parent.parent))
    return iterated(reader, parent.parent);
  // Without an annotation nothing gives its parameters a type, so the checker need not check it.
  if (initializer && ts.isArrowFunction(initializer)) {
    const symbol = reader.checker.getSymbolAtLocation(initializer.equalsGreaterThanToken);
    return symbol && { type: reader.checker.getTypeOfSymbol(symbol), isRough: false };
  }
  const value = initializer && reader.declared(initializer);
  // A literal type may be widened on the way.
  return value && value.type.flags & ts.TypeFlags.Object ? value : undefined;
}

/** The property, or the position in a tuple, that is all there is to a part of a pattern. */
export function keyBoundBy(node: ts.BindingElement): string | undefined {
  const { propertyName = node.name, parent, dotDotDotToken, initializer } = node;
  if (dotDotDotToken ?? initializer) return undefined;
  if (ts.isArrayBindingPattern(parent)) return String(parent.elements.indexOf(node));
  return ts.isIdentifier(propertyName) ? propertyName.text : undefined;
}

function ofPattern(reader: Reader, { parent }: ts.BindingPattern): Reading | undefined {
  const annotation = ts.isBindingElement(parent) ? undefined : parent.type;
  const type = annotation && reader.checker.getTypeFromTypeNode(annotation);
  if (!type) return readVariable(reader, parent);
  // The checker narrows the parts of a union together.
  return type.flags & ts.TypeFlags.Object ? { type, isRough: false } : undefined;
}

function iterated(reader: Reader, { expression, awaitModifier }: ts.ForOfStatement): Reading | undefined {
  const list = reader.declared(expression);
  const element = list && reader.element(list, ITERABLE);
  return element && awaitModifier ? { ...element, type: reader.awaited(element.type) } : element;
}

/** `page` in `pages.map((page) => …)` or in `open().then((page) => …)`. */
function passedTo(reader: Reader, parameter: ts.ParameterDeclaration): Reading | undefined {
  const place = asCallbackParameter(parameter);
  if (!place) return undefined;
  const method = place.call.expression;
  const isVisit =
    place.argument + place.position === 0 &&
    ts.isPropertyAccessExpression(method) &&
    VISITS.includes(method.name.text);
  const list = isVisit ? reader.declared(method.expression) : undefined;
  const element = list && reader.element(list);
  if (element) return element;
  const callee = reader.declared(method);
  const type = callee && typePassedTo(reader.checker, place, callee.type);
  return type && !isOpen(type) ? roughened({ type, isRough: false }) : undefined;
}

/** A type that was read where its type parameters are not known. */
export function roughened({ type, isRough }: Reading): Reading {
  return { type, isRough: isRough || !type.isClassOrInterface() || genericOf(type) !== undefined };
}
