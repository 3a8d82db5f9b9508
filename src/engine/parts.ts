// Questions about the parts of the followed value that an operand holds.
import type { Op } from "../ir/graph.js";
import { AWAITED, type Slot } from "../ir/slots.js";
import { mayNeed } from "../specs/resource.js";
import type { Part } from "./origin.js";
import { isUnusable, type State } from "./state.js";
import type { Tracker } from "./tracker.js";

export function isWhole({ keys }: Part): boolean {
  return keys.length === 0;
}

/** Notes a use of an operand itself. Says whether the path ends here, because it was dead. */
export function failsToUse(
  tracker: Tracker,
  op: Op,
  state: State,
  operand: Slot,
  parts: readonly Part[],
): boolean {
  const used = parts.filter((each) => isWhole(each) && !each.capture);
  if (used.length > 0) tracker.touched.add(op);
  const part = mayNeed(tracker.resource) ? used.find((each) => isUnusable(state, each)) : undefined;
  if (part) tracker.misuse({ kind: "use", op, operand, part, state });
  return part !== undefined;
}

/** The parts of what a promise with these parts gives. */
export function settled(parts: readonly Part[]): Part[] {
  return parts.flatMap((part) => {
    if (isWhole(part)) return part.kind === "promise" || part.kind === "settles" ? [] : [part];
    return part.keys[0] === AWAITED ? { ...part, keys: part.keys.slice(1) } : part;
  });
}
