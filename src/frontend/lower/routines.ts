// Lowers a whole routine: its parameters, a class's fields, and its body.
import ts from "typescript";
import type { Op } from "../../ir/graph.js";
import { ANY_ELEMENT } from "../../ir/place.js";
import { hasBody, hasModifier, parametersOf, type Routine, spellingOf } from "../syntax/nodes.js";
import { Builder, type Oracle } from "./builder.js";
import { lowerExposed, lowerKnownValue } from "./expressions.js";
import { lowerDefault, lowerTarget } from "./patterns.js";
import type { RoutineGraph } from "./routine-graph.js";
import { lowerReturn, lowerStatements } from "./statements.js";

export function lowerRoutine(routine: Routine, oracle: Oracle): RoutineGraph {
  const builder = new Builder(routine, oracle);
  for (const parameter of parametersOf(routine)) builder.nest(() => lowerParameter(builder, parameter));
  if (ts.isSourceFile(routine)) {
    lowerStatements(builder, routine.statements);
  } else if (!hasBody(routine)) {
    lowerFields(builder, routine);
  } else {
    const { body } = routine;
    if (ts.isConstructorDeclaration(routine)) lowerFields(builder, routine.parent);
    if (ts.isBlock(body)) lowerStatements(builder, body.statements);
    else builder.nest(() => lowerReturn(builder, body, body));
  }
  builder.graph.body.last = builder.graph.ops.length - 1;
  if (builder.graph.tests.size > 0) linkTests(builder);
  return builder.graph;
}

function lowerParameter(builder: Builder, parameter: ts.ParameterDeclaration): void {
  const { name, initializer } = parameter;
  const given = builder.graph.variable(parameter).slot;
  const from = initializer ? lowerDefault(builder, given, initializer) : given;
  if (initializer ?? !ts.isIdentifier(name)) lowerTarget(builder, name, { slot: from }, parameter);
  if (ts.isIdentifier(name) && hasModifier(parameter, ts.ModifierFlags.ParameterPropertyModifier)) {
    const object = builder.graph.self.slot;
    builder.emit("store", parameter, { object, key: name.text, from: given }, object, given);
  }
}

function lowerFields(builder: Builder, node: ts.ClassLikeDeclaration): void {
  const object = builder.graph.self.slot;
  for (const member of node.members) {
    if (!ts.isPropertyDeclaration(member) || hasModifier(member, ts.ModifierFlags.Static)) continue;
    const { initializer, name } = member;
    if (!initializer) continue;
    builder.nest(() => {
      const { slot: from, constant } = lowerKnownValue(builder, initializer);
      builder.emit(
        "store",
        member,
        { object, key: spellingOf(name) ?? ANY_ELEMENT, from, constant },
        object,
        from,
      );
    });
  }
}

/** What runs where a class is defined. Its methods may capture anything that they name. */
export function lowerClass(builder: Builder, node: ts.ClassLikeDeclaration): void {
  if (!ts.isSourceFile(builder.graph.routine)) {
    const from = builder.temporary(node, { closure: node });
    builder.emit("expose", node, { from }, from);
  }
  for (const member of node.members) {
    if (ts.isClassStaticBlockDeclaration(member)) lowerStatements(builder, member.body.statements);
    const isStaticField = ts.isPropertyDeclaration(member) && hasModifier(member, ts.ModifierFlags.Static);
    if (isStaticField && member.initializer) lowerExposed(builder, member.initializer);
  }
}

/**
 * Records where the answer to each test is set. What is asked of a copy is also asked of its source, so that the
 * answer can travel with the value.
 */
function linkTests(builder: Builder): void {
  const { ops, tests } = builder.graph;
  for (const op of ops.toReversed()) {
    if (op.kind !== "copy" && op.kind !== "store") continue;
    const asked = tests.get((op.kind === "copy" ? op.to : op.object.place).variable);
    if (!asked) continue;
    const written = op.kind === "copy" ? op.to : op.object.place.child(op.key);
    for (const test of asked.slice(0, MAX_LINKED_TESTS)) {
      if (test.place !== written || test.other) continue;
      const source = op.constant ? undefined : op.from;
      if (op.constant ?? source) test.sites.push(op.first);
      if (source && !isOpaque(source.place.variable.definitions))
        builder.test({ ...test, place: source.place }).sites.push(op.first);
    }
  }
}

const MAX_LINKED_TESTS = 32;

/** Whether these definitions say nothing that a test could use. */
function isOpaque(definitions: readonly Op[]): boolean {
  return definitions.length > 0 && definitions.every((op) => op.kind !== "copy");
}
