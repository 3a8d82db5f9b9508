// What passing a function does to a value that the function needs or releases. That depends on when it runs.
import ts from "typescript";
import { type Callee, calleeExpression, receiverExpression } from "../../frontend/calls/callees.js";
import { completionOf, isCollection, type Timing, timingOf } from "../../frontend/calls/timing.js";
import { THIS } from "../../frontend/contracts/contract.js";
import { CALL, isClosure, isDiscarded } from "../../frontend/syntax/nodes.js";
import { ANY_ELEMENT } from "../../ir/place.js";
import {
  CALLEE,
  DOUBT,
  type Effect,
  ELSEWHERE,
  HANDED,
  kills,
  LIVE,
  MAY_RELEASE,
  MAY_TAKE,
  mayDispose,
  type Output,
  RELEASED,
  RESULT,
  TAKES,
  USES,
} from "../../specs/effect.js";
import { inputOf, type Operand, summaryEffect } from "./operands.js";

/** Whether the operand is a function that has to do with the value, or is the value and releases when called. */
export function isCallback({ tracker, part, index }: Operand): boolean {
  if (part.keys.length > 0) return false;
  const isFunction = part.kind === "releaser" || part.kind === "closure";
  return isFunction || (index !== THIS && part.kind === "value" && tracker.resource.release.includes(CALL));
}

/** What one call of the callback does. */
function effectOfRunning({ part }: Operand): Effect {
  if (part.capture) return part.capture.effect;
  return part.kind === "value" ? kills("released") : part.kind === "releaser" ? MAY_RELEASE : USES;
}

export function callbackEffect(operand: Operand, callee: Callee): Effect {
  const { op, index, part } = operand;
  const run = effectOfRunning(operand);
  if (index === CALLEE) return effectOfCalling(operand, run);
  if (index === THIS) return part.kind === "closure" ? USES : TAKES;
  const timing =
    timingOf(op, callee, index) ?? (completionOf(op, callee) === index ? "once-later" : undefined);
  if (timing === undefined) return passedOn(operand, callee, run);

  // What the callback returns or stores may be the way in which the value is released.
  const fates = (bits: number): number =>
    run.outputs.length > 0 && bits & LIVE ? (bits & ~LIVE) | DOUBT : bits;
  const once: Effect = {
    ...run,
    normal: fates(run.normal),
    thrown: fates(run.thrown),
    outputs: [],
    late: false,
  };
  if (timing === "executor") {
    const late = !mayDispose(run) && (run.outputs.some((output) => output.index !== RESULT) || run.late);
    return { ...once, normal: once.normal | once.thrown, thrown: 0, exact: true, late };
  }
  return mayDispose(run)
    ? effectOfReleasing(operand, callee, timing, once)
    : effectOfNeeding(operand, callee, timing, run, once);
}

function effectOfCalling({ op, part }: Operand, run: Effect): Effect {
  const outputs = run.outputs
    .filter(({ index }) => index === RESULT || index === ELSEWHERE)
    .map((output) => ({
      ...output,
      kind: output.kind === "value" ? (part.capture?.ref ?? part).kind : output.kind,
      direct: true,
    }));
  // Nobody sees a task fail that is started and left.
  const isDetached =
    run.deferred === true && !op.awaited && isDiscarded(op.node) && isClosure(calleeExpression(op.node));
  return { ...run, outputs, exact: isDetached && (run.normal & RELEASED) !== 0 };
}

/** The callback only uses the value. */
function effectOfNeeding(
  operand: Operand,
  callee: Callee,
  timing: Timing,
  run: Effect,
  once: Effect,
): Effect {
  if (timing === "each") {
    const task: Output =
      callee.name === "forEach"
        ? { index: ELSEWHERE, keys: [], kind: "promise" }
        : { index: RESULT, keys: [ANY_ELEMENT], kind: "promise" };
    return { ...USES, overwrites: run.overwrites, outputs: run.late ? [task] : [] };
  }
  if (timing === "once-later" || timing === "often-later") {
    const outputs: Output[] = outlastsScope(operand) ? [{ index: ELSEWHERE, keys: [], kind: "closure" }] : [];
    return { ...(timing === "once-later" ? USES : MAY_TAKE), outputs };
  }
  return { ...once, normal: once.normal || LIVE, late: operand.tracker.project.returnsPromise(callee) };
}

