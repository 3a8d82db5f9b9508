// Functions that are made by a decorating wrapper, as in `const read = logged(async () => …)`.
import ts from "typescript";
import type { CallNode } from "../../ir/graph.js";
import { argumentsOf } from "../lower/accesses.js";
import { namesOf } from "../outline/file-names.js";
import {
  type FunctionNode,
  isClosure,
  parametersOf,
  routineOf,
  spellingOf,
  unwrap,
} from "../syntax/nodes.js";
import { mayBeWaitedFor } from "../syntax/promises.js";
import { calleeExpression, receiverExpression } from "./callees.js";

/** The name under which callers know a function that is written as the argument of such a wrapper. */
export function decoratedName(routine: ts.Node): string | undefined {
  const { parent: call } = routine;
  if (!ts.isCallExpression(call) || !ts.isIdentifier(call.expression) || !isClosure(routine))
    return undefined;
  const holder = call.parent;
  const isLasting =
    ts.isPropertyDeclaration(holder) ||
    (ts.isVariableDeclaration(holder) && ts.isSourceFile(routineOf(holder)));
  return isLasting ? spellingOf(holder.name) : undefined;
}

/** If a wrapper gives a function that passes its arguments to a parameter and waits for that: the parameter's position. */
export function decoratedParameter(wrapper: FunctionNode): number | undefined {
  const [result, other] = namesOf(wrapper).returned.map(unwrap);
  if (!result || other || !isClosure(result)) return undefined;
  const spell = (nodes: readonly ts.Node[]): string =>
    nodes
      .map((node) =>
        spellingOf(ts.isParameter(node) ? node.name : ts.isSpreadElement(node) ? node.expression : node),
      )
      .join();
  const passesOn = (call: CallNode, name: string | undefined): boolean => {
    const isApplied = name === "apply" || name === "call";
    return (
      mayBeWaitedFor(call) &&
      spell(argumentsOf(call).slice(Number(isApplied))) === spell(parametersOf(result))
    );
  };
  const called = namesOf(result)
    .calls.filter(({ node, name }) => passesOn(node, name))
    .map(({ node }) => spellingOf(receiverExpression(node) ?? calleeExpression(node)));
  const index = parametersOf(wrapper).findIndex(
    ({ name }) => ts.isIdentifier(name) && called.includes(name.text),
  );
  return index < 0 ? undefined : index;
}
