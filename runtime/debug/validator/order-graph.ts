import { compareKeys } from "../../sync/keys.js";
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
  readonly stack: () => string;
}

type Direction = "ascending" | "descending";

interface Node {
  readonly className: string;
  readonly label: string;
  readonly id: number;
  readonly edges: Map<string, Edge>;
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
  #count = 0;

  constructor(report: (report: LockReport) => void) {
    this.#report = report;
  }

  addEdge(held: Use, wanted: Use): void {
    const sameLock = held.lock === wanted.lock;
    if (sameLock && held.keys && wanted.keys && !overlap(held.keys, wanted.keys)) {
      if (compareKeys(held.keys[0], wanted.keys.at(-1)) < 0) this.addKeyOrder("ascending", held, wanted);
      if (compareKeys(held.keys.at(-1), wanted.keys[0]) > 0) this.addKeyOrder("descending", held, wanted);
      return;
    }
    const from = this.#node(held);
    const to = sameLock ? from : this.#node(wanted);
    const key = `${to.id} ${held.shared} ${wanted.shared} ${sameLock}`;
    if (from.edges.has(key)) return;
    const stacks = { heldAt: held.stack(), requestedAt: wanted.stack() };
    const edge: Edge = { from, to, heldShared: held.shared, wantsShared: wanted.shared, sameLock, ...stacks };
    from.edges.set(key, edge);
    this.#check(edge);
  }

  /** The keys of one lock may nest, as long as the whole program goes one way. */
  addKeyOrder(direction: Direction, held: Use, wanted: Use): void {
    const { className } = held;
    const orders = this.#keyOrders.get(className) ?? {};
    if (orders[direction]) return;
    orders[direction] = { from: className, to: className, heldAt: held.stack(), requestedAt: wanted.stack() };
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
    const nodes = this.#nodes.get(className) ?? new Map<number, Node>();
    const label = subclass === 0 ? className : `${className}/${subclass}`;
    const node = nodes.get(subclass) ?? { className, label, id: this.#count++, edges: new Map() };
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
