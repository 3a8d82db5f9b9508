// What each operation, other than a call, does to the followed value.
import { isStateKey, leftBy } from "../frontend/calls/transitions.js";
import { ASYNC_DISPOSE, DISPOSE, hasBody } from "../frontend/syntax/nodes.js";
import type { Op, OpOf } from "../ir/graph.js";
import { ANY_ELEMENT, isElement } from "../ir/place.js";
import { AWAITED, KEPT } from "../ir/slots.js";
import { RELEASED } from "../specs/effect.js";
import { answerFor } from "./answers.js";
import { stepCall } from "./calls/step.js";
import type { Part } from "./origin.js";
import { failsToUse, isWhole, settled } from "./parts.js";
import { stepMember, stepStore } from "./properties.js";
import type { State } from "./state.js";
import type { Tracker } from "./tracker.js";
import type { Send } from "./walker.js";

export function step(tracker: Tracker, op: Op, state: State, send: Send, unwinding: boolean): void {
  switch (op.kind) {
    case "copy":
      return stepCopy(tracker, op, state, send);
    case "member":
      return stepMember(tracker, op, state, send);
    case "store":
      return stepStore(tracker, op, state, send);
    case "spread":
      return stepSpread(tracker, op, state, send);
    case "next":
      return stepNext(tracker, op, state, send);
    case "call":
      return stepCall(tracker, op, state, send, unwinding);
    case "await":
      return stepAwait(tracker, op, state, send);
    case "dispose":
      return stepDispose(tracker, op, state, send, unwinding);
    case "expose": {
      const parts = tracker
        .partsOf(state, op.from)
        .filter(({ kind }) => kind !== "borrow" && kind !== "stale");
      if (parts.length > 0) tracker.touched.add(op);
      return send(parts.length > 0 ? state.doubted() : state);
    }
    case "test":
      for (const answer of [true, false]) {
        if (answerFor(op, state, tracker.origin) === !answer) continue;
        // Which way `instanceof` goes for the value is not known, and the wrong way would make a false leak.
        const isAboutIt = op.test?.kind === "other" && !op.other && op.from && state.holds(op.from);
        const next = tracker.facts.assume(isAboutIt ? state.doubted() : state, op.test, answer);
        if (next) send(next, answer === op.when ? op.target : undefined);
      }
      return;
    case "yield":
      send(state.leaving(op, true), "throw");
      send(state.leaving(op, false), "return");
      return send(state);
    case "jump":
      return send(state.leaving(op, op.target === "throw"), op.target, op.isReached);
    case "halt":
  }
}

const ASYNC_ITERATOR = "[asyncIterator]";

function stepCopy(tracker: Tracker, op: OpOf<"copy">, state: State, send: Send): void {
  const { to, from, constant } = op;
  const parts = tracker.partsOf(state, from);
  const isReturned = to.variable.kind === "result" && tracker.options.purpose === "reports";
  if (from && isReturned && failsToUse(tracker, op, state, from, parts)) return;
  const next = tracker.put(tracker.clear(state, to), op, to, parts);
  for (const each of tracker.facts.write(next, to, constant, from)) send(each);
}

function stepSpread(tracker: Tracker, op: OpOf<"spread">, state: State, send: Send): void {
  const parts = tracker.partsOf(state, op.from);
  if (failsToUse(tracker, op, state, op.from, parts)) return;
  const closes =
    op.awaited &&
    parts.some((part) => isWhole(part) && part.kind === "value" && !part.maybe) &&
    tracker.project.callees.property(tracker.project.types.of(op.node), ASYNC_ITERATOR).model.consumes;
  if (closes) return send(tracker.kill(state, op, "released", false));
  const copied = parts.flatMap((part) => {
    const [first, ...keys] = part.keys;
    if (first === undefined) return [];
    return !op.elements ? [part] : isElement(first) ? [{ ...part, keys: [ANY_ELEMENT, ...keys] }] : [];
  });
  // An iterator may close what it runs over, and may reach into an object in ways that cannot be seen.
  const isOpaque =
    op.elements &&
    parts.some((part) => part.kind === "value" && (isWhole(part) ? op.awaited : !isElement(part.keys[0])));
  send(tracker.put(isOpaque ? state.doubted() : state, op, op.into, copied));
}

