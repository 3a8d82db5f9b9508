// The state that a call puts an object in, or takes it out of: a transaction on a connection, a listener on an emitter.
// While it lasts, a state is a value below the object, which has to be released like any other.
import ts from "typescript";
import type { CallNode, CallOp } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import type { MemberModel, TypeModel } from "../../specs/model.js";
import { type Subject, THIS } from "../contracts/contract.js";
import { transitionOfSql } from "../contracts/sql.js";
import { argumentsOf } from "../lower/accesses.js";
import { isClosure, lastNameOf, unwrap } from "../syntax/nodes.js";
import type { Callee } from "./callees.js";

export interface Transition {
  readonly enters: boolean;
  readonly subject: Subject;
  /** The key below the subject at which the state is. */
  readonly key: string;
  /** Its entry in the model. A transaction has none. */
  readonly state?: TypeModel;
}

const PREFIX = "<state ";
const TRANSACTION = "transaction";

export function isStateKey(key: string | undefined): key is string {
  return key?.startsWith(PREFIX) ?? false;
}

export function enteredBy({ begins, enters }: MemberModel): string | undefined {
  return begins ?? enters;
}

export function leftBy({ commits, rollsBack, leaves }: MemberModel): string | undefined {
  return commits ?? rollsBack ?? leaves;
}

export function transitionAt({ node }: CallOp, callee: Callee): Transition | undefined {
  const { contract, model } = callee;
  const member = contract.model;
  const subject = enteredBy(member) ?? leftBy(member);
  if (subject === undefined) return undefined;
  const name = (member.enters ?? member.leaves) === undefined ? undefined : member.state;
  const words = keyArgumentsOf(node, callee).map(wordFor);
  return {
    enters: enteredBy(member) !== undefined,
    subject: contract.subject(subject),
    key: `${PREFIX}${[name ?? TRANSACTION, ...words].join(" ")} `,
    state: name === undefined ? undefined : model?.types?.[member.as ?? name],
  };
}

/** The arguments that tell one state of a kind from another. */
export function keyArgumentsOf(call: CallNode, { contract }: Callee): ts.Expression[] {
  return contract
    .subjects("per")
    .flatMap(({ index }) => argumentsOf(call)[index] ?? [])
    .map(unwrap);
}

/** Whether a call may end the transaction at this key, by SQL that a helper runs, or that cannot be read. */
export function mayEndTransaction({ node }: CallOp, { contract }: Callee, key: string | undefined): boolean {
  if (key !== `${PREFIX}${TRANSACTION} `) return false;
  const ends = (text: ts.Node): boolean =>
    ts.isStringLiteralLike(text) && leftBy(transitionOfSql(text.text) ?? {}) !== undefined;
  return contract.model.sql === undefined
    ? argumentsOf(node).some(ends)
    : ts.findAncestor(node, ts.isCatchClause) !== undefined;
}

/** A function that is written or bound in place is a new one, and equal to no other. */
export function isNewFunction(value: ts.Expression): boolean {
  return isClosure(value) || (ts.isCallExpression(value) && lastNameOf(value.expression) === "bind");
}

export function wordFor(value: ts.Expression): string {
  return isNewFunction(value) ? String(value.pos) : value.getText().replace(/["'`.!?\s]/g, "");
}

/** Where a transition's subject is in the caller. */
export function slotOfSubject(op: CallOp, { index, keys }: Subject): Slot | undefined {
  return (index === THIS ? op.receiver : op.args[index])?.place.descend(keys);
}
