// Uses of a dead value that are not reported.
import ts from "typescript";
import type { Trace } from "../../../engine/follow.js";
import { nameOfCall } from "../../../frontend/outline/file-names.js";
import { isInTests } from "../../../frontend/outline/tests.js";
import { catchClauseOf } from "../../../frontend/syntax/nodes.js";
import { hasOwn } from "../../../frontend/syntax/tree.js";
import { isLearnt } from "../../../specs/evidence.js";
import { guesses } from "../../../specs/guesses/index.js";

/** Forgets the uses that are meant to fail, and the uses in tests and the escapes of what is only learnt. */
export function dropExcusedUses({ tracker: { badUses, escapes, resource } }: Trace): void {
  const { needs } = resource;
  for (const op of badUses.keys())
    if (isExpectedToFail(op.node) || (isLearnt(resource.evidence) && isInTests(op.node))) badUses.delete(op);
  for (const [op, { ref }] of escapes) if (needs && ref.kind !== "promise") escapes.delete(op);
}

function isExpectedToFail(use: ts.Node): boolean {
  const isTest = isInTests(use);
  const expects = (node: ts.Node): boolean =>
    ts.isCallExpression(node) && guesses("expected-failure", nameOfCall(node));
  const found = ts.findAncestor(use, (node) => {
    if (expects(node)) return true;
    if (!catchClauseOf(node)) return false;
    return isTest || hasOwn(node, (inner) => inner.pos >= use.end && expects(inner));
  });
  return found !== undefined;
}
