// Appends operations to a routine's graph, and keeps track of what surrounds them.
import ts from "typescript";
import { MAX_OPERATIONS, OverBudget } from "../../base/budget.js";
import { cached, extended } from "../../base/collections.js";
import type { Constant, Test } from "../../ir/conditions.js";
import type {
  Block,
  CallNode,
  Context,
  Fields,
  Item,
  Label,
  Op,
  OpKind,
  OpOf,
  Target,
} from "../../ir/graph.js";
import { type Slot, Variable } from "../../ir/slots.js";
import type { Routine } from "../syntax/nodes.js";
import { declarationOfValue } from "../types/symbols.js";
import { RoutineGraph } from "./routine-graph.js";

/** What lowering needs to know beyond syntax. */
export interface Oracle {
  readonly checker: ts.TypeChecker;
  /** How a call that never returns ends. */
  ending(call: CallNode, name: string | undefined, awaited: boolean): "throw" | "halt" | undefined;
}

/** A statement that `break` or `continue` can name. */
export interface Breakable {
  readonly labels: readonly string[];
  readonly exit: Label;
  readonly next?: Label;
  /** A labelled block, which only a labelled `break` leaves. */
  readonly needsLabel?: boolean;
}

interface Disposal {
  readonly node: ts.VariableDeclaration;
  readonly from: Slot;
  readonly awaited: boolean;
}

/** Arranges for a variable to be disposed of when the enclosing scope ends. */
export type Defer = (disposal: Disposal) => void;

export class Builder {
  readonly graph: RoutineGraph;
  readonly breakables: Breakable[] = [];
  #block: Block;
  #context: Context;

