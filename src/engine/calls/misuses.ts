// What goes wrong, if anything, when a call is given a dead value or a stale borrow.
import ts from "typescript";
import { type Callee, calleeExpression } from "../../frontend/calls/callees.js";
import { THIS } from "../../frontend/contracts/contract.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { CALL, hasBody } from "../../frontend/syntax/nodes.js";
import { HELD, KEPT } from "../../ir/slots.js";
import { CALLEE, type Misuse, RELEASED } from "../../specs/effect.js";
import type { MemberModel } from "../../specs/model.js";
import { mayNeed } from "../../specs/resource.js";
import { isDeclaredInert, isInert } from "../members.js";
import type { BadUse } from "../origin.js";
import { isUnusable } from "../state.js";
import { isIdentityOnly } from "./built-ins.js";
import { isAddress } from "./handles.js";
import {
  hasDefiniteType,
  inputOf,
  inputsOf,
  isRelease,
  names,
  type Operand,
  parameterOf,
  verbOf,
} from "./operands.js";

type Verdict = Misuse["kind"] | undefined;

/** The first operand that the call must not be given. */
export function misuseAmong(operands: readonly Operand[]): BadUse | undefined {
  for (const operand of operands) {
    const kind = misuseOf(operand);
    if (kind)
      return { kind, op: operand.op, operand: operand.slot, part: operand.part, state: operand.state };
  }
  const [, twice] = operands.length > 1 ? operands.filter(isConsumed) : [];
  if (!twice) return undefined;
  const { op, slot, part, state } = twice;
  return { kind: "use", op, operand: slot, part, state: state.with({ death: { op, verb: "consumed" } }) };
}

function isConsumed(operand: Operand): boolean {
  const { tracker, op, part } = operand;
  const isIt = part.kind === "value" && part.keys.length === 0 && !part.maybe;
  return isIt && names(operand, tracker.project.callees.of(op.node), "consumes");
}

function misuseOf(operand: Operand): Verdict {
  const { tracker, op, index, part, state } = operand;
  const { project, resource } = tracker;
  if (!isUnusable(state, part.capture?.ref ?? part) || part.keys.at(-1) === KEPT) return undefined;
  if (part.capture) {
    const misuse = part.capture.input && project.effects.misuse(part.capture.input);
    return misuse?.sure ? misuse.kind : undefined;
  }
  const isWhole = part.keys.length === 0;
  if (isWhole && isRelease(operand)) {
    // A guard does not know that its lock was unlocked by another way.
    const isHarmful =
      resource.harmful.includes(index === CALLEE ? CALL : (op.name ?? "")) ||
      firstRelease(operand).releases !== undefined;
    return isHarmful && !firstRelease(operand).final ? "second-release" : undefined;
  }
  const callee = project.callees.of(op.node);
  if (resource.needs) {
    if (!isWhole || index !== THIS) return misuseInBodies(operand, callee);
    return mayNeed(resource, op.name) ? "use" : undefined;
  }
  if (isWhole && isAddress(project, operand.slot, part.kind))
    return index === THIS ? undefined : misuseOfAddress(operand, callee);
  if (part.kind !== "value") {
    const owner = index === THIS ? project.callees.receiverTypeOf(callee) : undefined;
    return isWhole && !(owner && isDeclaredInert(project, owner, callee.name)) ? "use" : undefined;
  }
  const { idempotent, inert, invokes } = callee.contract.model;
  if (part.keys.at(-1) === HELD) {
    const unlocks = names(operand, callee, "releases", part.keys.slice(0, -1));
    // An acquisition with arguments may take several permits.
    const hasOneGuard =
      resource.release.length > 0 &&
      tracker.origin.op?.kind === "call" &&
      tracker.origin.op.args.length === 0;
    return unlocks && (resource.harmful.length > 0 || hasOneGuard) && !idempotent
      ? "second-release"
      : undefined;
  }
  if (names(operand, callee, "transfers")) return "use";
  if (names(operand, callee, "consumes")) {
    if (idempotent ?? firstRelease(operand).final) return undefined;
    return verbOf(operand, callee) === "released" ? "second-release" : "use";
  }
  if (invokes !== undefined)
    return isWhole && index >= 0 && breaksMethod(operand, invokes) ? "use" : undefined;
  if (inert === true || names(operand, callee, "ends") || isIdentityOnly(callee)) return undefined;
  if (isWhole && index === CALLEE) return "use";
  return isWhole && index === THIS ? misuseOfReceiver(operand, callee) : misuseOfArgument(operand, callee);
}

