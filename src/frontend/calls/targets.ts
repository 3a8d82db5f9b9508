// The class hierarchy: which bodies a call of an interface's method, or of an abstract one, may reach.
// It knows the classes and object literals that name the type, and misses those that only have its shape.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import type { CallNode } from "../../ir/graph.js";
import { argumentsOf } from "../lower/accesses.js";
import { callsOfName, classesExtending, functionsOfName } from "../outline/by-name.js";
import { writesTo } from "../outline/occurrences.js";
import { isInTests } from "../outline/tests.js";
import {
  declaredName,
  type FunctionNode,
  hasBody,
  hasModifier,
  isAssignment,
  isClosure,
  parametersOf,
  signatureOf,
  unwrap,
  withWrappers,
} from "../syntax/nodes.js";
import type { ExpressionTypes } from "../types/expression-types.js";
import type { Lineages } from "../types/lineage.js";
import { receiverExpression } from "./callees.js";
import { Overloads } from "./overloads.js";

export interface Targets {
  readonly bodies: readonly FunctionNode[];
  /** The call may reach code that cannot be seen as well. */
  readonly isOpen: boolean;
}

export const UNKNOWN_TARGETS: Targets = { bodies: [], isOpen: true };

/** How many variables and parameters a receiver is traced through. */
const MAX_STEPS = 4;

export class Hierarchy {
  readonly #implementations = new Map<ts.Node, readonly FunctionNode[]>();

  constructor(
    private readonly program: ts.Program,
    private readonly checker: ts.TypeChecker,
    private readonly lineages: Lineages,
    private readonly types: ExpressionTypes,
  ) {}

  /** `declaration` has no body. */
  targetsOf(call: CallNode, declaration: ts.Node): Targets {
    const member = ts.isFunctionTypeNode(declaration) ? declaration.parent : declaration;
    const receiver = receiverExpression(call);
    const name = declaredName(member);
    const isPromised = ts.isTypeElement(member) || hasModifier(member, ts.ModifierFlags.Abstract);
    if (!receiver || name === undefined || !isPromised || member.getSourceFile().isDeclarationFile)
      return UNKNOWN_TARGETS;
    // A test's double says nothing about what the program itself does.
    const all = this.implementationsOf(member).filter((body) => isInTests(call) || !isInTests(body));
    const passed = all.length === 1 ? undefined : this.#passedAs(receiver, name, MAX_STEPS);
    const bodies = passed ? [...new Set(passed)] : all;
    return { bodies, isOpen: bodies.length === 0 };
  }

  /** The functions that implement a member of an interface or of an abstract class. */
  implementationsOf(member: ts.Node): readonly FunctionNode[] {
    return cached(this.#implementations, member, () => {
      const name = declaredName(member) ?? "";
      return functionsOfName(this.program, name).filter((body) => {
        const owner = (isClosure(body) ? withWrappers(body).parent : body).parent;
        const type = ts.isObjectLiteralExpression(owner)
          ? this.checker.getContextualType(owner)
          : ts.isClassLike(owner)
            ? this.types.instanceOf(owner)
            : undefined;
        return (
          type !== undefined &&
          this.lineages.of(this.types.awaited(type)).declarations.includes(member.parent as ts.Declaration)
        );
      });
    });
  }

  /** The classes that extend one, at any distance. */
  heirsOf(base: ts.ClassLikeDeclaration): ts.ClassLikeDeclaration[] {
    const heirs = new Set([base]);
    for (const each of heirs)
      for (const heir of classesExtending(this.program, declaredName(each) ?? "")) {
        if (this.lineages.of(this.types.instanceOf(heir)).declarations.includes(base) && !isInTests(heir))
          heirs.add(heir);
      }
    return [...heirs].slice(1);
  }

  /** The method `name` of each value that an expression is seen to have, if all of them can be seen. */
  #passedAs(expression: ts.Expression, name: string, steps: number): FunctionNode[] | undefined {
    const node = unwrap(expression);
    const member = this.lineages.propertyOf(this.types.roughly(node), name)?.valueDeclaration;
    const own = member && signatureOf(member);
    if (own && hasBody(own)) return [own];
    const isNamed = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
    const holder = isNamed && steps > 0 ? this.types.symbolOf(node)?.valueDeclaration : undefined;
    const bodies = (holder ? this.#valuesOf(holder) : []).map(
      (value) => value && this.#passedAs(value, name, steps - 1),
    );
    return bodies.length > 0 && bodies.every((each) => each !== undefined) ? bodies.flat() : undefined;
  }

  /** What a variable, a field or a parameter is given. */
  #valuesOf(holder: ts.Node): (ts.Expression | undefined)[] {
    const isField =
      ts.isPropertyDeclaration(holder) || ts.isParameterPropertyDeclaration(holder, holder.parent);
    const writes = writesTo(holder.getSourceFile(), `${isField ? "." : ""}${declaredName(holder) ?? ""}`);
    const assigned = writes.map((write) => (isAssignment(write) ? write.right : undefined));
    const { initializer } = holder as ts.VariableDeclaration;
    if (!ts.isParameter(holder)) return initializer ? [initializer, ...assigned] : assigned;
    const index = parametersOf(holder.parent).indexOf(holder);
    const calls = callsOfName(this.program, declaredName(holder.parent) ?? "").filter(
      ({ node }) => !isInTests(node) && new Overloads(node, this.types).declarations.includes(holder.parent),
    );
    return calls.length === 0
      ? []
      : [...calls.map(({ node }) => argumentsOf(node)[index] ?? initializer), ...assigned];
  }
}
