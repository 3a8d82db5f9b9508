// The order in which the parts of a function can run, by syntax alone. It takes a loop for one round, and a `throw`
// for one that nothing catches.
import ts from "typescript";
import { hasBody, routineOf } from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import { exitOf } from "../../infer/locks/conditions.js";

/** Whether one run can pass `earlier` and then get to `later`, which stands after it or around it. */
export function mayLeadTo(earlier: ts.Node, later: ts.Node): boolean {
  for (let node = earlier; !contains(node, later); node = node.parent) {
    const branches = branchesOf(node.parent);
    if (branches.includes(node) && branches.some((other) => contains(other, later))) return false;
    const last = ts.isCaseOrDefaultClause(node) ? node.statements.at(-1) : node;
    if (last && ts.isStatement(last) && !isFinalized(node, later) && skips(last, later)) return false;
  }
  return true;
}

/** Whether a branch ends with a jump that passes over `later`. */
export function skips(branch: ts.Statement, later: ts.Node): boolean {
  const exit = exitOf(branch);
  if (!exit || ts.isThrowStatement(exit)) return exit !== undefined;
  if (ts.isReturnStatement(exit)) return contains(routineOf(exit), later);
  const left = ts.findAncestor(
    exit,
    (outer) =>
      ts.isIterationStatement(outer, false) || (ts.isSwitchStatement(outer) && ts.isBreakStatement(exit)),
  );
  return left !== undefined && contains(left, later);
}

export function branchesOf(node: ts.Node): ts.Node[] {
  if (ts.isIfStatement(node)) return [node.thenStatement, node.elseStatement ?? []].flat();
  return ts.isConditionalExpression(node) ? [node.whenTrue, node.whenFalse] : [];
}

/** Whether `later` is in a `finally` block that runs however `node` ends. */
function isFinalized(node: ts.Node, later: ts.Node): boolean {
  const found = ts.findAncestor(node, (outer) =>
    hasBody(outer) ? "quit" : ts.isTryStatement(outer) && contains(outer.finallyBlock ?? node, later),
  );
  return found !== undefined;
}
