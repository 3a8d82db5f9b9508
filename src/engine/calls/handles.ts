// The runtime's handles have exact contracts, so less is left in doubt about them than about other resources.
import type { Callee } from "../../frontend/calls/callees.js";
import { intrinsicOfDeclaration } from "../../frontend/contracts/intrinsics.js";
import { isDiscarded } from "../../frontend/syntax/nodes.js";
import type { Test } from "../../ir/conditions.js";
import { type Effect, LIVE, RELEASED, RESULT, USES } from "../../specs/effect.js";
import { tellsLiveness } from "../answers.js";
import type { Operand } from "./operands.js";

/** What a callee does with an operand, given what it would be taken to do with any resource. */
export function exactEffect(operand: Operand, callee: Callee, effect: Effect): Effect {
  const { tracker, part } = operand;
  if (part.keys.length > 0) return effect;
  if (part.kind === "borrow" && intrinsicOfDeclaration(callee.overloads.declaration) === "addressOf")
    return { ...USES, outputs: [{ index: RESULT, keys: [], kind: "borrow" }] };
  if (part.kind !== "value" || !tracker.resource.isHandle || tracker.options.purpose !== "reports")
    return effect;
  return effect.normal === (RELEASED | LIVE) && isOutcomeIgnored(operand)
    ? { ...effect, exact: true }
    : effect;
}

/** Whether the routine cannot know which way a helper went that releases only sometimes. */
function isOutcomeIgnored({ tracker: { graph, origin }, op, slot }: Operand): boolean {
  if (!isDiscarded(op.node) || (op.context.loop?.first ?? -1) > (origin.op?.first ?? -1)) return false;
  const isLivenessOfIt = ({ place }: Test): boolean =>
    place.parent === slot.place && tellsLiveness(place.key);
  // Whatever it asks once it has the handle may be what the helper asks.
  const since = origin.op?.first ?? -1;
  const asks = graph.ops.some(
    (other) => other.kind === "test" && other.first > since && !(other.test && isLivenessOfIt(other.test)),
  );
  // `finish(page, first); finish(page, second)` may release it just once.
  const isRepeated = graph.calls.some(
    (other) => other !== op && other.name === op.name && other.args.includes(slot),
  );
  return !asks && !isRepeated;
}
