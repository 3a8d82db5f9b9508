// The operations that can concern what is in a slot.
import { cached } from "../base/collections.js";
import type { Op } from "../ir/graph.js";
import { KEPT, type Slot, type Variable } from "../ir/slots.js";
import type { Tracker } from "./tracker.js";

const stopsOfStores = new WeakMap<Variable, readonly number[]>();

/** Their positions. What a store keeps is not concerned when it is given more, so filling one takes linear time. */
export function stopsFor({ project, graph }: Tracker, { key, variable, depth }: Slot): readonly number[] {
  const { positions } = graph.usage(variable);
  if (key !== KEPT || depth > 1) return positions;
  const onlyAdds = (op: Op | undefined): boolean => {
    if (op?.kind !== "call" || op.receiver !== variable.slot) return false;
    if (op.args.some((slot) => slot?.variable.closure ?? slot?.place.variable === variable)) return false;
    const { keeps, consumes } = project.callees.of(op.node).contract.model;
    return keeps !== undefined && consumes === undefined;
  };
  return cached(stopsOfStores, variable, () =>
    positions.filter((position) => !onlyAdds(graph.ops[position])),
  );
}
