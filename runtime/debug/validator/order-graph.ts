import { compareKeys } from "../../sync/keys.js";
import { type OneShot, record, waitsFor } from "./one-shot.js";
import { type LockEdge, type LockReport, makeKeyReport, makeReport } from "./report.js";

/**
 * One side of an edge: a lock as it was held or asked for.
 * @internal
 */
export interface Use {
  readonly lock: object;
  readonly className: string;
  readonly subclass: number;
  readonly shared: boolean;
  /** For a keyed lock, its keys in ascending order. */
  readonly keys: readonly unknown[] | undefined;
  readonly oneShot: OneShot | undefined;
  /** Absent if it was not recorded. */
  readonly stack: (() => string) | undefined;
}

type Direction = "ascending" | "descending";

/** How many uses of a class have their stacks recorded, whether or not any order comes of them. */
const STACKS_PER_CLASS = 1000;

interface Node {
  readonly className: string;
  readonly label: string;
  readonly id: number;
  readonly edges: Map<number, Edge>;
}

interface Edge {
  readonly from: Node;
  readonly to: Node;
  readonly heldShared: boolean;
  readonly wantsShared: boolean;
  readonly sameLock: boolean;
  readonly heldAt: string;
  readonly requestedAt: string;
}

/**
 * The orders in which lock classes have been taken. It reports each cycle once, as its last edge arrives.
 * @internal
 */
export class OrderGraph {
  readonly #report: (report: LockReport) => void;
  /** By class, then by subclass. */
  readonly #nodes = new Map<string, Map<number, Node>>();
  /** The classes that some task has waited to write. */
  readonly #written = new Set<string>();
  readonly #reported = new Set<string>();
  /** By class, the first time that one task took two keys of a lock in each direction. */
  readonly #keyOrders = new Map<string, Partial<Record<Direction, LockEdge>>>();
  /** By class, how many stacks have been recorded. */
  readonly #stacksSpent = new Map<string, number>();
  #count = 0;

  constructor(report: (report: LockReport) => void) {
    this.#report = report;
  }

  /** Says whether the class may record one more stack, and counts it. */
  spendStack({ className }: Use): boolean {
    const spent = this.#stacksSpent.get(className) ?? 0;
    if (spent < STACKS_PER_CLASS) this.#stacksSpent.set(className, spent + 1);
    return spent < STACKS_PER_CLASS;
  }

  /** Whether `addEdge` is sure to learn nothing. */
  knows(held: Use, wanted: Use): boolean {
    if (held.oneShot || wanted.oneShot) return false;
    const sameLock = held.lock === wanted.lock;
    if (sameLock && held.keys) return false;
    return this.#node(held).edges.has(edgeKey(this.#node(wanted), held, wanted, sameLock));
  }

  addEdge(held: Use, wanted: Use): void {
    if (!held.oneShot && !wanted.oneShot) this.#addEdge(held, wanted, held.lock === wanted.lock);
    else if (held.oneShot && wanted.oneShot && waitsFor(wanted.oneShot, held.oneShot)) {
      this.#addEdge(held, wanted, true);
    } else if (wanted.oneShot) {
      if (record(wanted.oneShot.before, held))
        for (const use of [...wanted.oneShot.after]) this.addEdge(held, use);
    } else if (held.oneShot && record(held.oneShot.after, wanted)) {
      for (const use of [...held.oneShot.before]) this.addEdge(use, wanted);
    }
  }

