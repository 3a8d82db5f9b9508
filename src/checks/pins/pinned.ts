// Decides by types and contracts whether a place holds a pinned value.
// It misses a value that reaches a function through a parameter, and one in a variable that is reassigned.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { receiverExpression } from "../../frontend/calls/callees.js";
import { THIS } from "../../frontend/contracts/contract.js";
import { findTag } from "../../frontend/contracts/tags.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { type FunctionNode, hasBody, isGenerator } from "../../frontend/syntax/nodes.js";
import { findOwn } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import { declarationsTagged, hasTrait, isTypeDeclaration } from "../../infer/traits.js";
import { isElement } from "../../ir/place.js";
import { type SourcePlace, placesOf, type Step, stepsOf } from "./places.js";

export interface Pinned {
  /** A `@pinned` member gave it out, or it is an instance of a `@pinned` class. */
  readonly by: "member" | "class";
  /** The read or call of that member, or the declaration of that class. */
  readonly source: ts.Node;
  /** It lies inside the value that was pinned. */
  readonly isPart: boolean;
}

export interface Value {
  readonly type: ts.Type | undefined;
  readonly pinned?: Pinned;
}

/** How many getters, functions and views deep a value is followed. */
const MAX_DEPTH = 4;

export class PinnedValues {
  constructor(private readonly project: Project) {}

  at({ root, parent, key }: SourcePlace, depth = 0): Value {
    if (parent) return this.#read(this.at(parent, depth), key, root, depth);
    const type = this.#typeOf(root);
    const isCall = ts.isCallExpression(root) || ts.isNewExpression(root);
    return this.#settle(type, isCall ? this.#resultOf(root, depth) : undefined);
  }

  /** The `@pinned` class of which a type's values are instances. */
  classOf(type: ts.Type): ts.Node | undefined {
    if (type.getConstructSignatures().length > 0) return undefined;
    const { declarations } = this.project.lineages.of(type);
    return declarations.find((node) => isTypeDeclaration(node) && findTag(node, "pinned"));
  }

  #typeOf(node: ts.Node): ts.Type {
    const { checker, types } = this.project;
    const type = types.of(node);
    return ts.isCallExpression(node) ? (checker.getAwaitedType(type) ?? type).getNonNullableType() : type;
  }

  /** Applies what the type itself says: it may be exempt, or pinned wherever it is. */
  #settle(type: ts.Type | undefined, inherited: Pinned | undefined): Value {
    const source = type && this.classOf(type);
    const isWhole = inherited?.isPart === false;
    const pinned: Pinned | undefined =
      source && !isWhole ? { by: "class", source, isPart: false } : inherited;
    return type && pinned && !this.#isMovable(type) ? { type, pinned } : { type };
  }

  #isMovable(type: ts.Type): boolean {
    const { project } = this;
    if (type.isUnion()) return type.types.every((part) => this.#isMovable(part));
    if (type.flags & ts.TypeFlags.Instantiable) {
      const constraint = project.checker.getBaseConstraintOfType(type);
      const isOpen = !constraint || constraint === type || (constraint.flags & ts.TypeFlags.Unknown) !== 0;
      return !isOpen && this.#isMovable(constraint);
    }
    if (!project.isObject(type)) return true;
    const traits = declarationsTagged(project, "unpin").filter(isTypeDeclaration);
    return traits.some((trait) => hasTrait(project, type, trait));
  }

  #read(from: Value, { key, read, owner }: Step, root: ts.Node, depth: number): Value {
    const { checker, callees, types, lineages } = this.project;
    const ownerType = owner ? types.of(owner) : from.type;
    if (!ownerType) return { type: undefined };
    const apparent = checker.getApparentType(ownerType);
    const property = lineages.propertyOf(apparent, key);
    const declared = property
      ? checker.getTypeOfSymbol(property)
      : isElement(key)
        ? apparent.getNumberIndexType()
        : undefined;
    const type = read ? types.of(read) : declared?.getNonNullableType();
    const { model } = callees.property(ownerType, key);
    if (model.pinned)
      return this.#settle(type, {
        by: "member",
        source: read ?? (ts.isParameter(root) ? root.name : root),
        isPart: false,
      });

    // What a getter computes is not inside its object, unless a contract says so.
    const getter = property?.declarations?.find(ts.isGetAccessor);
    const isInside = !getter || model.borrowed === "this" || model.aliases === "this";
    const outer = this.#settle(ownerType, from.pinned).pinned;
    if (isInside && outer) return this.#settle(type, model.aliases ? outer : { ...outer, isPart: true });
    return this.#settle(type, getter && hasBody(getter) ? this.#returnedBy(getter, depth) : undefined);
  }

  #resultOf(call: ts.CallExpression | ts.NewExpression, depth: number): Pinned | undefined {
    const callee = this.project.callees.of(call);
    const { contract, body } = callee;
    if (contract.model.pinned) return { by: "member", source: call, isPart: false };
    const [alias] = this.project.aliasHolds(call, callee) ? contract.subjects("aliases") : [];
    const subject = alias ?? contract.subjects("borrowed")[0];
    if (!subject) return body && ts.isCallExpression(call) ? this.#returnedBy(body, depth) : undefined;
    const operand = subject.index === THIS ? receiverExpression(call) : argumentsOf(call)[subject.index];
    const pinned = operand && this.#firstOf([operand], stepsOf(subject.keys), depth);
    return pinned && (alias ? pinned : { ...pinned, isPart: true });
  }

  readonly #returns = new Map<FunctionNode, Map<number, Pinned | undefined>>();

  /** The pinned value that a wrapper gives out. */
  #returnedBy(routine: FunctionNode, depth: number): Pinned | undefined {
    if (isGenerator(routine)) return undefined;
    const byDepth = cached(this.#returns, routine, () => new Map<number, Pinned | undefined>());
    return cached(byDepth, depth, () => {
      const { body } = routine;
      const returned = ts.isBlock(body)
        ? findOwn(body, ts.isReturnStatement).flatMap(({ expression }) => expression ?? [])
        : [body];
      return this.#firstOf(returned, [], depth);
    });
  }

  #firstOf(nodes: readonly ts.Node[], steps: readonly Step[], depth: number): Pinned | undefined {
    if (depth >= MAX_DEPTH) return undefined;
    const places = nodes.flatMap((node) => placesOf(this.project, node, steps));
    return places.map((place) => this.at(place, depth + 1).pinned).find(Boolean);
  }
}
