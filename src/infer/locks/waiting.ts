// Where a routine waits for a promise that it made. A task that nobody waits for inherits no locks.
import { search } from "../../base/collections.js";
import { memo } from "../../base/memo.js";
import { isCollection, isPromiseMethod } from "../../frontend/calls/timing.js";
import type { CallOp, Op } from "../../ir/graph.js";
import type { Variable } from "../../ir/slots.js";
import type { Project } from "../project.js";

export interface Waiting {
  /** The operation that waits for the promise. */
  readonly at?: Op;
  /** The routine returns it, or one that waits for it. */
  readonly isReturned: boolean;
  /** The calls of `then` and `finally` that are chained to it. */
  readonly chained: readonly Op[];
}

const GATHERS: readonly string[] = ["all", "allSettled", "resolve"];
const MAX_CARRIERS = 32;

export function isWaitedFor({ at, isReturned }: Waiting): boolean {
  return at !== undefined || isReturned;
}

export function waitingFor(project: Project, call: CallOp): Waiting {
  const chained: Op[] = [];
  if (call.awaited) return { at: call, isReturned: false, chained };
  let isReturned = false;
  const carriers = new Set<Variable>([call.to.variable]);
  for (const carrier of carriers) {
    isReturned ||= carrier.kind === "result";
    const { waits, moves } = usesOf(project, carrier);
    const [at] = after(waits, call, 1);
    if (at) return { at, isReturned: false, chained };
    for (const op of after(moves, call, MAX_CARRIERS - carriers.size)) {
      if (op.kind === "call" && op.receiver?.variable === carrier) chained.push(op);
      carriers.add(carriedInto(project, op, carrier) ?? carrier);
    }
  }
  return { isReturned, chained };
}

function after(ops: readonly Op[], start: Op, count: number): Op[] {
  const first = search(ops.length, (index) => (ops[index]?.first ?? Infinity) > start.first);
  return ops.slice(first, first + Math.max(0, count));
}

/** The operations that wait for a promise in a variable, and those that pass it on. */
const usesOf = memo((project: Project, carrier: Variable): { waits: Op[]; moves: Op[] } => {
  const [waits, moves]: [Op[], Op[]] = [[], []];
  for (const op of carrier.mentions) {
    if (!op.reads.some(({ variable }) => variable === carrier)) continue;
    const isAwait = op.kind === "await" || (op.kind === "spread" && op.awaited === true);
    if (isAwait) waits.push(op);
    else if (carriedInto(project, op, carrier)) (op.kind === "call" && op.awaited ? waits : moves).push(op);
  }
  return { waits, moves };
});

/** The variable that holds the promise, or a promise that waits for it, after an operation. */
function carriedInto(project: Project, op: Op, carrier: Variable): Variable | undefined {
  switch (op.kind) {
    case "copy":
    case "next":
      return op.to.variable;
    case "spread":
      return op.from.variable === carrier ? op.into.variable : undefined;
    case "store": {
      const isElement = op.from?.variable === carrier && op.object.variable.fresh && /^[\d*]+$/.test(op.key);
      return isElement ? op.object.variable : undefined;
    }
    case "call": {
      const callee = project.callees.of(op.node);
      if (op.receiver?.variable === carrier) return isPromiseMethod(callee) ? op.to.variable : undefined;
      if (callee.standard === "PromiseConstructor")
        return GATHERS.includes(callee.name) ? op.to.variable : undefined;
      const list = isCollection(callee) && callee.name === "push" ? op.receiver?.variable : undefined;
      return list?.kind === "local" ? list : undefined;
    }
    default:
      return undefined;
  }
}
