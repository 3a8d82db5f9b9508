// Whether a call is the last thing that its routine does. Nothing there can then miss what it releases.
import ts from "typescript";
import { literalOf } from "../../frontend/syntax/conditions.js";
import { hasBody, isAssignment, receiverOf } from "../../frontend/syntax/nodes.js";

/** With more statements than this after it, a call is not taken for the last step. */
const MAX_RESETS = 4;

export function isLastStep(call: ts.Node): boolean {
  const holder = receiverOf(call);
  const statement = ts.isVoidExpression(holder) ? receiverOf(holder) : holder;
  if (ts.isArrowFunction(statement)) return true;
  const isWhole = ts.isExpressionStatement(statement) || ts.isReturnStatement(statement);
  return isWhole && endsRoutine(statement);
}

function endsRoutine(statement: ts.Statement): boolean {
  let hasReturned = ts.isReturnStatement(statement);
  let node: ts.Node = statement;
  for (; ts.isBlock(node.parent) || ts.isIfStatement(node.parent); node = node.parent) {
    const following = hasReturned || !ts.isBlock(node.parent) ? [] : statementsAfter(node, node.parent);
    if (!following?.every(usesNothing)) return false;
    hasReturned ||= following.some(ts.isReturnStatement);
  }
  return hasBody(node.parent);
}

function statementsAfter(node: ts.Node, { statements }: ts.Block): ts.Statement[] | undefined {
  const last = statements.slice(-MAX_RESETS - 1);
  const at = last.indexOf(node as ts.Statement);
  return at < 0 ? undefined : last.slice(at + 1);
}

/** `return;`, `socket = undefined;` or `this.isClosed = true;`. */
function usesNothing(statement: ts.Statement): boolean {
  if (ts.isReturnStatement(statement)) return !statement.expression;
  if (!ts.isExpressionStatement(statement) || !isAssignment(statement.expression)) return false;
  const { left, right } = statement.expression;
  const isOwnField =
    ts.isPropertyAccessExpression(left) && left.expression.kind === ts.SyntaxKind.ThisKeyword;
  return (isOwnField || ts.isIdentifier(left)) && literalOf(right) !== undefined;
}
