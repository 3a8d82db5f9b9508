// Which variables a value may pass through on its way to some others, with no regard to order.
import type { Op } from "../../ir/graph.js";
import type { Variable } from "../../ir/slots.js";
import type { RoutineGraph } from "./routine-graph.js";

/** The `targets`, and every variable whose value may get into one of them. */
export function feedersOf(graph: RoutineGraph, targets: Iterable<Variable>): ReadonlySet<Variable> {
  const feeders = new Set(targets);
  const seen = new Set<Op>();
  for (const variable of feeders) {
    if (variable.place) feeders.add(variable.place.variable);
    if (variable.closure) for (const captured of graph.capturedBy(variable.closure)) feeders.add(captured);
    for (const op of variable.mentions) {
      if (seen.has(op) || !mayFill(op, variable)) continue;
      seen.add(op);
      for (const slot of op.reads) feeders.add(slot.variable);
    }
  }
  return feeders;
}

/** A call may put any of its operands into any other. */
function mayFill(op: Op, variable: Variable): boolean {
  return op.to?.variable === variable || op.kind === "call" || op.kind === "store" || op.kind === "spread";
}
