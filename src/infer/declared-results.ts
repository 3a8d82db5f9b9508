// What a tag or a model says that a call gives its caller to release.
import ts from "typescript";
import type { Callee } from "../frontend/calls/callees.js";
import { slotOfSubject } from "../frontend/calls/transitions.js";
import type { Contract } from "../frontend/contracts/contract.js";
import type { Frontend } from "../frontend/frontend.js";
import type { CallOp, Op } from "../ir/graph.js";
import { variantOf } from "../specs/resource.js";
import type { OwnedResult } from "./returns.js";

export function declaredOwnedResults(
  project: Frontend,
  op: CallOp,
  { contract, model }: Callee,
): OwnedResult[] {
  const member = contract.model;
  const { resources, types } = project;
  const path = typeof member.owned === "string" ? member.owned.split(".") : [];
  const result = path.length > 0 ? project.exactResultType(op) : project.resultType(op);
  if (result.flags & (ts.TypeFlags.Void | ts.TypeFlags.Never)) return [];
  const described = member.as === undefined ? undefined : model?.types?.[member.as];
  const typeAt = (type: ts.Type | undefined, key: string): ts.Type | undefined => {
    const property = type?.getProperty(key);
    return property && types.ofSymbol(property);
  };
  const type = path.reduce(typeAt, result);
  const resource = described ? resources.ofModel(described) : type && resources.of(type);
  if (resource) {
    const isEmpty = resource.terms.empty === true && !member.opens;
    const owed = endsWithOperand(project, op, contract) ? variantOf(resource, { leak: "never" }) : resource;
    return [{ paths: [path], resource: owed, doubt: false, isEmpty }];
  }
  if (model || !type) return [];
  // A plain object or a tuple. In a union, which of its properties are there is not known.
  const exact = project.exactResultType(op);
  return (exact.isUnion() ? exact.types : [exact]).flatMap((variant) =>
    (variant.flags & ts.TypeFlags.Object ? variant.getProperties() : []).flatMap(({ name, flags }) => {
      const inner = flags & ts.SymbolFlags.Property ? typeAt(variant, name) : undefined;
      const held = inner && resources.of(inner);
      return held ? { paths: [[name]], resource: held, doubt: type.isUnion() } : [];
    }),
  );
}

/** Whether the routine releases the operand with which the result ends. */
function endsWithOperand(project: Frontend, op: CallOp, contract: Contract): boolean {
  const [subject] = contract.subjects("endsWith");
  const owner = subject && slotOfSubject(op, subject);
  const releases = (use: Op): boolean =>
    use.kind === "call" &&
    use.receiver?.place === owner &&
    project.releasedBy(project.callees.of(use.node)) !== undefined;
  return owner?.variable.mentions.some(releases) ?? false;
}
