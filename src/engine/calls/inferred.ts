// What a callee with no contract does with an operand: by its body, or else by what is safe to assume.
import ts from "typescript";
import type { Callee } from "../../frontend/calls/callees.js";
import { isCollection } from "../../frontend/calls/timing.js";
import { THIS } from "../../frontend/contracts/contract.js";
import { packageOf } from "../../frontend/contracts/model-index.js";
import {
  declaredName,
  isAmbient,
  isDiscarded,
  isUsingDeclaration,
  receiverOf,
} from "../../frontend/syntax/nodes.js";
import { AWAITED } from "../../ir/slots.js";
import {
  DOUBT,
  type Effect,
  HANDED,
  IGNORES,
  LIVE,
  MAY_RELEASE,
  MAY_TAKE,
  RELEASED,
  RESULT,
  TAKES,
  USES,
} from "../../specs/effect.js";
import { isLearnt } from "../../specs/evidence.js";
import { guesses } from "../../specs/guesses/index.js";
import { isInert } from "../members.js";
import { hasDefiniteType, inputOf, inputsOf, type Operand, summaryEffect } from "./operands.js";

export function inferredEffect(operand: Operand, callee: Callee): Effect {
  const { tracker, op, index, part, slot } = operand;
  const { project } = tracker;
  if (index === THIS && part.keys.length === 0) return ownMethodEffect(operand, callee);
  const input = inputOf(operand, callee);
  // A type guard is asked because the value may be absent, and its answer for the value is not known.
  const guarding =
    index !== THIS && part.keys.length === 0 ? callee.overloads.ask(typeGuardEffect) : undefined;
  if (guarding) return guarding;
  if (input) {
    const effect = summaryEffect(operand, input);
    return effect.normal === LIVE && index !== THIS && project.isOverridden(input.routine)
      ? { ...effect, normal: DOUBT }
      : effect;
  }
  // An arrow function in an object literal cannot see the object.
  if (
    index === THIS &&
    slot.variable.kind !== "this" &&
    callee.body &&
    ts.isPropertyAssignment(callee.body.parent)
  )
    return IGNORES;
  const shared = sharedEffect(operand, callee);
  if (shared) return shared;
  if (callee.standard !== undefined && keepsForLater(operand, callee))
    return { ...MAY_TAKE, outputs: [{ index: RESULT, keys: [], kind: "closure" }] };
  // A method of a library's base class does not know the fields of the class that extends it.
  if (
    index === THIS &&
    slot.variable.kind === "this" &&
    callee.overloads.declaration &&
    isAmbient(callee.overloads.declaration)
  )
    return IGNORES;
  if (isLent(operand, callee)) return { ...USES, late: mayGivePromise(operand) };
  const late = part.kind !== "promise" && project.returnsPromise(callee);
  const isBorrowed =
    callee.standard !== undefined &&
    index !== THIS &&
    part.keys.length === 0 &&
    hasDefiniteType(operand, callee);
  return isBorrowed
    ? { ...USES, late }
    : { ...MAY_TAKE, late: late && op.node.kind !== ts.SyntaxKind.NewExpression, overwrites: true };
}

/** A callback that is declared to give `T | Promise<T>` is there to be async at times. */
function mayGivePromise({ tracker: { project }, op }: Operand): boolean {
  const { all } = project.callees.of(op.node).overloads;
  return all.some((signature) => project.mayBeThenable(signature.getReturnType()));
}

/**
 * `withClient(use)` lends its callback the client. So does a function that waits for unknown code, if the program is in
 * the habit of releasing the value afterwards.
 */
function isLent({ tracker: { graph, resource }, op }: Operand, { name }: Callee): boolean {
  const isCallback = op.callee?.variable.kind === "parameter";
  if (isCallback && guesses("lender-name", declaredName(graph.routine))) return true;
  return op.awaited && resource.evidence.kind === "habit" && !guesses("keeping-name", name);
}

/** What every implementation of an interface's method does, if they agree. */
function sharedEffect(operand: Operand, callee: Callee): Effect | undefined {
  const effects = inputsOf(operand, callee).map((input) => summaryEffect(operand, input));
  const [first] = effects;
  if (!first || effects.some(({ normal, outputs }) => normal !== first.normal || outputs.length > 0))
    return undefined;
  const agrees = effects.every(({ thrown }) => thrown === first.thrown);
  return {
    ...first,
    touches: true,
    thrown: agrees ? first.thrown : HANDED,
    late: effects.every(({ late }) => late),
    overwrites: effects.some(({ overwrites }) => overwrites),
  };
}