/** A loop over a collection that holds the value gets to it, and is taken to do so first. */
function stepNext(tracker: Tracker, op: OpOf<"next">, state: State, send: Send): void {
  const found = tracker.partsOf(state, op.from.child(ANY_ELEMENT));
  const parts = found.length > 0 && picksAmongOthers(tracker, op, state) ? found.map(asMaybe) : found;
  const next = tracker.clear(tracker.clear(state, op.to), op.from);
  if (parts.length === 0) {
    tracker.mayThrow(op, next, send);
    send(next, op.target);
  }
  for (const each of tracker.facts.write(tracker.put(next, op, op.to, parts), op.to)) send(each);
}

/** A loop that tests as it goes, over a collection that was there before, may be after the other elements. */
function picksAmongOthers(tracker: Tracker, { context }: Op, { refs }: State): boolean {
  return (
    refs.some((ref) => tracker.isKept(ref)) &&
    tracker.graph.ops.some((op) => op.kind === "test" && op.context.loop === context.loop)
  );
}

const asMaybe = (part: Part): Part => ({ ...part, maybe: true });

function stepAwait(tracker: Tracker, op: OpOf<"await">, state: State, send: Send): void {
  const { from, to } = op;
  const parts = tracker.partsOf(state, from);
  if (parts.some(({ kind }) => kind === "promise")) tracker.neededWhileSuspended = true;
  const waited = state.without(
    ({ slot, kind }) => kind === "promise" && (slot === from || slot === from?.place),
  );
  // If the promise of the value itself rejects, there is no value.
  if (!parts.some(({ keys, kind }) => keys[0] === AWAITED || (keys.length === 0 && kind === "value")))
    tracker.mayThrow(op, waited, send);
  const next = parts.some(({ kind }) => kind === "settles") ? waited.handed() : waited;
  for (const each of tracker.facts.write(tracker.put(tracker.clear(next, to), op, to, settled(parts)), to))
    send(each);
}

function stepDispose(
  tracker: Tracker,
  op: OpOf<"dispose">,
  state: State,
  send: Send,
  unwinding: boolean,
): void {
  let next = state;
  for (const part of tracker.partsOf(state, op.from)) {
    const isIt =
      part.kind === "value" &&
      !part.maybe &&
      (isWhole(part) || (part.keys.length === 1 && part.keys[0] === KEPT));
    if (part.kind !== "value" && part.kind !== "releaser") continue;
    if (outlastsDisposal(tracker, op, part)) continue;
    tracker.touched.add(op);
    if (!isIt && !wrapperReleases(tracker, op, part)) {
      next = next.handed();
    } else if (state.status !== "dead") {
      next = tracker.kill(next, op, "released", unwinding);
    } else if (isWhole(part) && tracker.resource.harmful.includes(op.awaited ? ASYNC_DISPOSE : DISPOSE)) {
      return tracker.misuse({ kind: "second-release", op, operand: op.from, part, state });
    }
  }
  tracker.mayThrow(op, next, send);
  send(next);
}

/** A connection that goes back to its pool is still in its transaction. */
function outlastsDisposal({ project }: Tracker, op: OpOf<"dispose">, { keys }: Part): boolean {
  if (!isStateKey(keys[0])) return false;
  const { model } = project.callees.property(project.types.of(op.node), op.awaited ? ASYNC_DISPOSE : DISPOSE);
  return model.consumes !== undefined && leftBy(model) === undefined;
}

/** Whether the dispose method of a wrapper is seen to release the value in it. */
function wrapperReleases(
  { project, resource }: Tracker,
  op: OpOf<"dispose">,
  { keys, kind, maybe }: Part,
): boolean {
  if (kind !== "value" || maybe) return false;
  const type = project.types.of(op.node);
  const method =
    (op.awaited ? project.lineages.propertyOf(type, ASYNC_DISPOSE) : undefined) ??
    project.lineages.propertyOf(type, DISPOSE);
  const routine = method?.declarations?.find(hasBody);
  return (
    routine !== undefined && project.effects.of({ routine, root: "this", keys, resource }).normal === RELEASED
  );
}
