// A lowered routine, with the facts about its variables that the analysis looks up.
import ts from "typescript";
import { append, cached, search } from "../../base/collections.js";
import type { Test } from "../../ir/conditions.js";
import { type Block, type CallOp, type Op, reachOf, suspends } from "../../ir/graph.js";
import { type Slot, type Usage, Variable } from "../../ir/slots.js";
import { fileNames } from "../outline/file-names.js";
import { constantInitializer, parametersOf, type Routine, routineOf, spellingOf } from "../syntax/nodes.js";
import { capturedNames, closureOf, lastingNames } from "./captures.js";

/** Names a variable across routines: by its declaration, or as `this`. */
export type Binding = ts.Node | "this";

export class RoutineGraph {
  readonly ids = { next: 0 };
  readonly body: Block = {
    kind: "block",
    items: [],
    labelled: false,
    repeats: false,
    loop: undefined,
    first: 0,
    last: -1,
  };
  readonly ops: Op[] = [];
  readonly calls: CallOp[] = [];
  /** The operations that are given a closure. */
  readonly closureOps: Op[] = [];
  readonly tests = new Map<Variable, Test[]>();
  readonly self = new Variable(this.ids, "this", "this");
  readonly result = new Variable(this.ids, "result", "the result");
  readonly elsewhere = new Variable(this.ids, "elsewhere", "elsewhere");

  readonly #variables = new Map<ts.Node, Variable>();

  #suspensions?: Op[];
  #byName?: Map<string, Variable[]>;
  #callsByNode?: Map<ts.Node, CallOp>;
  #hasHandlers?: boolean;

  constructor(readonly routine: Routine) {}

  variable(binding: Binding): Variable {
    if (binding === "this") return this.self;
    return cached(this.#variables, binding, () => {
      const isOwn =
        binding.getSourceFile() === this.routine.getSourceFile() &&
        !ts.isSourceFile(binding) &&
        routineOf(binding) === this.routine;
      const isImport =
        ts.isImportSpecifier(binding) || ts.isImportClause(binding) || ts.isNamespaceImport(binding);
      const kind = !isOwn || isImport ? "free" : ts.isParameter(binding) ? "parameter" : "local";
      const variable = new Variable(
        this.ids,
        kind,
        spellingOf((binding as ts.NamedDeclaration).name) ?? "",
        binding,
      );
      const closure = closureOf(binding);
      if (closure && (isOwn || !ts.isSourceFile(routineOf(binding)))) variable.closure = closure;
      return variable;
    });
  }

  /** The variables that a closure may capture, of those that the routine names itself. */
  capturedBy(closure: ts.Node): Variable[] {
    if (!this.#byName) {
      this.#byName = new Map();
      for (const variable of [this.self, ...this.#variables.values()])
        append(this.#byName, variable.name, variable);
    }
    return [...capturedNames(closure)].flatMap((name) => this.#byName?.get(name) ?? []);
  }

  /** The parameter that receives the argument at `index`. */
  parameter(index: number): Variable | undefined {
    const parameters = parametersOf(this.routine);
    const last = parameters.at(-1);
    const parameter = parameters[index] ?? (last?.dotDotDotToken ? last : undefined);
    return parameter && this.variable(parameter);
  }

  usage(variable: Variable): Usage {
    return (variable.usage ??= this.#usageOf(variable));
  }

  #usageOf(variable: Variable): Usage {
    const captures =
      variable.kind === "temporary" ? [] : this.closureOps.filter((op) => capturesIn(op, variable));
    const ops =
      captures.length === 0 ? variable.mentions : [...variable.mentions, ...captures].sort(byPosition);
    const last = ops.at(-1);
    const isHoisted = variable.kind !== "temporary" && !isBlockScoped(variable);
    const since = isHoisted ? -1 : (variable.mentions[0]?.first ?? -1);
    const escaping = captures.find((op) => op.kind !== "call" || !op.callee?.variable.closure);
    const shared = variable.mentions.find((op) => shares(op, variable));
    const isFresh =
      variable.fresh || (variable.definitions.length > 0 && variable.definitions.every(copiesFresh));
    return {
      positions: ops.map((op) => op.first),
      lastUse: last ? reachOf(last, since) : -1,
      capturedAt: escaping?.first ?? Infinity,
      privateUntil: isFresh ? Math.min(shared?.first ?? Infinity, escaping?.first ?? Infinity) : -1,
    };
  }

  /** Whether a slot can be reached once the routine has ended, other than through its result. */
  outlives(slot: Slot): boolean {
    const { kind, name, node } = slot.variable;
    if (kind === "free" || kind === "elsewhere") return true;
    if (kind === "this" || kind === "parameter") return slot.depth > 0;
    return (
      kind === "local" &&
      ts.isSourceFile(this.routine) &&
      isTopLevel(node) &&
      lastingNames(this.routine).has(name)
    );
  }

  callAt(node: ts.Node): CallOp | undefined {
    this.#callsByNode ??= new Map(this.calls.map((op) => [op.node, op]));
    return this.#callsByNode.get(node);
  }

  /** The position of the first call from this position on. */
  nextCall(position: number): number {
    return firstFrom(this.calls, position);
  }

  /** Whether the routine gives way to other tasks strictly between two positions. */
  suspendsBetween(from: number, to: number): boolean {
    this.#suspensions ??= this.ops.filter((op) => op.kind !== "dispose" && suspends(op));
    return firstFrom(this.#suspensions, from + 1) < to;
  }

  /** Whether it has a `try` statement. */
  get hasHandlers(): boolean {
    return (this.#hasHandlers ??= this.ops.some(({ context }) => context.guarded));
  }

  /** Whether some other routine may assign to a variable. */
  isVolatile(variable: Variable): boolean {
    return (variable.isVolatile ??= variable.kind !== "temporary" && this.#isAssignedElsewhere(variable));
  }

  #isAssignedElsewhere({ node, name }: Variable): boolean {
    if (!node || ts.isSourceFile(node) || constantInitializer(node)) return false;
    const assigners = fileNames(node.getSourceFile()).assigned.get(name) ?? [];
    const home = assigners.length > 0 ? routineOf(node) : undefined;
    return assigners.some(
      (other) => home && other !== this.routine && other.pos >= home.pos && other.end <= home.end,
    );
  }
}

function capturesIn(op: Op, variable: Variable): boolean {
  return op.reads.some(({ variable: { closure } }) => closure && capturedNames(closure).has(variable.name));
}

function firstFrom(ops: readonly Op[], position: number): number {
  return ops[search(ops.length, (index) => (ops[index]?.first ?? position) >= position)]?.first ?? Infinity;
}

function byPosition(a: Op, b: Op): number {
  return a.first - b.first;
}

function isBlockScoped({ kind, node }: Variable): boolean {
  return (
    kind === "local" && node !== undefined && (ts.getCombinedNodeFlags(node) & ts.NodeFlags.BlockScoped) !== 0
  );
}

function isTopLevel(declaration: ts.Node | undefined): boolean {
  if (declaration && ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Using) return false;
  const scope = ts.findAncestor(declaration, ts.isVariableStatement)?.parent;
  return scope !== undefined && (ts.isSourceFile(scope) || ts.isModuleBlock(scope));
}

function copiesFresh(op: Op): boolean {
  return op.kind === "copy" && (op.from ? op.from.variable.fresh : op.constant !== undefined);
}

function shares(op: Op, { slot }: Variable): boolean {
  if (op.kind === "call") return op.args.includes(slot);
  if (op.kind === "copy") return op.from === slot && op.to.variable.kind !== "result";
  return (op.kind === "store" || op.kind === "expose") && op.from === slot;
}
