// The runtime's handles have exact contracts, so less is left in doubt about them than about other resources.
import ts from "typescript";
import type { Callee } from "../../frontend/calls/callees.js";
import { intrinsicOfDeclaration } from "../../frontend/contracts/intrinsics.js";
import { isDiscarded } from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import type { Test } from "../../ir/conditions.js";
import type { Op } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import { DOUBT, type Effect, LIVE, type RefKind, RELEASED, RESULT, USES } from "../../specs/effect.js";
import { variantOf } from "../../specs/resource.js";
import { tellsLiveness } from "../answers.js";
import type { Knowledge } from "../knowledge.js";
import type { Origin } from "../origin.js";
import type { Operand } from "./operands.js";

/** What a callee does with an operand, given what it would be taken to do with any resource. */
export function exactEffect(operand: Operand, callee: Callee, effect: Effect): Effect {
  const { tracker, part } = operand;
  const isLent = tracker.resource.terms.isOnlyLent && effect.normal === DOUBT && isUnknown(operand, callee);
  if (isLent && part.kind === "value") return { ...effect, normal: LIVE, overwrites: false };
  if (part.keys.length > 0) return effect;
  if (part.kind === "borrow" && intrinsicOfDeclaration(callee.overloads.declaration) === "addressOf")
    return { ...USES, outputs: [{ index: RESULT, keys: [], kind: "borrow" }] };
  if (part.kind !== "value" || !tracker.resource.isHandle) return effect;
  // What is allocated stays where it is when it gets another owner.
  const isMove = effect.normal === RELEASED && effect.verb !== "released";
  if (isMove && operand.state.refs.some(({ slot, kind }) => isAddress(tracker.project, slot, kind)))
    return { ...effect, freesBorrows: true };
  if (tracker.options.purpose !== "reports") return effect;
  return effect.normal === (RELEASED | LIVE) && isOutcomeIgnored(operand)
    ? { ...effect, exact: true }
    : effect;
}

/** Whether a slot holds a number that points into the value. */
export function isAddress({ types }: Knowledge, { variable, depth }: Slot, kind: RefKind): boolean {
  const node = kind === "borrow" && depth === 0 ? variable.node : undefined;
  return node !== undefined && (types.of(node).flags & ts.TypeFlags.NumberLike) !== 0;
}

/** Under `strict`, a handle stays its owner's duty whatever unknown code it is shown to, in callees too. */
export function lentOnly(origin: Origin): Origin {
  const { resource } = origin;
  const terms = { ...resource.terms, isOnlyLent: true };
  return resource.isHandle ? { ...origin, resource: variantOf(resource, { terms }) } : origin;
}

function isUnknown({ tracker, op }: Operand, { standard }: Callee): boolean {
  return standard === undefined && tracker.project.callees.targetsOf(op.node).bodies.length === 0;
}

/** Whether the routine cannot know which way a helper went that releases only sometimes. */
function isOutcomeIgnored({ tracker: { graph, origin }, op, slot, state }: Operand): boolean {
  const since = origin.op?.first ?? -1;
  if (!isDiscarded(op.node) || (op.context.loop?.first ?? -1) > since) return false;
  const isLivenessOfIt = ({ place }: Test): boolean =>
    place.parent === slot.place && tellsLiveness(place.key);
  const matters = (other: Op): boolean =>
    other.kind === "halt" ||
    (other.kind === "jump" && ts.isStatement(other.node) && !ts.isIfStatement(other.node)) ||
    other.reads.some((read) => read.place === slot.place || state.holds(read));
  const steers = ({ node }: Op): boolean => {
    const statement = ts.findAncestor(node, ts.isStatement) ?? graph.routine;
    return graph.ops.some((other) => contains(statement, other.node) && matters(other));
  };
  // Whatever steers the routine once it has the handle may be what the helper asks.
  const asks = graph.ops.some(
    (other) =>
      other.kind === "test" &&
      other.first > since &&
      !(other.test && isLivenessOfIt(other.test)) &&
      steers(other),
  );
  // `finish(page, first); finish(page, second)` may release it just once.
  const isRepeated = graph.calls.some(
    (other) => other !== op && other.name === op.name && other.args.includes(slot),
  );
  return !asks && !isRepeated;
}
