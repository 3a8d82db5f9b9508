// What a call does to the followed value: finds the parts of it among the operands, asks what the callee does with
// each, and applies that.
import ts from "typescript";
import { completionOf } from "../../frontend/calls/timing.js";
import { THIS } from "../../frontend/contracts/contract.js";
import { isAsync, isDiscarded, leavesByReturn } from "../../frontend/syntax/nodes.js";
import type { CallOp } from "../../ir/graph.js";
import { HELD } from "../../ir/slots.js";
import {
  DOUBT,
  type Effect,
  ELSEWHERE,
  HANDED,
  isMixed,
  LIVE,
  type Output,
  type RefKind,
  RELEASED,
  RESULT,
} from "../../specs/effect.js";
import { isLearnt } from "../../specs/evidence.js";
import type { Part } from "../origin.js";
import { settled } from "../parts.js";
import { distinct, type State, valueIn } from "../state.js";
import type { Tracker } from "../tracker.js";
import type { Send } from "../walker.js";
import { effectOn } from "./effects.js";
import { misuseAmong } from "./misuses.js";
import { type Operand, operandsOf } from "./operands.js";

/** Where a call that goes on after it has returned needs the value. */
const IN_PROMISE: Output = { index: RESULT, keys: [], kind: "promise" };
const IN_TASK: Output = { index: ELSEWHERE, keys: [], kind: "promise" };

export function stepCall(tracker: Tracker, op: CallOp, given: State, send: Send, unwinding: boolean): void {
  const operands = operandsOf(tracker, op, given);
  const { starts } = tracker.resource;
  const isStart = starts?.methods.includes(op.name ?? "") && op.receiver && given.holds(op.receiver);
  if (starts && isStart && (given.isEmpty || (given.status === "dead" && starts.isRestartable)))
    return stepStart(tracker, op, given, send);
  const misuse = misuseAmong(operands);
  if (misuse) return tracker.misuse(misuse);
  const state = forgetVolatile(tracker, op, tracker.clear(given, op.to));
  let normal = [state];
  let thrown = [state];
  for (const operand of operands) {
    const effect = effectOn(operand);
    if (effect.touches) tracker.touched.add(op);
    if (effect.late && op.awaited) tracker.neededWhileSuspended = true;
    normal = applyEffect(operand, effect, normal, false, unwinding);
    thrown = applyEffect(operand, effect, thrown, true, unwinding);
  }
  for (const each of thrown) tracker.mayThrow(op, each, send);
  for (const each of normal) for (const next of tracker.facts.write(each, op.to)) send(next);
}

/** A start puts something into an empty object, or brings back one that was stopped. */
function stepStart(tracker: Tracker, op: CallOp, state: State, send: Send): void {
  const isOwn = state.isEmpty || (tracker.origin.status === "owned" && !tracker.handedOn);
  const started = tracker.clear(state, op.to).with({ status: isOwn ? "owned" : "handed", isEmpty: false });
  tracker.touched.add(op);
  tracker.mayThrow(op, tracker.resource.starts?.isUndoneOnFailure ? state : started, send);
  // The result may be the object itself, or the way to stop it.
  const next = isDiscarded(op.node) ? started : started.doubted();
  for (const each of tracker.facts.write(next, op.to)) send(each);
}

function applyEffect(
  operand: Operand,
  effect: Effect,
  states: readonly State[],
  isThrow: boolean,
  unwinding: boolean,
): State[] {
  const next: State[] = [];
  for (const before of states) {
    for (const after of applyFates(operand, effect, before, isThrow, unwinding))
      next.push(applyOutputs(operand, effect, after, isThrow));
  }
  return distinct(next);
}

/** Any call may assign to a variable that some other routine assigns to. */
function forgetVolatile(tracker: Tracker, op: CallOp, state: State): State {
  if (state.status !== "dead") return state;
  const { graph } = tracker;
  const exposed = state.refs.filter(({ slot }) => graph.isVolatile(slot.variable));
  const isOwnCall = exposed.some(({ slot }) => op.receiver?.place === slot || op.callee === slot);
  if (exposed.length === 0 || isOwnCall) return state;
  return tracker.project.callees.of(op.node).standard === undefined
    ? state.without((ref) => exposed.includes(ref))
    : state;
}

