// Narrows what a model says of a member to what holds at one call, so that the rest of the analyser sees a plain contract.
import ts from "typescript";
import type { CallNode } from "../../ir/graph.js";
import type { CaseModel, MemberModel } from "../../specs/model.js";
import { hasOption, isLeftOut, writtenFor } from "../calls/arguments.js";
import { calleeExpression, type Callees, receiverExpression } from "../calls/callees.js";
import { literalOf } from "../syntax/conditions.js";
import {
  constantInitializer,
  declaredName,
  isAccess,
  isAssignment,
  isAsync,
  isClosure,
  lastNameOf,
  routineOf,
  unwrap,
  withWrappers,
} from "../syntax/nodes.js";
import { contains, has } from "../syntax/tree.js";
import type { Lineages } from "../types/lineage.js";
import { Contract, type SubjectField } from "./contract.js";
import type { Found } from "./lookup.js";
import { transitionOfSql } from "./sql.js";

const MAX_LINKS = 32;

export function contractAt(callees: Callees, lineages: Lineages, call: CallNode, found: Found): Contract {
  const written = new Contract(found.value, found.declaration);
  const chosen = found.value.cases?.find((each) => applies(callees, call, written, each));
  let model = chosen?.then ?? found.value;
  if (model.sql !== undefined) model = { ...model, ...transitionOf(callees, call, written, model.sql) };
  const { acquires, ...rest } = model;
  const lock = acquires?.chained ? lockOfChain(callees, lineages, call, acquires.unless) : undefined;
  if (acquires?.chained && !lock) model = rest;
  return model === found.value && !lock ? written : new Contract(model, found.declaration, lock);
}

function applies(callees: Callees, site: CallNode, contract: Contract, when: CaseModel): boolean {
  const { madeBy, given, without = [], callback, is, iterated, within } = when;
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
    (!within || isWithin(callees, site, within))
  );
}

function isSomething(node: ts.Node | undefined): boolean {
  const constant = node && ts.isExpression(node) ? literalOf(node) : undefined;
  return node !== undefined && (!constant || Boolean(constant.value));
}

/** The value that a constant or a field is declared with, or else the expression itself. */
function valueOf({ types }: Callees, expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  const declaration =
    ts.isIdentifier(node) || isAccess(node) ? types.symbolOf(node)?.valueDeclaration : undefined;
  const isField = declaration && ts.isPropertyDeclaration(declaration);
  const value = isField ? declaration.initializer : constantInitializer(declaration);
  return value ? unwrap(value) : node;
}

/** The call that made an object, if it is one of the function or class of this name. */
function makerOf(callees: Callees, object: ts.Expression | undefined, name: string): CallNode | undefined {
  const value = object && valueOf(callees, object);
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

function transitionOf(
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
  const transitions = text && ts.isExpression(text) ? textsOf(callees, text).map(transitionOfSql) : [];
  // In `ok ? "COMMIT" : "ROLLBACK"` it is over either way.
  const isAgreed = transitions.every((each) => each && each.begins === transitions[0]?.begins);
  return isAgreed ? transitions[0] : undefined;
}

/** The texts that an expression may have, each as far as it is written out. */
function textsOf(callees: Callees, expression: ts.Expression, depth = 0): string[] {
  const node = valueOf(callees, expression);
  if (ts.isStringLiteralLike(node)) return [node.text];
  if (ts.isTemplateExpression(node))
    return [
      [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join(""),
    ];
  if (ts.isConditionalExpression(node) && depth < MAX_LINKS)
    return [node.whenTrue, node.whenFalse].flatMap((each) => textsOf(callees, each, depth + 1));
  return [""];
}

/** `db`, for `db("users").where(…)`. In `(trx ?? db)("users")` it is what the code falls back on. */
function lockOfChain(
  callees: Callees,
  lineages: Lineages,
  call: CallNode,
  unless: readonly string[] = [],
): ts.Expression | undefined {
  // A query that is kept may yet be given a transaction.
  const holder = withWrappers(call).parent;
  if (ts.isVariableDeclaration(holder) || isAssignment(holder)) return undefined;
  let node: ts.Expression = call;
  for (let left = MAX_LINKS; left > 0; left--) {
    const value = valueOf(callees, node);
    const fallback = fallbackOf(value);
    const isCall = ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node);
    const type = fallback || node === call ? undefined : callees.types.roughly(node);
    if (type && lineages.of(type).descriptions.some((each) => each.value.lock)) return node;
    const inner: ts.Expression | undefined =
      fallback ??
      (isCall ? calleeExpression(node as CallNode) : isAccess(node) ? node.expression : undefined);
    if (!inner || unless.includes(lastNameOf(node) ?? "")) return undefined;
    node = unwrap(inner);
  }
  return undefined;
}

function fallbackOf(node: ts.Expression): ts.Expression | undefined {
  if (ts.isConditionalExpression(node))
    return ts.isPrefixUnaryExpression(node.condition) ? node.whenTrue : node.whenFalse;
  const { QuestionQuestionToken, BarBarToken } = ts.SyntaxKind;
  const isChoice =
    ts.isBinaryExpression(node) && [QuestionQuestionToken, BarBarToken].includes(node.operatorToken.kind);
  return isChoice ? node.right : undefined;
}
