// What a closure holds of the followed value.
import ts from "typescript";
import { capturedNames } from "../frontend/lower/captures.js";
import { nameOfCall, namesOf } from "../frontend/outline/file-names.js";
import { type FunctionNode, hasBody } from "../frontend/syntax/nodes.js";
import { mayEndValuesIn } from "../relevance/endings.js";
import { MAY_TAKE, mayDispose, RELEASED, USES } from "../specs/effect.js";
import { guesses } from "../specs/guesses/index.js";
import { mayReachField } from "./calls/fields.js";
import type { Input } from "./knowledge.js";
import type { Part } from "./origin.js";
import type { Ref } from "./state.js";
import type { Tracker } from "./tracker.js";

export function capturedPart(tracker: Tracker, closure: ts.Node, ref: Ref): Part | undefined {
  const { variable } = ref.slot;
  if (ref.kind === "promise" || !capturedNames(closure).has(variable.name)) return undefined;
  const { keys } = ref.slot;
  const root = variable.kind === "this" ? "this" : variable.node;
  const [field] = root === "this" ? keys : [];
  if (!root || (field !== undefined && !mayReachField(tracker.graph.routine, closure, field)))
    return undefined;
  if (!hasBody(closure)) return { keys: [], kind: "releaser", capture: { ref, effect: MAY_TAKE } };
  const input: Input = { routine: closure, root, keys, resource: tracker.resourceOf(ref.kind) };
  const effect =
    root === "this" && isMereListener(tracker, closure) ? USES : tracker.project.effects.of(input);
  if (!effect.touches) return undefined;
  if (effect.normal & RELEASED) tracker.hasReleaser = true;
  const disposes = (ref.kind === "value" || ref.kind === "releaser") && mayDispose(effect);
  return {
    keys: [],
    kind: disposes ? "releaser" : "closure",
    maybe: ref.maybe,
    capture: { input, ref, effect },
  };
}

/**
 * What an object's listeners do some day is no part of the method that adds them, unless they release something.
 * To look into them would be to look into most of the program.
 */
function isMereListener({ project, options }: Tracker, closure: FunctionNode): boolean {
  const { parent } = closure;
  const isListener = ts.isCallExpression(parent) && guesses("listener-name", nameOfCall(parent));
  return options.purpose === "summary" && isListener && !mayEndValuesIn(project.names, namesOf(closure));
}
