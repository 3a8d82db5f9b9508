// One routine as the lock analysis sees it: the calls that matter, and its own locks at each operation.
import ts from "typescript";
import { append, cached, lowerBound, search } from "../../base/collections.js";
import { memo } from "../../base/memo.js";
import { isPromiseMethod } from "../../frontend/calls/timing.js";
import { anonymous, isRedirectedIn, variablesOf } from "../../frontend/locks/paths.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import type { Routine } from "../../frontend/syntax/nodes.js";
import { type CallOp, type Op, reachOf, suspends } from "../../ir/graph.js";
import type { Project } from "../project.js";
import { brief, type Hold, holdOf } from "./events.js";
import { type Guard, guardsIn } from "./guards.js";
import { holdsAt } from "./holds.js";
import { isOpenParameter, namesLock } from "./survey.js";
import { isWaitedFor, type Waiting, waitingFor } from "./waiting.js";

/** A routine's timeline, unless it is over budget. */
export const timelineOf = memo((project: Project, routine: Routine): Timeline | undefined => {
  const graph = project.graphOf(routine);
  return graph && new Timeline(project, graph);
});

export class Timeline {
  /** The calls that may take a lock, sleep or run a callback. */
  readonly calls: readonly CallOp[];
  readonly guards: readonly Guard[];
  /** The position at which the first of them is taken. */
  readonly #firstTaken: number;
  readonly #waitings = new Map<CallOp, Waiting>();
  readonly #around = new Map<CallOp, readonly Hold[]>();
  /** The locks at the usual operations, and at all of them. */
  readonly #holds = new Map<boolean, Map<Op, Hold[]>>();
  /** The guards whose promises each operation waits for. */
  #gathered?: Map<Op, Guard[]>;
  #places?: { byNode: Map<ts.Node, Op>; ops: Op[]; ends: number[] };

