// The types of expressions, read from declarations where that is enough. Asked for one type, the checker narrows every
// name on the way and checks every argument of every call, callbacks and all, which is most of what a typed rule costs.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { argumentReturned, declarationOf, overloadsFor } from "../calls/overloads.js";
import {
  computedSpelling,
  type FunctionNode,
  hasBody,
  isAccess,
  isAsync,
  isGenerator,
  isStatic,
  ownerOfThis,
  spellingOf,
  unwrap,
} from "../syntax/nodes.js";
import { givesValue } from "../syntax/tree.js";
import type { Lineages } from "./lineage.js";
import { symbolAt, targetOf } from "./symbols.js";
import { DEFINITE, genericOf, isDefinite, isOpen, withoutNull } from "./type-kinds.js";
import { type Reader, type Reading, readVariable, roughened } from "./variable-types.js";

const { SyntaxKind, TypeFlags } = ts;

const CHOOSES: readonly ts.SyntaxKind[] = [SyntaxKind.QuestionQuestionToken, SyntaxKind.BarBarToken];
const ARRAY = /^(?:Readonly)?Array$/;

export class ExpressionTypes {
  readonly #checked = new Map<ts.Node, Reading>();
  readonly #read = new Map<ts.Node, Reading | undefined>();

  readonly #reader: Reader;

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly lineages: Lineages,
  ) {
    this.#reader = {
      checker,
      declared: this.#declared.bind(this),
      member: this.#member.bind(this),
      element: this.#element.bind(this),
      awaited: this.awaited.bind(this),
    };
  }

  /** The type of an expression or a declaration, without `null` and `undefined`. */
  of(node: ts.Node): ts.Type {
    const reading = this.#reading(node);
    return (reading.isRough ? this.#check(node) : reading).type;
  }

  /** The same, except that its type arguments may be missing. That is enough to tell which members it has. */
  roughly(node: ts.Node): ts.Type {
    return this.#reading(node).type;
  }

  /** The same for an object that has `key`, which it may have only once it is narrowed. */
  withMember(node: ts.Node, key: string): ts.Type {
    const type = this.roughly(node);
    return this.lineages.propertyOf(type, key) ? type : this.#check(node).type;
  }

  /** The symbol that a name, a property access or a shorthand property refers to, through imports. */
  symbolOf(node: ts.Node): ts.Symbol | undefined {
    if (ts.isShorthandPropertyAssignment(node))
      return targetOf(this.checker, this.checker.getShorthandAssignmentValueSymbol(node));
    const { parent } = node;
    const access = ts.isPropertyAccessExpression(parent) && parent.name === node ? parent : node;
    const property = ts.isPropertyAccessExpression(access)
      ? this.lineages.propertyOf(this.roughly(access.expression), access.name.text)
      : undefined;
    return targetOf(this.checker, property ?? symbolAt(this.checker, node));
  }

  /** The type that the checker gives, with `null` and `undefined` in it. */
  exactly(node: ts.Node): ts.Type {
    return this.checker.getTypeAtLocation(node);
  }

  /** The type of a class's instances. */
  instanceOf(owner: ts.ClassLikeDeclaration): ts.Type {
    const type = this.checker.getTypeAtLocation(owner);
    const symbol = ts.isClassExpression(owner) ? type.getSymbol() : undefined;
    return symbol ? this.checker.getDeclaredTypeOfSymbol(symbol) : type;
  }

  ofSymbol(symbol: ts.Symbol): ts.Type {
    return this.checker.getTypeOfSymbol(symbol);
  }

  signatureDeclaredBy(declaration: ts.SignatureDeclaration): ts.Signature | undefined {
    return this.checker.getSignatureFromDeclaration(declaration);
  }

  /** The type arguments of an instance of a generic type. */
  argumentsOf(type: ts.Type): readonly ts.Type[] {
    return genericOf(type) ? this.checker.getTypeArguments(type as ts.TypeReference) : [];
  }

  /** The values that a variable can have, if its type is a union of literals. */
  literalsOf(node: ts.Node): unknown[] | undefined {
    const type = this.checker.getTypeAtLocation(node);
    return type.isUnion() && type.types.every((part) => part.isLiteral())
      ? type.types.map(({ value }) => value)
      : undefined;
  }

  /** The overload that a call is of. */
  signatureOf(call: ts.CallLikeExpression): ts.Signature | undefined {
    return this.checker.getResolvedSignature(call);
  }

  /** What a promise gives. Any other type is left to the checker, which knows every thenable. */
  awaited(type: ts.Type): ts.Type {
    const [value] = type.getSymbol()?.name === "Promise" ? this.argumentsOf(type) : [];
    if (value) return value;
    // Only what has a `then` is awaited to something else.
    const isPlain = type.flags & DEFINITE & ~TypeFlags.TypeParameter && !type.getProperty("then");
    return isPlain ? type : (this.checker.getAwaitedType(type) ?? type);
  }

  /** What `await` gives of a call, as `roughly` does. */
  roughlyAwaited(call: ts.Expression): ts.Type {
    const reading = this.#settled(call);
    const type = reading && withoutNull(reading.type);
    return type && !isOpen(type) ? type : withoutNull(this.awaited(this.of(call)));
  }

  /** What a signature is declared to return. For an `async` function that does not say, it is some promise. */
  roughResultOf(signature: ts.Signature): ts.Type {
    const declaration = declarationOf(signature);
    if (!declaration || !hasInferredResult(declaration)) return signature.getReturnType();
    if (isAsync(declaration)) return this.#global("Promise")?.type ?? signature.getReturnType();
    return givesValue(declaration.body) ? signature.getReturnType() : this.checker.getVoidType();
  }

  #reading(node: ts.Node): Reading {
    return this.#declared(node) ?? this.#check(node);
  }

  #check(node: ts.Node): Reading {
    return cached(this.#checked, node, () => ({
      type: withoutNull(this.checker.getTypeAtLocation(node)),
      isRough: false,
    }));
  }

  #declared(node: ts.Node): Reading | undefined {
    if (this.#read.has(node)) return this.#read.get(node);
    // Set first, for a declaration that depends on itself.
    this.#read.set(node, undefined);
    const found = this.#derive(node);
    const type = found && withoutNull(found.type);
    const isUsable = type && isDefinite(type) && !(found.isRough && isOpen(type));
    const reading = isUsable ? { type, isRough: found.isRough } : undefined;
    this.#read.set(node, reading);

    return reading;
  }

  #derive(node: ts.Node): Reading | undefined {
    switch (node.kind) {
      case SyntaxKind.ParenthesizedExpression:
      case SyntaxKind.NonNullExpression:
        return this.#reading((node as ts.NonNullExpression).expression);
      case SyntaxKind.Identifier:
        return this.#ofSymbol(this.symbolOf(node), false);
      case SyntaxKind.ThisKeyword:
        return this.#ofThis(node);
      case SyntaxKind.PropertyAccessExpression: {
        const { expression, name } = node as ts.PropertyAccessExpression;
        return this.#member(this.#reading(expression), name.text);
      }
      case SyntaxKind.ElementAccessExpression: {
        const { expression, argumentExpression } = node as ts.ElementAccessExpression;
        const [owner, key] = [this.#reading(expression), computedSpelling(argumentExpression)];
        return (key === undefined ? undefined : this.#member(owner, key)) ?? this.#element(owner);
      }
      case SyntaxKind.CallExpression:
      case SyntaxKind.NewExpression:
        return this.#result(node as ts.CallExpression | ts.NewExpression);
      case SyntaxKind.AwaitExpression:
        return this.#settled((node as ts.AwaitExpression).expression);
      case SyntaxKind.BinaryExpression:
      case SyntaxKind.ConditionalExpression:
        return this.#anyOf(alternativesOf(node));
      case SyntaxKind.ArrayLiteralExpression:
        return this.#global("Array");
      case SyntaxKind.VariableDeclaration:
        return readVariable(this.#reader, node);
      default:
        return undefined;
    }
  }

  #ofSymbol(symbol: ts.Symbol | undefined, isRough: boolean): Reading | undefined {
    if (!symbol || !(symbol.flags & ts.SymbolFlags.Value)) return undefined;
    const declaration = symbol.valueDeclaration;
    const inferred = declaration && readVariable(this.#reader, declaration);
    // What a field of a generic class is given may mention the parameters of the class.
    if (inferred) return symbol.flags & ts.SymbolFlags.Transient ? roughened(inferred) : inferred;
    return { type: this.checker.getTypeOfSymbol(symbol), isRough };
  }

  /** One of some values that are all of one type. */
  #anyOf([first, second = first]: readonly ts.Expression[]): Reading | undefined {
    const one = first && this.#declared(first);
    const other = one && second && this.#declared(second);
    if (!one || !other || !(one.type.flags & TypeFlags.Object)) return undefined;
    if (one.type === other.type) return one.isRough ? one : other;
    const generic = genericOf(one.type);
    return generic && generic === genericOf(other.type) ? { type: generic, isRough: true } : undefined;
  }

  #settled(expression: ts.Expression): Reading | undefined {
    const promise = this.#declared(expression);
    if (!promise) return undefined;
    const type = this.awaited(promise.type);
    const base = this.#baseOfBranches(type);
    return base ? { type: base, isRough: true } : { ...promise, type };
  }

  /** `Handle`, for `T extends Node ? NodeHandle<T> : Handle<T>` where the one extends the other. */
  #baseOfBranches(type: ts.Type): ts.Type | undefined {
    if (!(type.flags & TypeFlags.Conditional)) return undefined;
    const { trueType, falseType } = (type as ts.ConditionalType).root.node;
    const branches = [trueType, falseType].map((branch) => this.checker.getTypeFromTypeNode(branch));
    const isBase = (base: ts.Type): boolean => {
      const declaration = base.getSymbol()?.valueDeclaration;
      return (
        declaration !== undefined &&
        branches.every((branch) => this.lineages.of(branch).declarations.includes(declaration))
      );
    };
    return branches.find(isBase);
  }

  #ofThis(node: ts.Node): Reading | undefined {
    const owner = classOfThis(node);
    return owner && { type: this.checker.getTypeAtLocation(owner), isRough: false };
  }

  #member({ type, isRough }: Reading, key: string): Reading | undefined {
    return this.#ofSymbol(targetOf(this.checker, this.lineages.propertyOf(type, key)), isRough);
  }

  #element({ type, isRough }: Reading, names = ARRAY): Reading | undefined {
    const symbol = type.getSymbol();
    const [element] =
      symbol && names.test(symbol.name) && symbol === this.#globalSymbol(symbol.name)
        ? this.argumentsOf(type)
        : [];
    return element && { type: element, isRough };
  }

  #result(call: ts.CallExpression | ts.NewExpression): Reading | undefined {
    const { kind } = unwrap(call.expression);
    if (kind === SyntaxKind.SuperKeyword || kind === SyntaxKind.ImportKeyword) return undefined;
    const callee = this.#reading(call.expression);
    const [first, ...others] = overloadsFor(call, callee.type);
    if (!first) return undefined;
    const given = others.length === 0 ? argumentReturned(call, first) : undefined;
    if (given) return this.#declared(given);
    const type = withoutNull(this.roughResultOf(first));
    const results = others.map((signature) => withoutNull(this.roughResultOf(signature)));
    const isGeneric = [first, ...others].some(({ typeParameters }) => typeParameters);
    const isSame = results.every((result) => result === type);
    if (isSame && !isGeneric) return { type, isRough: callee.isRough || type === genericOf(type) };
    const generic = genericOf(type);
    if (isSame) return generic || type.isClassOrInterface() ? roughened({ type, isRough: true }) : undefined;
    return generic && results.every((result) => genericOf(result) === generic)
      ? { type: generic, isRough: true }
      : undefined;
  }

  #global(name: string): Reading | undefined {
    const symbol = this.#globalSymbol(name);
    return symbol && { type: this.checker.getDeclaredTypeOfSymbol(symbol), isRough: true };
  }

  #globalSymbol(name: string): ts.Symbol | undefined {
    return this.checker.resolveName(name, undefined, ts.SymbolFlags.Interface, false);
  }
}

