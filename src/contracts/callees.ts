// Resolves a call, or a property, to its contract: from tags, else from models. Inference from a body is left to
// the summaries.
import ts from "typescript";
import { cached } from "../collections.js";
import type { Memory } from "../edits/memory.js";
import { isEveryday } from "../names/keys.js";
import {
  CALL,
  constantInitializer,
  declaredName,
  type FunctionNode,
  hasBody,
  isClosure,
  lastNameOf,
  unwrap,
  withWrappers,
} from "../syntax.js";
import { Contract, NO_CONTRACT } from "./contract.js";
import type { ExpressionTypes } from "./expression-types.js";
import type { Lineages } from "./lineage.js";
import { type Found, Lookup } from "./lookup.js";
import type { Model } from "./model.js";
import { isStandardLibrary, type ModelIndex } from "./model-index.js";
import { constructs, Overloads } from "./overloads.js";

export type CallNode = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression;

export interface Callee {
  /** The name at the call, for messages. */
  readonly name: string;
  readonly overloads: Overloads;
  /** The code that runs, where it can be seen. To get it tells the memory that it was read. */
  readonly body?: FunctionNode;
  /** The same, for those who look no further than its signature, or who tell the memory what they learn. */
  readonly head?: FunctionNode;
  readonly contract: Contract;
  /** The model that the contract is part of. */
  readonly model?: Model;
  /** The object whose method it is. */
  readonly receiver?: ts.Expression;
  /** For a member of the standard library, the interface that declares it, such as `Array`. */
  readonly standard?: string;
}

const COLLECTION = /^(?:Readonly|Weak)?(?:Array|Map|Set)$/;

/** What the types say of a call. */
interface Target {
  readonly body?: FunctionNode;
  readonly found?: Found;
  readonly standard?: string;
}

export function calleeExpression(call: CallNode): ts.Expression {
  return unwrap(ts.isTaggedTemplateExpression(call) ? call.tag : call.expression);
}

/** The object whose method a call invokes. */
export function receiverExpression(call: CallNode): ts.Expression | undefined {
  const callee = calleeExpression(call);
  const isMember = ts.isPropertyAccessExpression(callee) || ts.isElementAccessExpression(callee);
  return isMember && !ts.isNewExpression(call) ? callee.expression : undefined;
}

class ResolvedCallee implements Callee {
  readonly head?: FunctionNode;
  readonly contract: Contract;
  readonly model?: Model;
  readonly receiver?: ts.Expression;
  readonly standard?: string;
  #isRead = false;

  constructor(
    readonly name: string,
    readonly overloads: Overloads,
    { body, found, standard }: Target,
    private readonly memory: Memory,
  ) {
    this.head = body;
    memory.readHead(overloads.call, body);
    this.contract = found ? new Contract(found.value, found.declaration) : NO_CONTRACT;
    this.model = found?.model;
    this.receiver = receiverExpression(overloads.call);
    this.standard = standard;
  }

  get body(): FunctionNode | undefined {
    if (!this.#isRead) this.memory.read(this.overloads.call, this.head);
    this.#isRead = true;
    return this.head;
  }
}

export class Callees {
  readonly #byCall = new Map<CallNode, Callee>();
  readonly #byProperty = new Map<ts.Type, Map<string, Contract>>();
  readonly #lookup: Lookup;

  constructor(
    private readonly program: ts.Program,
    checker: ts.TypeChecker,
    private readonly models: ModelIndex,
    lineages: Lineages,
    readonly types: ExpressionTypes,
    private readonly memory: Memory,
  ) {
    this.#lookup = new Lookup(program, checker, models, lineages);
  }

  of(call: CallNode): Callee {
    return cached(this.#byCall, call, () => {
      const expression = calleeExpression(call);
      const isSuper = expression.kind === ts.SyntaxKind.SuperKeyword;
      const name = lastNameOf(expression) ?? (isSuper ? "super" : "the callback");
      const overloads = new Overloads(call, this.types, this.memory);
      const resolve = (): Target => this.#collectionMethod(call) ?? this.#resolve(call, name, overloads);
      return new ResolvedCallee(name, overloads, this.memory.typed("callee", call, resolve), this.memory);
    });
  }

  receiverTypeOf({ receiver, name }: Pick<Callee, "receiver" | "name">): ts.Type | undefined {
    return receiver && this.types.withMember(receiver, name);
  }

