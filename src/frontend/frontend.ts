// What the compiler, the tags and the models say about one program. The rooms below ask their questions here.
import ts from "typescript";
import { cached } from "../base/collections.js";
import type { CallNode, CallOp } from "../ir/graph.js";
import { PLAIN_VALUE, type Resource } from "../specs/resource.js";
import { type Callee, Callees } from "./calls/callees.js";
import type { ModelIndex } from "./contracts/model-index.js";
import { argumentsOf } from "./lower/accesses.js";
import { overridersOf } from "./outline/file-names.js";
import { annotationOf, CALL, declaredName } from "./syntax/nodes.js";
import { ExpressionTypes } from "./types/expression-types.js";
import { Finalizers } from "./types/finalizers.js";
import { Lineages } from "./types/lineage.js";
import { Resources } from "./types/resources.js";
import { isOpen, withoutNull } from "./types/type-kinds.js";

export class Frontend {
  readonly checker: ts.TypeChecker;
  readonly lineages: Lineages;
  readonly types: ExpressionTypes;
  readonly resources: Resources;
  readonly callees: Callees;
  /** A function taken as a resource: to call it is to release it. */
  readonly callback: Resource;
  readonly plain = PLAIN_VALUE;
  readonly #promises = new Map<Callee, boolean>();

  constructor(
    readonly program: ts.Program,
    readonly models: ModelIndex,
  ) {
    // This also binds the files, which gives their nodes parents.
    this.checker = program.getTypeChecker();
    this.lineages = new Lineages(program, this.checker, models);
    this.resources = new Resources(new Finalizers(program), this.checker, this.lineages);
    this.types = new ExpressionTypes(this.checker, this.lineages);
    this.callees = new Callees(program, this.checker, models, this.lineages, this.types);
    this.callback = this.resources.ofModel({ resource: [CALL], idempotent: true });
  }

  /** Whether values of a type are references, which a copy does not make independent. */
  isObject(type: ts.Type): boolean {
    if (type.isUnion()) return type.types.some((part) => this.isObject(part));
    if (type.isIntersection()) return type.types.every((part) => this.isObject(part));
    return (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive)) !== 0;
  }

  isThenable(type: ts.Type | undefined): boolean {
    if (type?.getSymbol()?.name === "Promise") return true;
    const then = type?.getProperty("then");
    return then !== undefined && this.checker.getTypeOfSymbol(then).getCallSignatures().length > 0;
  }

  /** Whether a type is thenable, or is a union with a part that is. */
  mayBeThenable(type: ts.Type): boolean {
    return (type.isUnion() ? type.types : [type]).some((part) => this.isThenable(part));
  }

  returnsPromise(callee: Callee): boolean {
    const isPromise = (type: ts.Type): boolean => {
      const given = type.isUnion() ? type.getNonNullableType() : type;
      return (given.isUnion() ? given.types : [given]).every((part) => this.isThenable(part));
    };
    const { call } = callee.overloads;
    const givesPromise = (signature?: ts.Signature): boolean => {
      const declared = signature && this.types.roughResultOf(signature);
      const isRough = declared && isOpen(declared) && !signature.typeParameters;
      return declared !== undefined && isPromise(isRough ? this.types.of(call) : declared);
    };
    return cached(this.#promises, callee, () => callee.overloads.askSignature(givesPromise));
  }

  /** The resource that an expression or a variable holds. */
  resourceAt(node: ts.Node): Resource | undefined {
    return this.resources.of(this.types.roughly(node));
  }

  /** The resource whose method a callee is. */
  resourceOfReceiver(callee: Callee): Resource | undefined {
    const type = this.callees.receiverTypeOf(callee);
    return type && this.resources.of(type);
  }

  /** The same, if the method releases it. */
  releasedBy(callee: Callee): Resource | undefined {
    const resource = this.resourceOfReceiver(callee);
    return resource?.release.includes(callee.name) ? resource : undefined;
  }

  /** The type of what a call gives, once awaited and if it is not null. Its type arguments may be missing. */
  resultType(op: Pick<CallOp, "node">): ts.Type {
    const [only, ...others] = new Set(this.declaredResults(op));
    const isDeclared = only && others.length === 0 && !isOpen(only);
    return isDeclared ? withoutNull(only) : this.types.roughlyAwaited(op.node);
  }

  exactResultType({ node }: CallOp): ts.Type {
    return this.types.awaited(this.types.of(node)).getNonNullableType();
  }

  resourceOfResult(op: CallOp): Resource | undefined {
    const [only, ...others] = new Set(
      this.declaredResults(op).map((type) => (isOpen(type) ? "open" : this.resources.of(type))),
    );
    return only === "open" || others.length > 0 ? this.resources.of(this.resultType(op)) : only;
  }

  /** The resource, if any, that each overload of a call is declared to give. */
  declaredResources(node: CallNode): (Resource | undefined)[] {
    return this.declaredResults({ node }).map((type) => this.resources.of(type));
  }

  /** What the overloads of a call are declared to give, once awaited. Unlike `resultType`, it infers nothing. */
  declaredResults({ node }: Pick<CallOp, "node">): ts.Type[] {
    return this.callees
      .of(node)
      .overloads.all.map((signature) => this.types.awaited(signature.getReturnType()))
      .map((type) => {
        const written = type.flags & ts.TypeFlags.Any ? annotationOf(node) : undefined;
        return written ? this.types.of(written) : type;
      });
  }

  /** Whether a subclass in the program has its own version of a method. */
  isOverridden(method: ts.Node): boolean {
    const subclasses = ts.isMethodDeclaration(method)
      ? overridersOf(this.program, declaredName(method) ?? "")
      : [];
    const inherits = (subclass: ts.Node): boolean =>
      this.lineages
        .of(this.checker.getTypeAtLocation(subclass))
        .declarations.some((base) => base === method.parent);
    return subclasses.some((subclass) => subclass !== method.parent && inherits(subclass));
  }

  /** Whether the `aliases` of a contract holds at this call. */
  aliasHolds(call: CallNode, { contract }: Callee): boolean {
    const { aliasesIf } = contract.model;
    if (!aliasesIf) return true;
    const argument = argumentsOf(call)[contract.subjects("aliases")[0]?.index ?? 0];
    const declarations = argument ? this.lineages.of(this.types.of(argument)).declarations : [];
    return declarations.some((declaration) => aliasesIf.includes(declaredName(declaration) ?? ""));
  }
}