/** The class of which `this` is an instance. */
function classOfThis(node: ts.Node): ts.ClassDeclaration | undefined {
  const member = ownerOfThis(node);
  if (!member || !ts.isClassDeclaration(member.parent) || !ts.isClassElement(member) || isStatic(member))
    return undefined;
  const isDeclared = ts.isFunctionLike(member) && spellingOf(member.parameters[0]?.name) === "this";
  return isDeclared ? undefined : member.parent;
}

/** The operands of `known ?? create()` or of `enabled ? sink : null`, but for those that are no object. */
function alternativesOf(node: ts.Node): ts.Expression[] {
  if (ts.isBinaryExpression(node))
    return CHOOSES.includes(node.operatorToken.kind) ? [node.left, node.right] : [];
  // Any other condition may narrow them.
  if (!ts.isConditionalExpression(node) || !(ts.isIdentifier(node.condition) || isAccess(node.condition)))
    return [];
  const isNothing = (branch: ts.Node): boolean =>
    branch.kind === SyntaxKind.NullKeyword || (ts.isIdentifier(branch) && branch.text === "undefined");
  return [node.whenTrue, node.whenFalse].filter((branch) => !isNothing(branch));
}

/** In JavaScript, a comment may give the type. */
function hasInferredResult(node: ts.SignatureDeclaration): node is FunctionNode {
  const isTyped = node.type !== undefined || (node.flags & ts.NodeFlags.JavaScriptFile) !== 0;
  return !isTyped && hasBody(node) && !isGenerator(node) && !ts.isConstructorDeclaration(node);
}
