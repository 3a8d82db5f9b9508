// Narrows what a model says of a member to what holds at one call, so that the rest of the analyser sees a plain contract.
import ts from "typescript";
import type { CallNode } from "../../ir/graph.js";
import type { CaseModel, MemberModel } from "../../specs/model.js";
import { declaredValueOf, hasOption, isLeftOut, writtenFor } from "../calls/arguments.js";
import { type Callees, receiverExpression } from "../calls/callees.js";
import { callsNamed } from "../outline/words.js";
import { literalOf } from "../syntax/conditions.js";
import { declaredName, isAsync, isClosure, routineOf, isDiscarded, withWrappers } from "../syntax/nodes.js";
import { contains, has } from "../syntax/tree.js";
import type { Lineages } from "../types/lineage.js";
import { Contract, type SubjectField } from "./contract.js";
import type { Found } from "./lookup.js";
import { askingAt } from "./pools.js";
import { transitionOfSql } from "./sql.js";

const MAX_LINKS = 32;

export function contractAt(callees: Callees, lineages: Lineages, call: CallNode, found: Found): Contract {
  const written = new Contract(found.value, found.declaration);
  const chosen = found.value.cases?.find((each) => applies(callees, call, written, each));
  let model = chosen?.then ?? found.value;
  if (model.sql !== undefined) model = { ...model, ...readSql(callees, call, written, model.sql) };
  const { acquires } = model;
  if (!acquires || (acquires.chained ?? acquires.unlessGiven) === undefined)
    return model === found.value ? written : new Contract(model, found.declaration);
  const asking = askingAt(callees, lineages, call, written, acquires);
  return new Contract(asking ? model : { ...model, acquires: undefined }, found.declaration, asking);
}

function applies(callees: Callees, site: CallNode, contract: Contract, when: CaseModel): boolean {
  const { madeBy, given, without = [], callback, is, iterated, within, discarded, programCalls } = when;
  const call = madeBy === undefined ? site : makerOf(callees, receiverExpression(site), madeBy);
  if (!call) return false;
  const at = (subject: string): ts.Node | undefined => writtenFor(callees, call, contract.subject(subject));
  const isFunction = (node: ts.Node | undefined): boolean =>
    node !== undefined && (ts.isFunctionLike(node) || callees.types.of(node).getCallSignatures().length > 0);
  return (
    (given === undefined || isSomething(at(given))) &&
    without.every((subject) => isLeftOut(callees, call, contract.subject(subject))) &&
    (callback === undefined || isFunction(at(callback))) &&
    (!is || hasOption(callees, call, contract, is)) &&
    (!iterated || isOnlyIterated(callees, call)) &&
    (!discarded || isDiscarded(site)) &&
    (programCalls === undefined || callsNamed(callees.program, programCalls).length > 0) &&
    (!within || isWithin(callees, site, within))
  );
}

function isSomething(node: ts.Node | undefined): boolean {
  const constant = node && ts.isExpression(node) ? literalOf(node) : undefined;
  return node !== undefined && (!constant || Boolean(constant.value));
}

/** The call that made an object, if it is one of the function or class of this name. */
function makerOf(callees: Callees, object: ts.Expression | undefined, name: string): CallNode | undefined {
  const value = object && declaredValueOf(callees, object);
  if (!value || !(ts.isCallExpression(value) || ts.isNewExpression(value))) return undefined;
  const declaration = callees.types.of(value.expression).getSymbol()?.declarations?.[0];
  return declaration && declaredName(declaration) === name ? value : undefined;
}

/** Whether a loop or a call reads the result to its end, and has no other use for the operands meanwhile. */
function isOnlyIterated(callees: Callees, call: CallNode): boolean {
  const reader = withWrappers(call).parent;
  const readsAll = ts.isForOfStatement(reader)
    ? reader.awaitModifier !== undefined
    : ts.isAwaitExpression(withWrappers(reader).parent) && isGivenAs(callees, call, "ends");
  const isOperand = (node: ts.Node): node is ts.Identifier =>
    ts.isIdentifier(node) && !(ts.isPropertyAccessExpression(node.parent) && node.parent.name === node);
  const isUsedMeanwhile = ({ text }: ts.Identifier): boolean =>
    has(reader, (node) => isOperand(node) && node.text === text && !contains(call, node));
  return readsAll && !has(call, (node) => isOperand(node) && isUsedMeanwhile(node));
}

function isWithin(callees: Callees, call: CallNode, kind: NonNullable<CaseModel["within"]>): boolean {
  const routine = routineOf(call);
  return kind === "async" ? isAsync(routine) : isClosure(routine) && isGivenAs(callees, routine, kind);
}

/** Whether an expression is an argument that its call's contract names in `field`. */
function isGivenAs(callees: Callees, expression: ts.Expression, field: SubjectField): boolean {
  const argument = withWrappers(expression);
  const call = argument.parent;
  if (!ts.isCallExpression(call)) return false;
  const index = call.arguments.findIndex((each) => each === argument);
  return index >= 0 && callees.of(call).contract.names(field, index, call.arguments.length);
}

/** What the SQL of a call does. A text that can be read is no longer `sql`, which stands for any. */
function readSql(
  callees: Callees,
  call: CallNode,
  contract: Contract,
  subject: string,
): MemberModel | undefined {
  const written = writtenFor(callees, call, contract.subject(subject));
  const text =
    written && ts.isObjectLiteralExpression(written)
      ? written.properties.find(ts.isPropertyAssignment)?.initializer
      : written;
  const texts = text && ts.isExpression(text) ? textsOf(callees, text) : [""];
  if (texts.some((each) => each.trim() === "")) return undefined;
  const transitions = texts.map(transitionOfSql);
  // In `ok ? "COMMIT" : "ROLLBACK"` it is over either way.
  const isAgreed = transitions.every((each) => each && each.begins === transitions[0]?.begins);
  return { sql: undefined, ...(isAgreed && transitions[0]) };
}

/** The texts that an expression may have, each as far as it is written out. */
function textsOf(callees: Callees, expression: ts.Expression, depth = 0): string[] {
  const node = declaredValueOf(callees, expression);
  if (ts.isStringLiteralLike(node)) return [node.text];
  if (ts.isTemplateExpression(node))
    return [
      [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join(""),
    ];
  if (ts.isConditionalExpression(node) && depth < MAX_LINKS)
    return [node.whenTrue, node.whenFalse].flatMap((each) => textsOf(callees, each, depth + 1));
  const type = callees.types.exactly(node);
  return [type.isStringLiteral() ? type.value : ""];
}