  constructor(
    private readonly project: Project,
    readonly graph: RoutineGraph,
  ) {
    this.calls = graph.calls.filter((op) => mayMatter(project, op));
    this.guards = guardsIn(project, graph);
    this.#firstTaken = this.guards.reduce(
      (first, { origin }) => Math.min(first, origin.op?.first ?? -1),
      Infinity,
    );
  }

  waitingFor(op: CallOp): Waiting {
    return cached(this.#waitings, op, () => waitingFor(this.project, op));
  }

  waitsFor(op: CallOp): boolean {
    return isWaitedFor(this.waitingFor(op));
  }

  /** Whether the routine may have given way to other tasks before an operation. */
  hasWaited(op: Op): boolean {
    return this.graph.suspendsBetween(-1, op.first);
  }

  /** Whether the routine may have taken a lock before it gets to an operation. This follows no guard. */
  mayHoldAt(op: Op): boolean {
    return this.#firstTaken < reachOf(op);
  }

  /** The routine's own locks when an operation starts. */
  at(op: Op): Hold[] {
    if (!this.mayHoldAt(op)) return [];
    const { project, graph, guards } = this;
    const holds = cached(this.#holds, isUsual(op), () =>
      holdsAt(project, graph, guards, isUsual(op) ? graph.ops.filter(isUsual) : graph.ops),
    );
    return (holds.get(op) ?? []).map((hold) => this.#asOf(hold, op));
  }

  /** The same at a call. The locks that may be let go before its promise settles are brief. */
  around(op: CallOp): readonly Hold[] {
    return this.mayHoldAt(op) ? cached(this.#around, op, () => this.#findAround(op)) : [];
  }

  #findAround(op: CallOp): Hold[] {
    const holds = this.at(op);
    const { at, isReturned, chained } = this.waitingFor(op);
    const lasting = [
      ...(at ? this.at(at).filter(({ isCertain }) => isCertain) : []),
      ...(isReturned ? this.guards.filter(({ isLent }) => isLent) : []),
      ...[...chained, ...(at && at !== op ? [at] : [])].flatMap((next) => this.#endedBy(next)),
    ];
    const nodes = new Set(lasting.map(({ node }) => node));
    return [...holds.map((hold) => (nodes.has(hold.node) ? hold : brief(hold))), ...this.#pendingAt(op)];
  }

  /** The operation that evaluates a node, or else the first one after it. */
  operationAt(node: ts.Node): Op | undefined {
    const { byNode, ops, ends } = (this.#places ??= placesOf(this.graph));
    for (let outer = node; ts.isExpression(outer) && outer !== this.graph.routine; outer = outer.parent) {
      const op = byNode.get(outer);
      if (op) return op;
    }
    return ops[lowerBound(ends, node.end)];
  }

  /** In `Promise.all([a.lock(), b.lock()])`, nothing can unlock `a` until `b` has been taken. */
  #pendingAt(op: CallOp): Hold[] {
    if (!this.#gathered) {
      this.#gathered = new Map();
      for (const guard of this.guards) {
        const taking = guard.origin.op;
        const waiting = taking?.kind === "call" && !taking.awaited ? this.waitingFor(taking) : undefined;
        if (waiting?.at && waiting.chained.length === 0) append(this.#gathered, waiting.at, guard);
      }
    }
    const { at } = this.waitingFor(op);
    const together = (at && this.#gathered.get(at)) ?? [];
    if (!together.some(({ node }) => node === op.node)) return [];
    return together.flatMap(({ origin, mode, node }) =>
      origin.op && origin.op.first < op.first ? holdOf(mode, node) : [],
    );
  }

  /** The locks that `.finally(release)` lets go, which is after the promise before it has settled. */
  #endedBy(op: Op): Hold[] {
    const isChained = op.kind === "call" && isPromiseMethod(this.project.callees.of(op.node));
    return isChained ? this.at(op).filter(({ endsHere }) => endsHere) : [];
  }

  /** Once a variable or property that a lock was reached through holds something else, its path names another. */
  #asOf(hold: Hold, op: Op): Hold {
    const { graph } = this;
    const taken = graph.callAt(hold.node);
    const file = graph.routine.getSourceFile();
    const since = { pos: taken ? hold.node.end : graph.routine.pos, end: op.node.pos };
    const isFromEarlierRound = taken !== undefined && taken.first >= op.first;
    const { loop } = op.context;
    const [from, to] = isFromEarlierRound
      ? [loop?.first ?? 0, loop?.last ?? 0]
      : [taken?.first ?? 0, op.first];
    const isRedefined = variablesOf(hold.lock).some((variable) => {
      const { definitions } = graph.variable(variable);
      const next = definitions[search(definitions.length, (at) => (definitions[at]?.first ?? from) >= from)];
      return next !== undefined && next.first < to + Number(isFromEarlierRound);
    });
    const range = isFromEarlierRound ? (ts.findAncestor(op.node, isLoop) ?? since) : since;
    const isStale = (taken && isRedefined) === true || isRedirectedIn(hold.lock, file, range);
    return isStale ? { ...hold, lock: anonymous(hold.lock) } : hold;
  }
}

export function isLoop(node: ts.Node): node is ts.IterationStatement {
  return ts.isIterationStatement(node, false);
}

/** The operations at which locks are mostly asked for. It is quicker to watch only these. */
function isUsual(op: Op): boolean {
  return op.kind === "call" || suspends(op) || op.reads.some(({ variable }) => variable.closure);
}

function mayMatter(project: Project, op: CallOp): boolean {
  return (
    namesLock(project, op) ||
    op.reads.some(({ variable }) => variable.closure !== undefined || isOpenParameter(variable.node))
  );
}

/** The operations that stand for an expression, each with the furthest source position that has been evaluated. */
function placesOf(graph: RoutineGraph): { byNode: Map<ts.Node, Op>; ops: Op[]; ends: number[] } {
  const isSimple = ({ kind, node }: Op): boolean =>
    kind !== "jump" && kind !== "dispose" && (ts.isReturnStatement(node) || !ts.isStatement(node));
  const ops = graph.ops.filter(isSimple);
  let end = 0;
  const ends = ops.map(({ node }) => (end = Math.max(end, node.end)));
  return { byNode: new Map(ops.toReversed().map((op) => [op.node, op])), ops, ends };
}
