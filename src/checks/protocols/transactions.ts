// What sets the leak of a transaction apart. It must not be committed after a failure, so `finally` is no cure.
import ts from "typescript";
import { code, type Finding } from "../../base/finding.js";
import type { Tracker } from "../../engine/tracker.js";
import { receiverExpression } from "../../frontend/calls/callees.js";
import { DISPOSERS, isAccess, unwrap } from "../../frontend/syntax/nodes.js";
import { has, isSameCode } from "../../frontend/syntax/tree.js";
import type { Op } from "../../ir/graph.js";
import type { Resource } from "../../specs/resource.js";

export function asOpenTransaction(
  finding: Finding,
  { release, terms }: Resource,
  threw: boolean | undefined,
): Finding {
  const rollback = release.find((key) => !terms.commit?.includes(key) && !DISPOSERS.includes(key));
  const undo = terms.advice ?? (rollback === undefined ? "Roll it back" : `Call ${code(`${rollback}()`)}`);
  const isNever = finding.kind === "neverReleased";
  const advice = isNever
    ? `Commit it when the work is done. ${undo} in a \`catch\` block, and rethrow.`
    : threw
      ? `${undo} in a \`catch\` block, and rethrow.`
      : "Commit it or roll it back on that path too.";
  const data = { ...finding.data, advice, ...(isNever && { when: "on any path" }) };
  return { ...finding, kind: "transactionLeftOpen", data };
}

/** Whether this way out of the routine leads to a block that ends the transaction if it is still open. */
export function isRolledBackIfOpen({ resource, releases }: Tracker, threw: boolean): boolean {
  const isHandler = (node: ts.Node): boolean =>
    ts.isCatchClause(node)
      ? threw
      : ts.isBlock(node) && ts.isTryStatement(node.parent) && node.parent.finallyBlock === node;
  return [...releases].some((op) => asksIfOpen(op, resource) && ts.findAncestor(op.node, isHandler));
}

/** `if (!trx.isCompleted()) await trx.rollback()`. */
export function asksIfOpen({ node }: Op, { terms }: Resource): boolean {
  const receiver = terms.commit && ts.isCallExpression(node) ? receiverExpression(node) : undefined;
  const guard = receiver && ts.findAncestor(node, ts.isIfStatement);
  if (!receiver || !guard) return false;
  return has(
    guard.expression,
    (inner) => isAccess(inner) && isSameCode(unwrap(inner.expression), unwrap(receiver)),
  );
}
