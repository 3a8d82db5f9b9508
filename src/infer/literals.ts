// What the literal arguments of a call decide about the conditions in its callee.
import ts from "typescript";
import { argumentsOf } from "../frontend/lower/accesses.js";
import { namesOf } from "../frontend/outline/file-names.js";
import { boundNames } from "../frontend/outline/locals.js";
import { conditionOf, literalOf } from "../frontend/syntax/conditions.js";
import { type FunctionNode, parametersOf, unwrap } from "../frontend/syntax/nodes.js";
import { type Constant, decide } from "../ir/conditions.js";
import type { CallNode } from "../ir/graph.js";

/** By the name of the parameter. */
export type Literals = ReadonlyMap<string, Constant>;

/** The parameters that a call sets to a literal or leaves out, and that the callee neither assigns nor shadows. */
export function literalsGiven(call: CallNode, routine: FunctionNode): Literals {
  const literals = new Map<string, Constant>();
  const written = namesOf(routine).writes.flatMap((node) =>
    boundNames("left" in node ? node.left : node.name),
  );
  const args = argumentsOf(call);
  if (args.some(ts.isSpreadElement)) return literals;
  parametersOf(routine).forEach(({ name, initializer, dotDotDotToken }, index) => {
    const given = args[index] ? literalOf(args[index]) : { value: undefined };
    const literal = given && given.value === undefined && initializer ? literalOf(initializer) : given;
    if (!literal || dotDotDotToken || !ts.isIdentifier(name)) return;
    if (!written.includes(name.text)) literals.set(name.text, literal);
  });
  return literals;
}

export function keyOfLiterals(literals: Literals): string {
  return JSON.stringify([...literals]);
}

/** Whether a condition holds, if the literals decide it. */
export function outcomeOf(condition: ts.Expression, literals: Literals): boolean | undefined {
  const valueOf = (expression: ts.Expression): Constant | undefined => {
    const node = unwrap(expression);
    return (ts.isIdentifier(node) ? literals.get(node.text) : undefined) ?? literalOf(node);
  };
  return decide(conditionOf(condition, valueOf), valueOf);
}
