// For one call: under which keys it would kill an operand, and whose operand that is.
import ts from "typescript";
import type { CallNode } from "../../ir/graph.js";
import { calleeExpression, receiverExpression } from "../calls/callees.js";
import { unwrap } from "../syntax/nodes.js";
import { KILLS_CAPTURED, KILLS_FIELD, KILLS_RECEIVER, killsArgument } from "./keys.js";

const { SyntaxKind } = ts;
const LISTS = new Set([
  SyntaxKind.ArrayLiteralExpression,
  SyntaxKind.ObjectLiteralExpression,
  SyntaxKind.ShorthandPropertyAssignment,
  SyntaxKind.SpreadElement,
]);

/** `this`, a path below `this`, or the variable that a path starts at. */
export type Root = typeof KILLS_RECEIVER | typeof KILLS_FIELD | ts.Identifier;

/** Without a root, what is killed stays the routine's own affair. */
export function forEachOperand(call: CallNode, visit: (role: string, root?: Root) => void): void {
  const receiver = receiverExpression(call);
  const root = receiver && rootOf(receiver);
  if (root) visit(KILLS_RECEIVER, root);
  if (root === KILLS_RECEIVER) visit(KILLS_FIELD, KILLS_FIELD);
  else if (receiver?.kind === SyntaxKind.Identifier) visit(KILLS_FIELD);
  if (calleeExpression(call).kind === SyntaxKind.Identifier) visit(KILLS_CAPTURED);
  (call as ts.NewExpression).arguments?.forEach((argument, index) => {
    const visitPart = (part: ts.Node): void => {
      const start = rootOf(part as ts.Expression);
      if (start) visit(killsArgument(index), start);
      else if (LISTS.has(part.kind)) ts.forEachChild(part, visitPart);
      else if (part.kind === SyntaxKind.PropertyAssignment)
        visitPart((part as ts.PropertyAssignment).initializer);
    };
    visitPart(argument);
  });
}

export function rootOf(expression: ts.Expression): Root | undefined {
  let node = unwrap(expression);
  let depth = 0;
  for (
    ;
    node.kind === SyntaxKind.PropertyAccessExpression || node.kind === SyntaxKind.ElementAccessExpression;
    depth++
  ) {
    node = unwrap((node as ts.PropertyAccessExpression).expression);
  }
  if (node.kind === SyntaxKind.Identifier) return node as ts.Identifier;
  if (node.kind !== SyntaxKind.ThisKeyword && node.kind !== SyntaxKind.SuperKeyword) return undefined;
  return depth === 0 ? KILLS_RECEIVER : KILLS_FIELD;
}