/** The callback may release the value. `once` is what one run of it does. */
function effectOfReleasing(operand: Operand, callee: Callee, timing: Timing, once: Effect): Effect {
  const { tracker, op, state } = operand;
  const releases = (once.normal & RELEASED) !== 0;
  const later: Effect = { ...once, deferred: true, exact: releases };
  // A release on one outcome of a promise waits for a handler of the other.
  const half: Effect = { ...USES, outputs: [{ index: RESULT, keys: [], kind: "settles" }] };
  const isOtherHalf = state.refs.some(({ slot, kind }) => kind === "settles" && slot === op.receiver);
  switch (timing) {
    case "now":
      return {
        ...once,
        deferred: once.deferred === true || tracker.project.returnsPromise(callee),
        exact: releases && once.deferred,
      };
    case "once-later":
      return releases ? later : TAKES;
    case "settled":
      return later;
    case "fulfilled":
      if (isOtherHalf || op.args.length > 1) return MAY_RELEASE;
      if (once.normal & (LIVE | DOUBT) || !receiverMayReject(operand)) return later;
      tracker.isEnded ||= once.verb === "ended";
      return op.awaited ? { ...once, thrown: LIVE } : half;
    case "rejected":
      if (isOtherHalf || once.normal & (DOUBT | HANDED)) return MAY_RELEASE;
      return op.awaited ? { ...USES, thrown: HANDED } : half;
    default:
      return { ...TAKES, overwrites: once.overwrites };
  }
}

function receiverMayReject({ tracker, op }: Operand): boolean {
  const promise = receiverExpression(op.node);
  return !promise || tracker.project.throwing.mayReject(promise);
}

/** A timer whose id is kept may be cleared, and a listener on a local object ends with that object. */
function outlastsScope({ op, tracker }: Operand): boolean {
  if (
    !isDiscarded(op.node) &&
    !(tracker.project.resultType(op).flags & (ts.TypeFlags.Void | ts.TypeFlags.Never))
  )
    return false;
  const receiver = op.receiver?.place;
  return !receiver || receiver.variable.kind === "parameter" || tracker.graph.outlives(receiver);
}

/** The callback goes to a function whose contract does not say when it runs. */
function passedOn(operand: Operand, callee: Callee, run: Effect): Effect {
  const { tracker, op, index, part } = operand;
  const isValue = part.kind === "value";
  const { contract } = callee;
  if (contract.names("keeps", index, op.args.length) || contract.names("consumes", index, op.args.length))
    return TAKES;
  if (isCollection(callee)) return { ...USES, outputs: [{ index: THIS, keys: ["*"], kind: "value" }] };
  const input = inputOf(operand, callee);
  const isTaken = !isValue && ((run.normal | run.thrown) & (RELEASED | HANDED)) !== 0;
  if (!input) return isTaken ? TAKES : contract.complete && (isValue || !mayDispose(run)) ? USES : MAY_TAKE;
  const summary = summaryEffect(operand, input);
  if (isValue) return summary;
  // To the summary, calling the callback is releasing it.
  const isCalled = ((summary.normal | summary.thrown) & RELEASED) !== 0;
  if (tracker.resource.isHandle && summary.normal === RELEASED && run.normal === RELEASED)
    return {
      ...run,
      thrown: RELEASED | HANDED,
      outputs: [],
      deferred: summary.deferred === true || run.deferred,
    };
  if (mayDispose(run)) return isCalled || mayDispose(summary) ? MAY_RELEASE : summary;
  const normal = summary.normal & (DOUBT | HANDED) ? DOUBT : LIVE;
  const late =
    isCalled && (summary.late === true || run.late === true) && tracker.project.returnsPromise(callee);
  return {
    ...USES,
    normal,
    late,
    overwrites: run.overwrites,
    outputs: summary.outputs.filter(({ index: at }) => at === RESULT),
  };
}
