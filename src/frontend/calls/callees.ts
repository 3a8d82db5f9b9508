// Resolves a call, or a property, to its contract: from tags, else from models. Inference from a body is left to
// the summaries.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import type { CallNode } from "../../ir/graph.js";
import type { Model } from "../../specs/model.js";
import { contractAt } from "../contracts/at-call.js";
import { Contract, NO_CONTRACT } from "../contracts/contract.js";
import { type Found, Lookup } from "../contracts/lookup.js";
import { isStandardLibrary, type ModelIndex } from "../contracts/model-index.js";
import { nameOfCall } from "../outline/file-names.js";
import { isEveryday } from "../outline/keys.js";
import {
  CALL,
  constantInitializer,
  declaredName,
  type FunctionNode,
  hasBody,
  isClosure,
  signatureOf,
  unwrap,
  withWrappers,
} from "../syntax/nodes.js";
import type { ExpressionTypes } from "../types/expression-types.js";
import type { Lineages } from "../types/lineage.js";
import { decoratedName, decoratedParameter } from "./decorators.js";
import { constructs, Overloads } from "./overloads.js";
import { Hierarchy, type Targets, UNKNOWN_TARGETS } from "./targets.js";

export interface Callee {
  /** The name at the call, for messages. */
  readonly name: string;
  readonly overloads: Overloads;
  /** The code that runs, where it can be seen.  */
  readonly body?: FunctionNode;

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

export class Callees {
  readonly #byCall = new Map<CallNode, Callee>();
  readonly #byProperty = new Map<ts.Type, Map<string, Contract>>();
  readonly #lookup: Lookup;
  readonly #targets = new Map<CallNode, Targets>();
  readonly hierarchy: Hierarchy;

  constructor(
    readonly program: ts.Program,
    checker: ts.TypeChecker,
    private readonly models: ModelIndex,
    private readonly lineages: Lineages,
    readonly types: ExpressionTypes,
  ) {
    this.#lookup = new Lookup(program, checker, models, lineages);
    this.hierarchy = new Hierarchy(program, checker, lineages, types);
  }

  of(call: CallNode): Callee {
    return cached(this.#byCall, call, () => {
      const expression = calleeExpression(call);
      const isSuper = expression.kind === ts.SyntaxKind.SuperKeyword;
      const name = isSuper ? "super" : (nameOfCall(call) ?? "the callback");
      const overloads = new Overloads(call, this.types);
      const { body, found, standard } = this.#collectionMethod(call) ?? this.#resolve(call, name, overloads);
      const contract = found ? contractAt(this, this.lineages, call, found) : NO_CONTRACT;
      return {
        name,
        overloads,
        body,
        contract,
        model: found?.model,
        receiver: receiverExpression(call),
        standard,
      };
    });
  }

  /** The bodies that a call may reach. If there is just one, it is the callee's `body`. */
  targetsOf(call: CallNode): Targets {
    const { body } = this.of(call);
    return body ? { bodies: [body], isOpen: false } : (this.#targets.get(call) ?? UNKNOWN_TARGETS);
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
    const inner = unwrap(expression);
    if (isClosure(inner)) return inner;
    if (!ts.isIdentifier(inner) && !ts.isPropertyAccessExpression(inner)) return undefined;
    return this.#functionNamed(inner);
  }

  #functionNamed(name: ts.Expression): FunctionNode | undefined {
    const declarations = this.types.symbolOf(name)?.declarations ?? [];
    const implementation = declarations.find(hasBody);
    if (implementation) return ts.isAccessor(implementation) ? undefined : implementation;
    const [first] = declarations;
    const isProperty = first && (ts.isPropertyDeclaration(first) || ts.isPropertyAssignment(first));
    const value = isProperty && first.initializer ? unwrap(first.initializer) : constantInitializer(first);
    if (value && ts.isCallExpression(value)) return this.#decorated(value);
    return value && isClosure(value) ? value : undefined;
  }

  /** The getter that a property access runs, if its body can be seen. */
  getterOf(access: ts.Node): FunctionNode | undefined {
    if (!ts.isPropertyAccessExpression(access)) return undefined;
    return this.types.symbolOf(access.name)?.declarations?.filter(ts.isGetAccessor).find(hasBody) as
      FunctionNode | undefined;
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
    const body =
      declaration && (this.#bodyOf(declaration, expression) ?? this.#onlyTarget(call, declaration));

    const owner = constructs(call) ? type : (receiverType ?? type);
    const key = constructs(call) ? "new" : receiver ? name : CALL;
    const found = this.#lookup.call({ owner, key, name, type, declaration, body });
    const isStandard = declaration && isStandardLibrary(declaration.getSourceFile(), this.program);
    const standard = isStandard ? (declaredName(declaration.parent) ?? "") : undefined;
    return { body, standard, found: found && { ...found, declaration: found.declaration ?? declaration } };
  }

  #onlyTarget(call: CallNode, declaration: ts.SignatureDeclaration): FunctionNode | undefined {
    const targets = this.hierarchy.targetsOf(call, declaration);
    if (targets.bodies.length > 1) this.#targets.set(call, targets);
    return targets.bodies.length === 1 ? targets.bodies[0] : undefined;
  }

  /** The function that `logged(read)` stands for. */
  #decorated(call: ts.CallExpression): FunctionNode | undefined {
    const wrapper =
      ts.isIdentifier(call.expression) && call.arguments.length > 0
        ? this.types.symbolOf(call.expression)?.declarations?.map(signatureOf).find(hasBody)
        : undefined;
    const argument = wrapper && call.arguments[decoratedParameter(wrapper) ?? -1];
    if (!argument || isClosure(argument))
      return argument && decoratedName(argument) !== undefined ? argument : undefined;
    return this.types.symbolOf(argument)?.declarations?.map(signatureOf).find(hasBody);
  }

  #bodyOf(declaration: ts.SignatureDeclaration, expression: ts.Expression): FunctionNode | undefined {
    if (isClosure(declaration)) {
      // A type inferred from a default or a first value does not say which function is called.
      const holder = withWrappers(declaration).parent;
      const varies =
        ts.isParameter(holder) || (ts.isVariableDeclaration(holder) && !constantInitializer(holder));
      if (varies) return undefined;
      return ts.isReturnStatement(holder) || ts.isArrowFunction(holder)
        ? (this.functionOf(expression) ?? declaration)
        : declaration;
    }
    if (hasBody(declaration)) return declaration;
    if (declaration.getSourceFile().isDeclarationFile) return undefined;
    if (ts.isConstructorDeclaration(declaration)) {
      return declaration.parent.members.filter(ts.isConstructorDeclaration).find(hasBody) as FunctionNode;
    }
    return this.functionOf(expression);
  }
}