const ASSERTS: Effect = { ...USES, thrown: HANDED };

function typeGuardEffect(declaration?: ts.SignatureDeclaration): Effect | undefined {
  const type = declaration?.type;
  if (!type || !ts.isTypePredicateNode(type)) return undefined;
  return type.assertsModifier ? ASSERTS : MAY_TAKE;
}

/** `f.bind(value)`, and the callbacks in `new ReadableStream({ pull })`. */
function keepsForLater({ op, index, part }: Operand, { name }: Callee): boolean {
  if (name === "bind") return index !== THIS && part.keys.length === 0;
  return (
    ts.isNewExpression(op.node) &&
    part.kind === "closure" &&
    part.keys.length === 1 &&
    part.keys[0] !== "start"
  );
}

/** A method borrows its receiver, unless it is seen to release it. */
function ownMethodEffect(operand: Operand, callee: Callee): Effect {
  const { tracker, op, part } = operand;
  const { project, resource } = tracker;
  // Of a type that says no more than that it is disposable, any method may be the release.
  const isUnknown = !resource.declared && !callee.body && resource !== project.plain;
  const isEnding =
    resource.settle.includes(callee.name) ||
    (guesses("promisified-name", callee.name) &&
      resource.release.some((key) => `${key}Async` === callee.name)) ||
    (isLearnt(resource.evidence) && !callee.body && guesses("ending-name", callee.name));
  if (part.kind === "value" && (isEnding || (isUnknown && isCleanUp(operand)))) return MAY_RELEASE;
  // By convention, `move()` passes the duty on to its result.
  if (guesses("move-name", callee.name) && op.args.length === 0 && project.resourceOfResult(op)) return TAKES;
  const input =
    part.kind === "value" && isWorthSummary(operand, callee) ? inputOf(operand, callee) : undefined;
  const summary = input && project.effects.of(input);
  if (summary && summary.normal & RELEASED) return { ...summary, outputs: [] };
  // A resource that comes back, and is not a new one, may be the receiver. So may a view such as `client.db()`.
  const isFluent =
    part.kind === "value" &&
    !isDiscarded(op.node) &&
    (project.declaredResources(op.node).some(Boolean) || (isUnknown && givesInstance(operand, callee))) &&
    project.acquisitions.by(op).every(({ doubt }) => doubt);
  const maybe =
    isFluent && callee.overloads.ask((declaration) => declaration?.type?.kind === ts.SyntaxKind.ThisType)
      ? undefined
      : true;
  // A promise that comes out of a collection was made before.
  const late =
    part.kind !== "promise" &&
    !isCollection(callee) &&
    project.returnsPromise(callee) &&
    !isInert(tracker, project.callees.receiverTypeOf(callee), op.name);
  const givesItselfAway =
    summary &&
    (summary.normal & HANDED ||
      summary.outputs.some(({ index, kind }) => kind === "value" && index !== THIS && index !== RESULT));
  return {
    ...(givesItselfAway ? MAY_TAKE : USES),
    late,
    invalidates: summary?.invalidates,
    outputs: isFluent
      ? [{ index: RESULT, keys: project.returnsPromise(callee) ? [AWAITED] : [], kind: "value", maybe }]
      : [],
  };
}

/** A call in a `finally` block, or one whose result a release method takes with `using`, as a token of its closing. */
function isCleanUp({ op, tracker: { graph } }: Operand): boolean {
  if (op.context.finalizing) return true;
  const name = declaredName(graph.routine) ?? "";
  return isUsingDeclaration(receiverOf(op.node)) && (name.startsWith("[") || guesses("ending-name", name));
}

/** A method that releases nothing can at most give its receiver away, which matters only to a duty to release it. */
function isWorthSummary({ tracker, op }: Operand, { body }: Callee): boolean {
  const { project, resource, options } = tracker;
  if (resource.leak === "always") return !options.assumesTheWorst || project.names.mayKill(op.name);
  return project.kills.mayKillInputs(body);
}

/** Whether a method gives, at once, an instance of a class that is declared beside it. */
function givesInstance({ tracker: { project }, op }: Operand, callee: Callee): boolean {
  const declaration = project.returnsPromise(callee)
    ? undefined
    : project.declaredResults(op)[0]?.getSymbol()?.valueDeclaration;
  const file = declaration && ts.isClassLike(declaration) ? declaration.getSourceFile() : undefined;
  return (
    file !== undefined &&
    file.isDeclarationFile &&
    packageOf(file) === packageOf(callee.overloads.declaration?.getSourceFile() ?? file)
  );
}