  #addEdge(held: Use, wanted: Use, sameLock: boolean): void {
    if (sameLock && held.keys && wanted.keys && !overlap(held.keys, wanted.keys)) {
      if (compareKeys(held.keys[0], wanted.keys.at(-1)) < 0) this.addKeyOrder("ascending", held, wanted);
      if (compareKeys(held.keys.at(-1), wanted.keys[0]) > 0) this.addKeyOrder("descending", held, wanted);
      return;
    }
    const from = this.#node(held);
    const to = sameLock ? from : this.#node(wanted);
    const key = edgeKey(to, held, wanted, sameLock);
    if (from.edges.has(key)) return;
    const stacks = stacksOf(held, wanted);
    const edge: Edge = { from, to, heldShared: held.shared, wantsShared: wanted.shared, sameLock, ...stacks };
    from.edges.set(key, edge);
    this.#check(edge);
  }

  /** The keys of one lock may nest, as long as the whole program goes one way. */
  addKeyOrder(direction: Direction, held: Use, wanted: Use): void {
    const { className } = held;
    const orders = this.#keyOrders.get(className) ?? {};
    if (orders[direction]) return;
    orders[direction] = { from: className, to: className, ...stacksOf(held, wanted) };
    this.#keyOrders.set(className, orders);
    if (orders.ascending && orders.descending)
      this.#report(makeKeyReport(orders.ascending, orders.descending));
  }

  /** Readers queue behind a waiting writer, so from now on readers of this class can block each other. */
  addWriter(className: string): void {
    if (this.#written.has(className)) return;
    this.#written.add(className);
    for (const node of this.#nodes.get(className)?.values() ?? []) {
      for (const edge of node.edges.values()) if (edge.heldShared) this.#check(edge);
    }
  }

  #node({ className, subclass }: Use): Node {
    const known = this.#nodes.get(className)?.get(subclass);
    if (known) return known;
    const nodes = this.#nodes.get(className) ?? new Map<number, Node>();
    const label = subclass === 0 ? className : `${className}/${subclass}`;
    const node = { className, label, id: this.#count++, edges: new Map<number, Edge>() };
    this.#nodes.set(className, nodes.set(subclass, node));
    return node;
  }

  /** Whether the request of one edge can be kept waiting by the hold of the next. */
  #blocks(edge: Edge, next: Edge): boolean {
    return (
      edge.to === next.from && (!edge.wantsShared || !next.heldShared || this.#written.has(edge.to.className))
    );
  }

  /** Reports the shortest cycle through the edge. */
  #check(start: Edge): void {
    const reachedFrom = new Map<Edge, Edge | undefined>([[start, undefined]]);
    for (const edge of reachedFrom.keys()) {
      if (this.#blocks(edge, start)) {
        const cycle: Edge[] = [];
        for (let step: Edge | undefined = edge; step; step = reachedFrom.get(step)) cycle.push(step);
        return this.#found(cycle.reverse());
      }
      if (start.from === start.to) return;
      for (const next of edge.to.edges.values()) {
        if (next.from !== next.to && !reachedFrom.has(next) && this.#blocks(edge, next))
          reachedFrom.set(next, edge);
      }
    }
  }

  #found(cycle: readonly Edge[]): void {
    const sameLock = cycle.some((edge) => edge.sameLock);
    const key = `${cycle
      .map(({ from, to }) => `${from.id}>${to.id}`)
      .sort()
      .join()} ${sameLock}`;
    if (this.#reported.has(key)) return;
    this.#reported.add(key);
    const edges = cycle.map(({ from, to, heldAt, requestedAt }) => ({
      from: from.label,
      to: to.label,
      heldAt,
      requestedAt,
    }));
    this.#report(makeReport(edges, sameLock));
  }
}

function overlap(some: readonly unknown[], others: readonly unknown[]): boolean {
  const keys = new Set(some);
  return others.some((key) => keys.has(key));
}

function edgeKey(to: Node, held: Use, wanted: Use, sameLock: boolean): number {
  return to.id * 8 + (held.shared ? 4 : 0) + (wanted.shared ? 2 : 0) + (sameLock ? 1 : 0);
}

/** The stack of a request goes through the functions that await it, and so usually through the holder. */
function stacksOf(held: Use, wanted: Use): Pick<Edge, "heldAt" | "requestedAt"> {
  const missing = "    at a place that was not recorded, as the class is used so often";
  const request = wanted.stack?.();
  return {
    heldAt: held.stack?.() ?? (request ? `${missing}, probably in one of\n${request}` : missing),
    requestedAt: request ?? missing,
  };
}