/** What is said of the call that released the value. */
function firstRelease({ tracker, state: { death } }: Operand): MemberModel {
  return death?.op.kind === "call" ? tracker.project.callees.of(death.op.node).contract.model : {};
}

/** A stale address may still be logged, or be a key. It must not go where a number is asked for. */
function misuseOfAddress(operand: Operand, callee: Callee): Verdict {
  const input = inputOf(operand, callee);
  if (input) return operand.tracker.project.effects.misuse(input)?.kind;
  return hasDefiniteType(operand, callee) ? "use" : undefined;
}

/** Whether a dead argument has lost its bytes, or has a method of this name that is native code. */
function breaksMethod({ tracker: { project, resource }, op, index, state }: Operand, key: string): boolean {
  const argument = argumentsOf(op.node)[index];
  const type = argument && project.types.of(argument);
  if (!type || !project.isObject(type)) return false;
  if (state.death?.verb === "transferred") return type.getNumberIndexType() !== undefined;
  const [method] = project.lineages.membersOf(type, key);
  return (
    resource.declared && method !== undefined && !hasBody(method) && !isDeclaredInert(project, type, key)
  );
}

function misuseOfReceiver(operand: Operand, callee: Callee): Verdict {
  const { tracker, op } = operand;
  if (isInert(tracker, tracker.project.callees.receiverTypeOf(callee), op.name)) return undefined;
  // A method that only releases, such as `close()` beside `dispose()`, is as harmless as what it calls.
  const { effects } = tracker.project;
  const input = callee.contract.complete ? undefined : inputOf(operand, callee);
  if (!input || !(effects.of(input).normal & RELEASED)) return "use";
  return effects.misuse(input)?.kind === "second-release" ? "second-release" : undefined;
}

/** What goes wrong in every body that a call may reach. */
function misuseInBodies(operand: Operand, callee: Callee): Verdict {
  const { tracker, part } = operand;
  const misuses = inputsOf(operand, callee).map((input) => tracker.project.effects.misuse(input));
  const holds = misuses.every((misuse) => misuse && (part.keys.length === 0 || misuse.sure));
  return holds ? misuses[0]?.kind : undefined;
}

function misuseOfArgument(operand: Operand, callee: Callee): Verdict {
  const { op, part } = operand;
  const isWhole = part.keys.length === 0;
  const isDescribed =
    callee.contract.complete || names(operand, callee, "aliases") || names(operand, callee, "waits");
  if (isDescribed) return isWhole || names(operand, callee, "uses") ? "use" : undefined;
  if (!isWhole || inputsOf(operand, callee).length > 0) return misuseInBodies(operand, callee);
  // Loggers, emitters and assertions take anything, and only look at it.
  const takesOneValue = (declaration?: ts.SignatureDeclaration): boolean => {
    const parameter = parameterOf(operand, declaration);
    return parameter !== undefined && !parameter.dotDotDotToken && !declaration?.typeParameters;
  };
  const isPlainFunction = ts.isIdentifier(calleeExpression(op.node)) && callee.standard === undefined;
  return hasDefiniteType(operand, callee) || (isPlainFunction && callee.overloads.ask(takesOneValue))
    ? "use"
    : undefined;
}
