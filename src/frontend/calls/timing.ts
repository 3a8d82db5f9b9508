// When a callee runs the functions that it is given.
import ts from "typescript";
import type { CallOp } from "../../ir/graph.js";
import { guesses } from "../../specs/guesses/index.js";
import { argumentsOf } from "../lower/accesses.js";
import { CHAINS } from "../outline/keys.js";
import { parametersOf, spellingOf } from "../syntax/nodes.js";
import type { Callee } from "./callees.js";

export type Timing =
  /** Once, and it is over when the call is. */
  | "now"
  /** At once, as the executor of a promise, which settles when what it started is done. */
  | "executor"
  /** During the call, any number of times, and nothing waits for what it returns. */
  | "each"
  | "once-later"
  | "often-later"
  | "fulfilled"
  | "rejected"
  | "settled";

const COLLECTION = /Array$|^(?:Readonly|Weak)?(?:Set|Map)$|^(?:Array|Set)Constructor$/;

export function isCollection({ standard }: Callee): boolean {
  return standard !== undefined && COLLECTION.test(standard);
}

export function isPromiseMethod({ standard, name }: Callee): boolean {
  return (standard === "Promise" || standard === "PromiseLike") && CHAINS.includes(name);
}

/** When the callback at `index` runs, by a contract or by the language. */
export function timingOf(op: CallOp, callee: Callee, index: number): Timing | undefined {
  const says = (field: "calls" | "lends" | "defers" | "repeats"): boolean =>
    callee.contract.names(field, index, op.args.length);
  if (says("repeats")) return "often-later";
  if (says("calls") || says("lends")) return "now";
  if (says("defers")) return "once-later";
  if (isPromiseMethod(callee))
    return callee.name === "finally"
      ? "settled"
      : callee.name === "then" && index === 0
        ? "fulfilled"
        : "rejected";
  if (callee.standard === "PromiseConstructor" && ts.isNewExpression(op.node)) return "executor";
  return isCollection(callee) && !["push", "unshift", "add", "set", "splice", "concat"].includes(callee.name)
    ? "each"
    : undefined;
}

/** The position of a call's completion callback. By Node's convention, that comes last and takes an error first. */
export function completionOf(op: CallOp, { body, contract }: Callee): number | undefined {
  const callback = op.args.at(-1)?.variable.closure;
  const [first] = callback ? parametersOf(callback) : [];
  const isListener =
    op.args.length === 2 &&
    ts.isStringLiteralLike(argumentsOf(op.node)[0] ?? op.node) &&
    guesses("listener-name", op.name);
  const isUnknown = !body && !contract.complete && !isListener;
  return isUnknown && guesses("error-first", spellingOf(first?.name)) ? op.args.length - 1 : undefined;
}