  /** The contract of reading the property `key` of a value of this type. */
  property(owner: ts.Type, key: string): Contract {
    const contracts = cached(this.#byProperty, owner, () => new Map<string, Contract>());
    return cached(contracts, key, () => {
      const found = this.#lookup.property(owner, key);
      return found ? new Contract(found.value, found.declaration) : NO_CONTRACT;
    });
  }

  /** The function that an expression always stands for, if its body can be seen. */
  functionOf(expression: ts.Expression): FunctionNode | undefined {
    return this.memory.read(expression, this.headOf(expression));
  }

  /** The same, on the terms of a callee's `head`. */
  headOf(expression: ts.Expression): FunctionNode | undefined {
    const inner = unwrap(expression);
    if (isClosure(inner)) return inner;
    if (!ts.isIdentifier(inner) && !ts.isPropertyAccessExpression(inner)) return undefined;
    return this.memory.typed("function", inner, () => this.#functionNamed(inner));
  }

  #functionNamed(name: ts.Expression): FunctionNode | undefined {
    const declarations = this.types.symbolOf(name)?.declarations ?? [];
    const implementation = declarations.find(hasBody);
    if (implementation) return ts.isAccessor(implementation) ? undefined : implementation;
    const [first] = declarations;
    const isProperty = first && (ts.isPropertyDeclaration(first) || ts.isPropertyAssignment(first));
    const value = isProperty && first.initializer ? unwrap(first.initializer) : constantInitializer(first);
    return value && isClosure(value) ? value : undefined;
  }

  /** The getter that a property access runs, if its body can be seen. */
  getterOf(access: ts.Node): FunctionNode | undefined {
    if (!ts.isPropertyAccessExpression(access)) return undefined;
    const find = (): FunctionNode | undefined =>
      this.types.symbolOf(access.name)?.declarations?.filter(ts.isGetAccessor).find(hasBody) as
        FunctionNode | undefined;
    return this.memory.read(access, this.memory.typed("getter", access, find));
  }

  /** A method of an array, a map or a set. Most askers need only know that, and not the signatures for its elements. */
  #collectionMethod(call: CallNode): Target | undefined {
    const expression = calleeExpression(call);
    const receiver = isEveryday(expression) ? receiverExpression(call) : undefined;
    const symbol = receiver && this.types.roughly(receiver).getSymbol();
    const home =
      symbol && COLLECTION.test(symbol.name) ? symbol.declarations?.[0]?.getSourceFile() : undefined;
    if (!symbol || !home || !isStandardLibrary(home, this.program) || this.models.describes(symbol.name))
      return undefined;
    return { standard: symbol.name };
  }

  #resolve(call: CallNode, name: string, overloads: Overloads): Target {
    const expression = calleeExpression(call);
    const receiver = receiverExpression(call);
    const type = this.types.roughly(expression);
    const { declaration } = overloads;
    const receiverType = this.receiverTypeOf({ receiver, name });
    const body = declaration && this.#bodyOf(declaration, expression);

    const owner = constructs(call) ? type : (receiverType ?? type);
    const key = constructs(call) ? "new" : receiver ? name : CALL;
    const found = this.#lookup.call({ owner, key, name, declaration, body });
    const isStandard = declaration && isStandardLibrary(declaration.getSourceFile(), this.program);
    const standard = isStandard ? (declaredName(declaration.parent) ?? "") : undefined;
    return { body, standard, found: found && { ...found, declaration: found.declaration ?? declaration } };
  }

  #bodyOf(declaration: ts.SignatureDeclaration, expression: ts.Expression): FunctionNode | undefined {
    if (isClosure(declaration)) {
      // A type inferred from a default or a first value does not say which function is called.
      const holder = withWrappers(declaration).parent;
      const varies =
        ts.isParameter(holder) || (ts.isVariableDeclaration(holder) && !constantInitializer(holder));
      return varies ? undefined : declaration;
    }
    if (hasBody(declaration)) return declaration;
    if (declaration.getSourceFile().isDeclarationFile) return undefined;
    if (ts.isConstructorDeclaration(declaration)) {
      return declaration.parent.members.filter(ts.isConstructorDeclaration).find(hasBody) as FunctionNode;
    }
    return this.headOf(expression);
  }
}
