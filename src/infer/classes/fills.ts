// All that is put into a field: by its class, through a method such as `register`, or by a static factory.
import ts from "typescript";
import type { Frontend } from "../../frontend/frontend.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { callsOfName } from "../../frontend/outline/by-name.js";
import { isInTests } from "../../frontend/outline/tests.js";
import {
  constructorOf,
  declaredName,
  hasBody,
  isStatic,
  parametersOf,
  signatureOf,
  spellingOf,
} from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import { declarationOfName } from "../../frontend/syntax/variables.js";
import type { Family, Fill } from "./members.js";

export function allFillsOf(frontend: Frontend, family: Family, field: string): Fill[] {
  return [
    ...family.fillsOf(field).flatMap((fill) => [fill, ...fillsThrough(family, fill)]),
    ...family.classes.flatMap((node) => fillsByFactories(frontend, family, node, field)),
  ];
}

/** `this.register(value)`, where `register` puts its parameter into the field. */
function fillsThrough(family: Family, { field, member, value }: Fill): Fill[] {
  const declared = ts.isIdentifier(value) ? declarationOfName(value)?.parent : undefined;
  const index = parametersOf(signatureOf(member)).findIndex((parameter) => parameter === declared);
  return family
    .usesNamed(index < 0 ? "" : (spellingOf((member as ts.ClassElement).name) ?? ""))
    .flatMap((use) => {
      const given = use.kind === "method" ? use.call.arguments[index] : undefined;
      return given ? { field, member: use.member, value: given, node: given.parent } : [];
    });
}

/** The arguments that end up in the field, if nothing but the class's own methods make instances. */
function fillsByFactories(
  { program, callees }: Frontend,
  family: Family,
  node: ts.ClassLikeDeclaration,
  field: string,
): Fill[] {
  const member = node.members.some((each) => isStatic(each) && hasBody(each))
    ? constructorOf(node)
    : undefined;
  const index = member ? parametersOf(member).findIndex((each) => family.fieldOf(each) === field) : -1;
  if (!member || index < 0) return [];
  const calls = callsOfName(program, declaredName(node) ?? "")
    .map((call) => call.node)
    .filter((call) => !isInTests(call) && callees.of(call).body === member);
  if (!calls.every((call) => contains(node, call))) return [];
  return calls.flatMap((call) => {
    const value = argumentsOf(call)[index];
    return value ? { field, member, value, node: call } : [];
  });
}
