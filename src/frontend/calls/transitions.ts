// The state that a call puts an object in, or takes it out of: a transaction on a connection, a listener on an emitter.
// While it lasts, a state is a value below the object, which has to be released like any other.
import ts from "typescript";
import type { CallOp } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import type { MemberModel, TypeModel } from "../../specs/model.js";
import { type Subject, THIS } from "../contracts/contract.js";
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

export function isStateKey(key: string | undefined): key is string {
  return key?.startsWith(PREFIX) ?? false;
}

export function enteredBy({ begins, enters }: MemberModel): string | undefined {
  return begins ?? enters;
}

export function leftBy({ commits, rollsBack, leaves }: MemberModel): string | undefined {
  return commits ?? rollsBack ?? leaves;
}

export function transitionAt({ node }: CallOp, { contract, model }: Callee): Transition | undefined {
  const member = contract.model;
  const subject = enteredBy(member) ?? leftBy(member);
  if (subject === undefined) return undefined;
  const name = (member.enters ?? member.leaves) === undefined ? undefined : member.state;
  const arguments_ = contract.subjects("per").map(({ index }) => argumentsOf(node)[index]);
  const words = arguments_.map((argument) => (argument ? wordFor(argument) : ""));
  return {
    enters: enteredBy(member) !== undefined,
    subject: contract.subject(subject),
    key: `${PREFIX}${[name ?? "transaction", ...words].join(" ")} `,
    state: name === undefined ? undefined : model?.types?.[name],
  };
}

/** A function that is written or bound in place is a new one, and equal to no other. */
function wordFor(argument: ts.Expression): string {
  const value = unwrap(argument);
  const isNew = isClosure(value) || (ts.isCallExpression(value) && lastNameOf(value.expression) === "bind");
  return isNew ? String(value.pos) : value.getText().replace(/["'`.!?\s]/g, "");
}

/** Where a transition's subject is in the caller. */
export function slotOfSubject(op: CallOp, { index, keys }: Subject): Slot | undefined {
  return (index === THIS ? op.receiver : op.args[index])?.place.descend(keys);
}
