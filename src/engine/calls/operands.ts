// The parts of the followed value that a call is given, and what the callee declares about each.
import ts from "typescript";
import type { Callee } from "../../frontend/calls/callees.js";
import { type SubjectField, THIS } from "../../frontend/contracts/contract.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { literalOf } from "../../frontend/syntax/conditions.js";
import { CALL, parametersOf } from "../../frontend/syntax/nodes.js";
import type { ExpressionTypes } from "../../frontend/types/expression-types.js";
import type { CallOp } from "../../ir/graph.js";
import { KEPT, type Slot } from "../../ir/slots.js";
import { CALLEE, type Effect, RESULT, type Verb } from "../../specs/effect.js";
import { guesses } from "../../specs/guesses/index.js";
import type { Input } from "../knowledge.js";
import type { Part } from "../origin.js";
import type { State } from "../state.js";
import type { Tracker } from "../tracker.js";

/** A part of the followed value, in one operand of one call. */
export interface Operand {
  readonly tracker: Tracker;
  readonly op: CallOp;
  /** An argument's position, `THIS` or `CALLEE`. */
  readonly index: number;
  readonly slot: Slot;
  readonly part: Part;
  readonly state: State;
}

export function operandsOf(tracker: Tracker, op: CallOp, state: State): Operand[] {
  const operands: Operand[] = [];
  if (state.refs.length === 0) return operands;
  const add = (slot: Slot | undefined, index: number): void => {
    if (!slot) return;
    for (const part of tracker.partsOf(state, slot)) {
      // `this.unlock()` calls what is in `this.unlock`.
      const isCalled = index === THIS && part.keys.length === 1 && part.keys[0] === op.name;
      operands.push({
        tracker,
        op,
        slot,
        state,
        index: isCalled ? CALLEE : index,
        part: isCalled ? { ...part, keys: [] } : part,
      });
    }
  };
  add(op.receiver, THIS);
  add(op.callee, CALLEE);
  op.args.forEach(add);
  return operands;
}

/** Whether the call is one of the resource's release methods, on the value or on a store that keeps it. */
export function isRelease({ tracker, op, index, part }: Operand): boolean {
  if (part.kind !== "value") return false;
  if (part.keys.length === 0) {
    if (index >= 0) return tracker.resource.freedBy?.includes(op.name ?? "") ?? false;
    return (
      (index === CALLEE || index === THIS) &&
      tracker.resource.release.includes(index === CALLEE ? CALL : (op.name ?? ""))
    );
  }
  if (index !== THIS || part.keys.length > 1 || part.keys[0] !== KEPT) return false;
  const { project } = tracker;
  return project.releasedBy(project.callees.of(op.node)) !== undefined;
}

export function names(
  { op, index, part }: Operand,
  { contract }: Callee,
  field: SubjectField,
  keys = part.keys,
): boolean {
  return contract.model[field] !== undefined && contract.names(field, index, op.args.length, keys);
}

export function verbOf({ index, tracker, op }: Operand, callee: Callee): Verb {
  if (guesses("releasing-verb", callee.name)) return "released";
  return index === THIS || tracker.project.resourceOfResult(op) ? "moved" : "consumed";
}

/** What to ask a summary about an operand, if the callee has a body. */
export function inputOf({ tracker, op, index, part }: Operand, { body }: Callee): Input | undefined {
  if (!body) return undefined;
  const resource = tracker.resourceOf(part.kind);
  const args = argumentsOf(op.node);
  if (index === THIS)
    return ts.isArrowFunction(body) && !ts.isPropertyDeclaration(body.parent)
      ? undefined
      : { routine: body, root: "this", keys: part.keys, resource };
  if (args.slice(0, index + 1).some(ts.isSpreadElement)) return undefined;
  const parameters = parametersOf(body);
  const rest = parameters.findIndex(({ dotDotDotToken }) => dotDotDotToken);
  const isRest = rest >= 0 && index >= rest;
  const root = parameters[isRest ? rest : index];
  if (!root) return undefined;
  const constants = args.some(ts.isSpreadElement)
    ? undefined
    : parameters.map((_, at) => (args[at] ? literalOf(args[at]) : { value: undefined }));
  return {
    routine: body,
    root,
    keys: isRest ? [String(index - rest), ...part.keys] : part.keys,
    resource,
    constants,
  };
}

/** With more implementations than this, a method is unknown code. */
const MAX_TARGETS = 12;

/** The same for every body that the call may reach. There are none if it may reach unknown code. */
export function inputsOf(operand: Operand, callee: Callee): Input[] {
  const { bodies, isOpen } = operand.tracker.project.callees.targetsOf(operand.op.node);
  if (isOpen || bodies.length > MAX_TARGETS) return [];
  const inputs = bodies.map((body) => inputOf(operand, { ...callee, body }));
  return inputs.every((input) => input !== undefined) ? inputs : [];
}

/** A constructor's `this` is the caller's result. */
export function summaryEffect(operand: Operand, input: Input): Effect {
  const effect = operand.tracker.project.effects.of(input);
  if (!ts.isNewExpression(operand.op.node)) return effect;
  return {
    ...effect,
    outputs: effect.outputs.map((output) => (output.index === THIS ? { ...output, index: RESULT } : output)),
  };
}

export function parameterOf(
  { index }: Operand,
  declaration: ts.SignatureDeclaration | undefined,
): ts.ParameterDeclaration | undefined {
  const parameters = declaration ? parametersOf(declaration) : [];
  return parameters[index] ?? parameters.find(({ dotDotDotToken }) => dotDotDotToken);
}

/** Whether a parameter asks for a particular type, where a container or a logger would take anything. */
export function hasDefiniteType(operand: Operand, callee: Callee): boolean {
  return callee.overloads.ask((declaration) =>
    isDefinite(operand.tracker.project.types, parameterOf(operand, declaration)),
  );
}

function isDefinite(types: ExpressionTypes, parameter: ts.ParameterDeclaration | undefined): boolean {
  if (!parameter) return false;
  const declared = types.exactly(parameter);
  const type = (parameter.dotDotDotToken && declared.getNumberIndexType()) ?? declared;
  const vague =
    ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Instantiable | ts.TypeFlags.NonPrimitive;
  return (type.isUnion() ? type.types : [type]).every(({ flags }) => (flags & vague) === 0);
}
