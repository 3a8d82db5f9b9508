// The ways out of a piece of code, which is all that matters about it to a value that it does not touch.
import { cached, lowerBound } from "../base/collections.js";
import type { Block, Catch, Item, Op, Target } from "./graph.js";

export interface Ways {
  /** It can reach its end. */
  readonly ends: boolean;
  /** Where it can jump, each with the first operation that does. */
  readonly jumps: ReadonlyMap<Target, Op>;
}

interface Table {
  /** The first item that cannot reach its end. */
  readonly stop: number;
  readonly jumps: Map<Target, { readonly indices: number[]; readonly ops: Op[] }>;
}

const NO_JUMPS: ReadonlyMap<Target, Op> = new Map();
const ENDS: Ways = { ends: true, jumps: NO_JUMPS };
const LONG_RUN = 12;

export class Exits {
  readonly #ways = new WeakMap<Item, Ways>();
  readonly #tables = new WeakMap<Block, Table>();
  #caught?: Exits;

  /** `throws` says whether a call or an `await` is a way out. Those that `mayThrow` lead only to a `catch` block. */
  constructor(
    readonly throws: (op: Op) => boolean,
    private readonly mayThrow?: Exits,
  ) {}

  /** The call for which a `catch` block was presumably written, where none is seen to throw. */
  suspectIn({ body }: Catch): Op | undefined {
    const op = this.mayThrow?.of(body).jumps.get("throw");
    return op?.kind === "jump" ? undefined : op;
  }

  /** The same without the exceptions that simply leave, for a state that has already left that way. */
  get caught(): Exits {
    return (this.#caught ??= new Exits((op) => op.context.caught === true && this.throws(op), this.mayThrow));
  }

  /** The ways out of a run of items, none of which is a label. */
  ofRun(block: Block, from: number, to: number): Ways {
    const only = to - from === 1 ? block.items[from] : undefined;
    if (only) return this.of(only);
    return to - from < LONG_RUN ? this.#sequence(block.items, from, to) : this.#longRun(block, from, to);
  }

  #longRun(block: Block, from: number, to: number): Ways {
    const table = cached(this.#tables, block, () => this.#table(block));
    const jumps = new Map<Target, Op>();
    for (const [target, { indices, ops }] of table.jumps) {
      const at = lowerBound(indices, from);
      const op = ops[at];
      if (op && (indices[at] ?? to) < to) jumps.set(target, op);
    }
    return { ends: table.stop >= to, jumps };
  }

  of(item: Item): Ways {
    switch (item.kind) {
      case "block":
      case "catch":
      case "finally":
        return this.#ways.get(item) ?? this.#remember(item, this.#compound(item));
      case "jump":
        return { ends: false, jumps: item.isReached?.() === false ? NO_JUMPS : jumpOf(item.target, item) };
      case "test":
        return { ends: true, jumps: jumpOf(item.target, item) };
      case "halt":
        return { ends: false, jumps: NO_JUMPS };
      case "yield":
        return { ends: true, jumps: jumpOf("throw", item).set("return", item) };
      case "next": {
        const jumps = jumpOf(item.target, item);
        return { ends: true, jumps: this.throws(item) ? jumps.set("throw", item) : jumps };
      }
      case "call":
      case "await":
      case "dispose":
        return this.throws(item) ? { ends: true, jumps: jumpOf("throw", item) } : ENDS;
      default:
        return ENDS;
    }
  }

  #remember(item: Item, ways: Ways): Ways {
    this.#ways.set(item, ways);
    return ways;
  }

  #compound(item: Item & { kind: "block" | "catch" | "finally" }): Ways {
    if (item.kind === "block") {
      const ways = this.#sequence(item.items, 0, item.items.length);
      return item.repeats ? { ...ways, ends: false } : ways;
    }
    const body = this.of(item.body);
    if (item.kind === "finally") {
      const after = this.of(item.finalizer);
      return {
        ends: body.ends && after.ends,
        jumps: new Map([...after.jumps, ...(after.ends ? body.jumps : [])]),
      };
    }
    if (!body.jumps.has("throw") && !this.suspectIn(item)) return body;
    const handler = this.of(item.handler);
    const passing = [...body.jumps].filter(([target]) => target !== "throw");
    return { ends: body.ends || handler.ends, jumps: new Map([...handler.jumps, ...passing]) };
  }

  #sequence(items: readonly Item[], from: number, to: number): Ways {
    const jumps = new Map<Target, Op>();
    const add = (op: Op, target: Target): unknown => jumps.has(target) || jumps.set(target, op);
    let ends = true;
    for (let at = from, item; at < to && (item = items[at]); at++) {
      if (item.kind === "label") {
        ends = jumps.delete(item) || ends;
      } else if (ends && item.kind === "test") {
        add(item, item.target);
      } else if (ends && item.kind === "jump") {
        if (!jumps.has(item.target) && item.isReached?.() !== false) jumps.set(item.target, item);
        ends = false;
      } else if (ends && !(item.kind === "call" && jumps.has("throw"))) {
        const ways = this.of(item);
        if (ways !== ENDS) ways.jumps.forEach(add);
        ends = ways.ends;
      }
    }
    return ends && jumps.size === 0 ? ENDS : { ends, jumps };
  }

  #table({ items }: Block): Table {
    const jumps: Table["jumps"] = new Map();
    const stop = items.findIndex((item, index) => {
      const ways = this.of(item);
      for (const [target, op] of ways.jumps) {
        const column = cached(jumps, target, () => ({ indices: [], ops: [] }));
        column.indices.push(index);
        column.ops.push(op);
      }
      return !ways.ends;
    });
    return { stop: stop < 0 ? items.length : stop, jumps };
  }
}

function jumpOf(target: Target, op: Op): Map<Target, Op> {
  return new Map<Target, Op>().set(target, op);
}
