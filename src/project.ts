// All that is known about one program, worked out on demand. None of it depends on which files are linted.
import ts from "typescript";
import { withinBudget } from "./budget.js";
import { cached } from "./collections.js";
import { type Callee, Callees, type CallNode } from "./contracts/callees.js";
import { ExpressionTypes } from "./contracts/expression-types.js";
import { Lineages } from "./contracts/lineage.js";
import { ModelIndex } from "./contracts/model-index.js";
import { PLAIN_VALUE, type Resource, Resources } from "./contracts/resources.js";
import { isOpen, withoutNull } from "./contracts/type-kinds.js";
import { Memory } from "./edits/memory.js";
import { LockOrder } from "./locks/order.js";
import { Locks } from "./locks/summaries.js";
import { argumentsOf } from "./lower/accesses.js";
import type { CallOp } from "./lower/graph.js";
import type { RoutineGraph } from "./lower/routine-graph.js";
import { lowerRoutine } from "./lower/routines.js";
import { builtInModels } from "./models/index.js";
import { modelsFromSettings } from "./models/settings.js";
import { ProgramNames } from "./names/program-names.js";
import { Acquisitions } from "./summaries/acquisitions.js";
import { Effects } from "./summaries/effects.js";
import { Kills } from "./summaries/kills.js";
import { Throwing } from "./summaries/throwing.js";
import { CALL, declaredName, type Routine } from "./syntax.js";

const projects = new WeakMap<ts.Program, Map<string, Project>>();

const modelsBySettings = new Map<string, ModelIndex>();

export class Project {
  readonly checker: ts.TypeChecker;
  readonly names: ProgramNames;
  readonly memory: Memory;
  readonly lineages: Lineages;
  readonly types: ExpressionTypes;
  readonly resources: Resources;
  readonly callees: Callees;
  readonly throwing = new Throwing(this);
  readonly effects = new Effects(this);
  readonly kills = new Kills(this);
  readonly acquisitions = new Acquisitions(this);
  readonly locks = new Locks(this);
  readonly order = new LockOrder(this.locks);
  /** A function taken as a resource: to call it is to release it. */
  readonly callback: Resource;
  readonly plain = PLAIN_VALUE;
  readonly #graphs = new Map<Routine, RoutineGraph | undefined>();
  readonly #promises = new Map<Callee, boolean>();

  /** `settings` is the value of `settings.tenure`. */
  static of(program: ts.Program, settings: unknown, linted?: ts.SourceFile): Project {
    const bySettings = cached(projects, program, () => new Map<string, Project>());
    const key = JSON.stringify(settings ?? null);
    const modelsOf = (): ModelIndex => new ModelIndex([...modelsFromSettings(settings), ...builtInModels]);
    const make = (): Project => new Project(program, cached(modelsBySettings, key, modelsOf), linted);
    return cached(bySettings, key, () => {
      const project = make();
      return project.memory.confirm(project) ? project : make();
    });
  }

  private constructor(
    readonly program: ts.Program,
    models: ModelIndex,
    linted: ts.SourceFile | undefined,
  ) {
    // This also binds the files, which gives their nodes parents.
    this.checker = program.getTypeChecker();
    this.names = new ProgramNames(program, models);
    this.memory = new Memory(program, models, this.names, linted);
    this.lineages = new Lineages(program, this.checker, models);
    this.resources = new Resources(this.checker, this.lineages, this.memory);
    this.types = new ExpressionTypes(this.checker, this.lineages, this.memory);
    this.callees = new Callees(program, this.checker, models, this.lineages, this.types, this.memory);
    this.callback = this.resources.ofModel({ resource: [CALL], idempotent: true });
  }

  /** A routine's control flow, unless it is over budget. */
  graphOf(routine: Routine): RoutineGraph | undefined {
    const oracle = { checker: this.checker, ending: this.throwing.ending.bind(this.throwing) };
    return cached(this.#graphs, routine, () => withinBudget(() => lowerRoutine(routine, oracle)));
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
    return cached(this.#promises, callee, () =>
      this.memory.typed("gives a promise", call, () => callee.overloads.askSignature(givesPromise)),
    );
  }

  /** The resource that an expression or a variable holds. */
  resourceAt(node: ts.Node): Resource | undefined {
    return this.memory.typed("resource", node, () => this.resources.of(this.types.roughly(node)));
  }

  /** The resource whose method a callee is. */
  resourceOfReceiver(callee: Callee): Resource | undefined {
    return this.memory.typed("receiver", callee.overloads.call, () => {
      const type = this.callees.receiverTypeOf(callee);
      return type && this.resources.of(type);
    });
  }

  /** The same, if the method releases it. */
  releasedBy(callee: Callee): Resource | undefined {
    const resource = this.resourceOfReceiver(callee);
    return resource?.release.includes(callee.name) ? resource : undefined;
  }

  /** The type of what a call gives, once awaited and if it is not null. Its type arguments may be missing. */
  resultType(op: CallOp): ts.Type {
    const [only, ...others] = new Set(this.declaredResults(op));
    const isDeclared = only && others.length === 0 && !isOpen(only);
    return isDeclared ? withoutNull(only) : this.types.roughlyAwaited(op.node);
  }

  exactResultType({ node }: CallOp): ts.Type {
    return this.types.awaited(this.types.of(node)).getNonNullableType();
  }

  resourceOfResult(op: CallOp): Resource | undefined {
    return this.memory.typed("result", op.node, () => {
      const [only, ...others] = new Set(
        this.declaredResults(op).map((type) => (isOpen(type) ? "open" : this.resources.of(type))),
      );
      return only === "open" || others.length > 0 ? this.resources.of(this.resultType(op)) : only;
    });
  }

  /** The resource, if any, that each overload of a call is declared to give. */
  declaredResources(node: CallNode): (Resource | undefined)[] {
    const find = (): (Resource | undefined)[] =>
      this.declaredResults({ node }).map((type) => this.resources.of(type));
    return this.memory.typed("declared results", node, find);
  }

  /** What the overloads of a call are declared to give, once awaited. Unlike `resultType`, it infers nothing. */
  declaredResults({ node }: Pick<CallOp, "node">): ts.Type[] {
    return this.callees
      .of(node)
      .overloads.all.map((signature) => this.types.awaited(signature.getReturnType()));
  }

  /** Whether a subclass in the program has its own version of a method. */
  isOverridden(method: ts.Node): boolean {
    const subclasses = ts.isMethodDeclaration(method)
      ? this.names.overridersOf(declaredName(method) ?? "")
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
