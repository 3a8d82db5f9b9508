// How values travel through the language's own promises and collections.
import type { Callee } from "../../frontend/calls/callees.js";
import { isCollection, isPromiseMethod } from "../../frontend/calls/timing.js";
import { THIS } from "../../frontend/contracts/contract.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { literalOf } from "../../frontend/syntax/conditions.js";
import { parametersOf } from "../../frontend/syntax/nodes.js";
import { ANY_ELEMENT, isElement } from "../../ir/place.js";
import { AWAITED } from "../../ir/slots.js";
import {
  type Effect,
  ELSEWHERE,
  HANDED,
  IGNORES,
  LIVE,
  MAY_TAKE,
  mayDispose,
  RELEASED,
  RESULT,
  TAKES,
  USES,
} from "../../specs/effect.js";
import type { Operand } from "./operands.js";

const ADDS: readonly string[] = ["push", "unshift", "add"];
const COMPARES: readonly string[] = ["has", "includes", "indexOf", "lastIndexOf", "delete", "get"];
const VISITS: readonly string[] = ["forEach", "map", "some", "every"];
const KEEPS_ELEMENTS: readonly string[] = ["reverse", "toReversed", "slice", "values"];

/** Whether a call only files its argument or looks it up, which is harmless on a dead value. */
export function isIdentityOnly(callee: Callee): boolean {
  return (
    isCollection(callee) &&
    [...ADDS, ...COMPARES, "set"].includes(callee.name) &&
    !/\dArray$|Clamped/.test(callee.standard ?? "")
  );
}

export function builtInEffect(operand: Operand, callee: Callee): Effect | undefined {
  if (isPromiseMethod(callee)) return operand.index === THIS ? chainEffect(operand, callee) : undefined;
  if (callee.standard === "PromiseConstructor") return combinatorEffect(operand, callee);
  const isTyped = /\dArray$|Clamped/.test(callee.standard ?? "");
  return isCollection(callee) && !isTyped ? collectionEffect(operand, callee) : undefined;
}

function movesTo(index: number, keys: readonly string[]): Effect {
  return { ...USES, outputs: [{ index, keys, kind: "value" }] };
}

/** What the callback of a call does with its first parameter, which holds the value at `keys`. */
function effectOfCallback({ tracker, op, part }: Operand, keys: readonly string[]): Effect | undefined {
  const [callback] = argumentsOf(op.node);
  const routine = callback && tracker.project.callees.functionOf(callback);
  if (!routine) return undefined;
  const [root] = parametersOf(routine);
  return root
    ? tracker.project.effects.of({ routine, root, keys, resource: tracker.resourceOf(part.kind) })
    : IGNORES;
}

function chainEffect(operand: Operand, { name }: Callee): Effect {
  const { op, part } = operand;
  const [callback] = argumentsOf(op.node);
  const passes =
    name !== "then" || !callback || literalOf(callback) !== undefined || part.keys[0] !== AWAITED;
  if (passes) {
    const isSettled = part.kind === "settles" && op.awaited;
    // If the promise of the value rejects, there is no value.
    return {
      ...movesTo(RESULT, part.keys),
      normal: isSettled ? HANDED : LIVE,
      thrown: part.keys.length > 0 ? HANDED : LIVE,
    };
  }
  const effect = effectOfCallback(operand, part.keys.slice(1));
  if (!effect) return TAKES;
  const outputs = effect.outputs.flatMap((output) => {
    if (output.index !== RESULT) return { ...output, index: ELSEWHERE };
    return output.keys[0] === AWAITED || output.kind === "promise"
      ? output
      : { ...output, keys: [AWAITED, ...output.keys] };
  });
  return { ...effect, outputs, thrown: effect.thrown || HANDED, late: false, deferred: true, exact: true };
}

function combinatorEffect({ part }: Operand, { name }: Callee): Effect {
  const [first, ...inner] = part.keys;
  if (part.kind === "promise") return movesTo(RESULT, []);
  if (name === "resolve") return movesTo(RESULT, first === AWAITED ? part.keys : [AWAITED, ...part.keys]);
  if (name !== "all" || first === undefined || part.kind === "settles") return TAKES;
  // When one of them rejects, what the others give cannot be reached, which is no fault of this routine.
  const isAwaited = inner[0] === AWAITED;
  return {
    ...movesTo(RESULT, [AWAITED, first, ...inner.slice(Number(isAwaited))]),
    thrown: isAwaited ? HANDED : LIVE,
  };
}

function collectionEffect(operand: Operand, { name, standard }: Callee): Effect | undefined {
  const { index, part } = operand;
  if (index !== THIS) {
    if (standard === "SetConstructor" && isElement(part.keys[0]))
      return movesTo(RESULT, [ANY_ELEMENT, ...part.keys.slice(1)]);
    if (ADDS.includes(name))
      return standard === "WeakSet" ? USES : movesTo(THIS, [ANY_ELEMENT, ...part.keys]);
    if (name === "set")
      return standard === "WeakMap"
        ? index === 0
          ? USES
          : TAKES
        : movesTo(THIS, [ANY_ELEMENT, String(index), ...part.keys]);
    return COMPARES.includes(name) ? IGNORES : MAY_TAKE;
  }
  const [first, ...keys] = part.keys;
  if (!isElement(first)) return undefined;
  if (ADDS.includes(name) || ["set", "has", "includes", "indexOf", "join"].includes(name)) return IGNORES;
  const isMap = standard?.endsWith("Map") ?? false;
  if (KEEPS_ELEMENTS.includes(name) && operand.op.args.length === 0) {
    return isMap && keys[0] !== "1" ? IGNORES : movesTo(RESULT, [ANY_ELEMENT, ...keys.slice(Number(isMap))]);
  }
  const effect = VISITS.includes(name) && !isMap ? effectOfCallback(operand, keys) : undefined;
  if (effect && !mayDispose(effect) && effect.outputs.length === 0) return USES;
  if (effect?.normal === RELEASED && name === "forEach")
    return { ...effect, thrown: 0, outputs: [], late: false };
  return { ...TAKES, overwrites: true };
}