function applyFates(
  operand: Operand,
  effect: Effect,
  state: State,
  isThrow: boolean,
  unwinding: boolean,
): State[] {
  const { tracker, op, part } = operand;

  const isChoice = isMixed(effect.normal) && !effect.exact;
  // Whoever awaits a routine awaits the promise that it returns.
  const isReturned =
    effect.normal === RELEASED &&
    tracker.options.purpose === "summary" &&
    isAsync(tracker.graph.routine) &&
    leavesByReturn(op.node);
  const isPending = effect.deferred === true && !op.awaited && !isReturned;
  // A clean-up that a handler calls is not blamed for a second failure.
  const isCleanUp = state.threw && part.capture !== undefined && effect.normal === RELEASED;
  const own = isThrow && effect.thrown !== 0 && !isChoice && !isCleanUp ? effect.thrown : effect.normal;
  // Nobody sees the promise of a callback reject, so what it leaves unreleased on the way is lost.
  const fates = isPending && effect.exact ? effect.normal | effect.thrown : own;
  if (fates === 0) return isThrow || isPending ? [state] : [];
  if (!canDispose(part) || state.status === "dead") return [state];

  // A function that is seen to keep the value, and not to throw, has it whatever happens.
  if (
    isThrow &&
    effect.thrown === 0 &&
    !op.awaited &&
    effect.outputs.some(({ kind, maybe }) => kind === "value" && !maybe) &&
    ts.isNewExpression(op.node)
  )
    return [state.handed()];
  if (fates & RELEASED) tracker.noteRelease(state, op, effect.verb);
  // A lock stays held when its guard moves into another.
  if (
    tracker.options.purpose === "locks" &&
    effect.verb === "moved" &&
    !isThrow &&
    tracker.project.resourceOfResult(op)
  ) {
    return [state.with({ refs: [valueIn(op.to)] })];
  }
  if (fates === RELEASED && !isPending && !part.maybe)
    return [
      tracker.kill(
        state,
        op,
        effect.verb ?? "released",
        unwinding,
        isThrow && op.awaited && effect.thrown === 0,
      ),
    ];
  if (fates === (RELEASED | LIVE) && effect.exact && !isPending && !part.maybe && tracker.resource.isHandle)
    return [tracker.kill(state, op, effect.verb ?? "released", unwinding), state];
  const taken = fates & (RELEASED | HANDED) ? [state.handed()] : [];
  if (isChoice && taken.length > 0) return taken;
  const kept =
    fates & DOUBT
      ? [state.doubted()]
      : fates & LIVE
        ? [isPending && effect.exact ? state.leaving(op, false) : state]
        : [];
  return [...taken, ...kept];
}

/** Whether what happens to a part can happen to the value. */
function canDispose({ kind, capture }: Part): boolean {
  const own = capture?.ref.kind ?? kind;
  return own === "value" || own === "releaser" || own === "settles" || (own === "closure" && !capture);
}

function applyOutputs(operand: Operand, effect: Effect, given: State, isThrow: boolean): State {
  const { tracker, op, slot, part } = operand;
  let state = effect.freesBorrows ? given.without(({ kind }) => kind === "borrow") : given;
  const held = part.capture?.ref.slot ?? slot.place.descend(part.keys);
  if (effect.overwrites && (part.capture ?? part.keys.length > 0) && held.key !== HELD)
    state = tracker.clear(state, held);
  if (effect.retakes && (state.status === "dead" || tracker.options.purpose === "summary")) {
    state = state.without((ref) => ref.slot === held);
    if (tracker.options.purpose === "summary" && tracker.origin.status === "owned")
      return state.with({ status: "owned" });
  }
  if (effect.invalidates && (part.capture?.ref ?? part).kind === "value") {
    tracker.invalidated = true;
    state = state.with({
      refs: state.refs.map((ref) => (ref.kind === "borrow" ? { ...ref, kind: "stale", by: op } : ref)),
    });
  }
  if (state.status === "dead" && given.death?.op === op) return state;

  let { outputs } = effect;
  if (effect.late && !op.awaited && !(effect.normal & RELEASED)) {
    const isOwnMethod = operand.index === THIS && part.keys.length === 0;
    outputs = outputs.concat(isOwnMethod ? [IN_PROMISE] : [IN_PROMISE, IN_TASK]);
  }
  if (!isThrow && lastsUntilCallback(operand, effect)) outputs = outputs.concat(IN_TASK);
  for (const output of outputs) {
    if (!isThrow || output.index !== RESULT) state = putOutput(operand, output, state);
  }
  return state;
}

/** Whether a call works on the value until it calls its completion callback. */
function lastsUntilCallback({ tracker, op, part }: Operand, effect: Effect): boolean {
  const isUsed =
    part.kind === "value" && part.keys.length === 0 && effect.touches && !(effect.normal & RELEASED);
  return (
    isUsed &&
    op.args.at(-1)?.variable.closure !== undefined &&
    !isLearnt(tracker.resource.evidence) &&
    completionOf(op, tracker.project.callees.of(op.node)) !== undefined
  );
}

function putOutput({ tracker, op, part }: Operand, output: Output, state: State): State {
  const kind: RefKind = output.kind === "value" && !output.direct ? part.kind : output.kind;
  const placed: Part = { keys: output.keys, kind, maybe: output.maybe ?? part.maybe, by: part.by };
  if (output.index === RESULT) {
    const next = tracker.put(state, op, op.to, op.awaited ? settled([placed]) : [placed]);
    // A wrapper that is itself a resource carries the duty from here on.
    const wrapper =
      kind === "value" && output.keys.length > 0 && op.to.variable.fresh
        ? tracker.project.resourceOfResult(op)
        : undefined;
    const isWrapped =
      wrapper && !(isLearnt(wrapper.evidence) && (wrapper.starts !== undefined || wrapper.leak !== "always"));
    return isWrapped ? next.handed() : next;
  }
  if (output.index === ELSEWHERE)
    return tracker.put(state, op, tracker.graph.elsewhere.slot, [{ ...placed, keys: [] }]);
  const target = (output.index === THIS ? op.receiver : op.args[output.index])?.place;
  if (!target) return kind === "value" || kind === "releaser" ? state.handed() : state;
  const [first, ...keys] = output.keys;
  return first === undefined ? state : tracker.put(state, op, target.child(first), [{ ...placed, keys }]);
}
