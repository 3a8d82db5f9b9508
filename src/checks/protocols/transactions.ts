// What sets the leak of a transaction apart. It must not be committed after a failure, so `finally` is no cure.
import ts from "typescript";
import { code, type Finding } from "../../base/finding.js";
import type { Tracker } from "../../engine/tracker.js";
import { describe, DISPOSERS, isAccess } from "../../frontend/syntax/nodes.js";
import { has } from "../../frontend/syntax/tree.js";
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

/** `if (!trx.isCompleted()) await trx.rollback()`, in a block that this way out of the routine leads to. */
export function isRolledBackIfOpen({ resource, releases, project }: Tracker, threw: boolean): boolean {
  const isHandler = (node: ts.Node): boolean =>
    ts.isCatchClause(node)
      ? threw
      : ts.isBlock(node) && ts.isTryStatement(node.parent) && node.parent.finallyBlock === node;
  const isGuarded = ({ node }: Op): boolean => {
    const receiver = ts.isCallExpression(node) ? project.callees.of(node).receiver : undefined;
    const guard = ts.findAncestor(node, ts.isIfStatement);
    if (!receiver || !guard || !ts.findAncestor(guard, isHandler)) return false;
    return has(
      guard.expression,
      (inner) => isAccess(inner) && describe(inner.expression) === describe(receiver),
    );
  };
  return resource.terms.commit !== undefined && [...releases].some(isGuarded);
}
