// What the type of a call's result says about a test of it.
import ts from "typescript";
import { SOME_OBJECT } from "../frontend/lower/conditions.js";
import { isOpen } from "../frontend/types/type-kinds.js";
import { evaluate, type Test } from "../ir/conditions.js";
import type { Slot } from "../ir/slots.js";
import type { Knowledge } from "./knowledge.js";

const { TypeFlags } = ts;
const PRIMITIVE = TypeFlags.NumberLike | TypeFlags.StringLike | TypeFlags.BooleanLike | TypeFlags.BigIntLike;

/**
 * It is asked of a resource, and of what a `try` block gives, since code tells by that whether the block failed.
 * `start` is the position at which the followed value is made.
 */
export function answerForResult(
  project: Knowledge,
  test: Test,
  from: Slot | undefined,
  start: number,
): boolean | undefined {
  const [call] = from?.variable.kind === "temporary" ? from.variable.definitions : [];
  if (call?.kind !== "call" || ts.isOptionalChain(call.node)) return undefined;
  const isTried = call.context.caught === true;
  if (!isTried && !project.names.mayAcquire(call.name)) return undefined;
  if (!call.awaited && project.returnsPromise(project.callees.of(call.node))) return undefined;
  const declared = project.declaredResults(call);
  // What a generic function gives is worth inferring only for the followed value itself.
  const isInferred = call.first === start && declared.some(isOpen);
  const types = isInferred ? [project.types.awaited(project.types.exactly(call.node))] : declared;
  if (types.length === 0) return undefined;
  const isObject = (type: ts.Type): boolean =>
    (type.flags & TypeFlags.Object) !== 0 && (isTried || project.resources.of(type) !== undefined);
  if (types.every(isObject)) return evaluate(test, SOME_OBJECT.value);
  const asksIfAbsent =
    test.kind === "nullish" || (test.kind === "equals" && test.value == null && !test.other);
  return isTried && asksIfAbsent && types.every(({ flags }) => flags & PRIMITIVE) ? false : undefined;
}
