// How a test comes out that is about the followed value itself.
import { ASYNC_DISPOSE, DISPOSE } from "../frontend/syntax/nodes.js";
import { evaluate, type Test } from "../ir/conditions.js";
import type { Op, OpOf } from "../ir/graph.js";
import { HELD, type Slot } from "../ir/slots.js";
import { guesses } from "../specs/guesses/index.js";
import type { Resource } from "../specs/resource.js";
import type { Origin } from "./origin.js";
import type { State } from "./state.js";

/** Whether a member's name says that it tells if its object has been released. */
export function tellsLiveness(key: string): boolean {
  return guesses("dead-flag", key) || guesses("live-flag", key);
}

/** Whether a test reads the flag that is set, on the object that gave the value at `op`, until it is released. */
export function asksSourceFlag({ place }: Test, op: Op | undefined, { terms }: Resource): boolean {
  return place.key === terms.sourceFlag && op?.kind === "call" && op.receiver?.place === place.parent;
}

/** Stands for a valid descriptor, where the followed value is a number. */
const SOME_DESCRIPTOR = 3;

const SOME_METHOD = (): void => undefined;

/** The answer to a test that is about the followed value itself. */
export function answerFor(
  { test, from, other }: OpOf<"test">,
  state: State,
  { op, status, resource }: Origin,
): boolean | undefined {
  if (!test || !from) return undefined;
  const isIt = (slot: Slot): boolean => state.holds(slot) || state.holds(slot.place);
  if (other) {
    if (test.kind !== "same") return undefined;
    if (isIt(from) && isIt(other)) return true;
    const [mine, theirs] = isIt(from) ? [from, other] : [other, from];
    // A value made here is not one that came in as an argument, and is nowhere that it was not seen to go.
    const isUnshared =
      state.status === "owned" &&
      !state.doubt &&
      !state.refs.some(({ slot }) => slot === theirs || slot === theirs.place);
    const isFresh = op !== undefined && status === "owned";
    return isFresh && isIt(mine) && (isUnshared || theirs.place.variable.kind === "parameter")
      ? false
      : undefined;
  }
  const holdsIt = state.refs.some(
    ({ slot, maybe }) => !maybe && (slot.isWithin(from) || slot.isWithin(from.place)) && slot.key !== HELD,
  );
  if (isIt(from) && test.kind === "other" && guesses("error-class", String(test.value))) return false;
  if (isIt(from) && test.kind === "has") {
    const key = String(test.value);
    return resource.release.includes(key) || (key === DISPOSE || key === ASYNC_DISPOSE ? false : undefined);
  }
  if (
    isIt(from) &&
    test.kind === "typeof" &&
    test.value === "number" &&
    (resource.declared || resource.release.length > 0)
  )
    return resource.release.length === 0;
  const isMethod =
    test.place.parent !== undefined &&
    state.holds(test.place.parent) &&
    resource.release.includes(test.place.key);
  // Where the method is missing there is nothing to release.
  if (isMethod) return evaluate(test, SOME_METHOD);
  if (holdsIt && test.kind === "typeof")
    return ["string", "boolean", "symbol"].includes(String(test.value)) ? false : undefined;
  if (holdsIt) return evaluate(test, SOME_DESCRIPTOR);

  const { parent, key } = test.place;
  if (test.kind === "truthy" && state.status === "owned" && asksSourceFlag(test, op, resource)) return true;
  if (test.kind !== "truthy" || !parent || !tellsLiveness(key)) return undefined;
  const isAboutIt =
    (state.status === "owned" && state.refs.some(({ slot, kind }) => slot === parent && kind === "value")) ||
    state.holds(parent) ||
    state.holds(parent.child(HELD));
  return isAboutIt && state.status !== "handed"
    ? guesses("dead-flag", key) === (state.status === "dead")
    : undefined;
}