  constructor(
    routine: Routine,
    readonly oracle: Oracle,
  ) {
    this.graph = new RoutineGraph(routine);
    this.#block = this.graph.body;
    this.#context = {
      scope: this.#block,
      loop: undefined,
      guarded: false,
      caught: false,
      finalizing: undefined,
    };
  }

  emit<K extends OpKind>(kind: K, node: ts.Node, fields: Fields<K>, ...read: (Slot | undefined)[]): OpOf<K> {
    const { ops, calls, closureOps } = this.graph;
    if (ops.length >= MAX_OPERATIONS) throw new OverBudget();
    // What `filter` gives has room to spare, and operations are many.
    const reads = (
      read.includes(undefined) ? read.filter((slot) => slot !== undefined).slice() : read
    ) as Slot[];
    const position = ops.length;
    const base = { kind, node, reads, context: this.#context, first: position, last: position };
    const op = Object.assign(base, fields) as unknown as Op;
    ops.push(op);
    this.#block.items.push(op);
    for (const slot of reads) {
      mention(slot.variable, op);
      if (slot.variable.place) mention(slot.variable.place.variable, op);
    }
    if (op.to) {
      mention(op.to.variable, op);
      op.to.variable.definitions = extended(op.to.variable.definitions, op);
    }
    if (op.kind === "call") calls.push(op);
    const owner = op.kind === "store" && op.object.place.variable;
    if (owner) owner.stores = extended(owner.stores, op);
    if (reads.some(({ variable }) => variable.closure)) closureOps.push(op);
    return op as OpOf<K>;
  }

  copy(node: ts.Node, to: Slot, from?: Slot, constant?: Constant): void {
    this.emit("copy", node, { to, from, constant }, from);
  }

  jump(node: ts.Node, target: Target): void {
    this.emit("jump", node, { target });
  }

  temporary(node: ts.Node, traits?: Partial<Pick<Variable, "place" | "closure" | "fresh">>): Slot {
    return Object.assign(new Variable(this.graph.ids, "temporary", "", node), traits).slot;
  }

  /** The slot of the variable that an identifier names. */
  variable(name: ts.Identifier): Slot | undefined {
    const declaration = this.declarationOf(name);
    return declaration && this.graph.variable(declaration).slot;
  }

  declarationOf(name: ts.Identifier): ts.Declaration | undefined {
    const { parent } = name;
    return ts.isParameter(parent) && parent.name === name
      ? parent
      : declarationOfValue(this.oracle.checker, name);
  }

  test(description: Omit<Test, "sites">): Test {
    const { kind, place, value, operator, other } = description;
    const tests = cached(this.graph.tests, place.variable, (): Test[] => []);
    let test = tests.find(
      (t) =>
        t.place === place &&
        t.kind === kind &&
        t.value === value &&
        t.operator === operator &&
        t.other === other,
    );
    if (!test) {
      tests.push((test = { kind, place, value, operator, other, sites: [] }));
      if (other && other.variable !== place.variable)
        cached(this.graph.tests, other.variable, (): Test[] => []).push(test);
    }
    return test;
  }

  label(): Label {
    return { kind: "label", first: -1, last: -1 };
  }

  place(label: Label): void {
    label.first = this.graph.ops.length;
    label.last = label.first - 1;
    this.#block.items.push(label);
    this.#block.labelled = true;
  }

  /** Lowers into a block of its own, and appends that. */
  nest(lower: () => void, shape?: "scope" | "loop"): void {
    const block = this.detached(lower, shape);
    const [only] = block.items;
    const isPlain = shape === undefined && !block.labelled && block.items.length === 1;
    if (only) this.#block.items.push(isPlain ? only : block);
    else if (shape === "loop") this.#block.items.push(block);
  }

  /** Lowers into a block of its own, for the caller to place. */
  detached(lower: () => void, shape?: "scope" | "loop", context?: Partial<Context>): Block {
    const outer = { block: this.#block, context: this.#context };
    const block = this.#open(shape, context);
    lower();
    block.last = this.graph.ops.length - 1;
    this.#block = outer.block;
    this.#context = outer.context;
    return block;
  }

  append(item: Item): void {
    this.#block.items.push(item);
  }

  /**
   * Lowers a list of statements, in which `using` may call `defer`. They share one `Finally`, as disposing of a
   * variable that was never reached does nothing.
   */
  scope(lower: (defer: Defer) => void): void {
    this.nest(() => {
      const outer = this.#block;
      const deferred: Disposal[] = [];
      lower((disposal) => {
        if (deferred.push(disposal) === 1) this.#open(undefined);
      });
      const body = this.#block;
      if (body === outer) return;
      body.last = this.graph.ops.length - 1;
      this.#block = outer;
      const mayReject = deferred.some(({ awaited }) => awaited);
      const finalizer = this.detached(() => {
        for (const disposal of deferred.toReversed()) {
          // A disposal that fails does not stop the others, so the exception leaves after the last.
          const { node, from, awaited } = disposal;
          this.emit("dispose", node, { from, awaited, rejects: mayReject && disposal === deferred[0] }, from);
        }
      });
      this.append({ kind: "finally", body, finalizer, first: body.first, last: finalizer.last });
    }, "scope");
  }

  #open(shape: "scope" | "loop" | undefined, context?: Partial<Context>): Block {
    const first = this.graph.ops.length;
    const { loop } = this.#context;
    const block: Block = {
      kind: "block",
      items: [],
      labelled: false,
      repeats: shape === "loop",
      loop,
      first,
      last: first - 1,
    };
    this.#block = block;
    if (shape ?? context) {
      const outer = this.#context;
      this.#context = {
        scope: shape === "scope" ? block : outer.scope,
        loop: shape === "loop" ? block : loop,
        guarded: context?.guarded ?? outer.guarded,
        caught: context?.caught ?? outer.caught,
        finalizing: context?.finalizing ?? outer.finalizing,
      };
    }
    return block;
  }
}

function mention(variable: Variable, op: Op): void {
  if (variable.mentions.at(-1) !== op) variable.mentions = extended(variable.mentions, op);
}
