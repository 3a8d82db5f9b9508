// Lowers property reads and calls, with the optional chains that they form.
import ts from "typescript";
import type { CallNode, Label } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import { calleeExpression } from "../calls/callees.js";
import { nameOfCall } from "../outline/file-names.js";
import { computedSpelling, isAccess, unwrap } from "../syntax/nodes.js";
import type { Builder } from "./builder.js";
import { emitTest } from "./conditions.js";
import { lowerValue } from "./expressions.js";

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

const SCALES = new Set([
  ts.SyntaxKind.GreaterThanGreaterThanToken,
  ts.SyntaxKind.GreaterThanGreaterThanGreaterThanToken,
  ts.SyntaxKind.SlashToken,
]);

export function lowerAccess(builder: Builder, node: ts.Expression, awaited: boolean): Slot | undefined {
  if (!ts.isOptionalChain(node)) return lowerLink(builder, node, awaited);
  const [skipped, end] = [builder.label(), builder.label()];
  const from = lowerLink(builder, node, awaited, skipped);
  const to = builder.temporary(node, { place: from?.variable.place });
  builder.copy(node, to, from);
  builder.jump(node, end);
  builder.place(skipped);
  builder.copy(node, to, undefined, { value: undefined });
  builder.place(end);
  return to;
}

/** `skipped` is where the optional chain that this is part of goes when it is cut short. */
function lowerLink(
  builder: Builder,
  node: ts.Expression,
  awaited: boolean,
  skipped?: Label,
): Slot | undefined {
  if (!isAccess(node)) return lowerCall(builder, node as CallNode, awaited, skipped);
  const from = lowerBase(builder, node, skipped);
  const key = lowerKey(builder, node);
  return from && emitMember(builder, node, from, key);
}

export function emitMember(builder: Builder, node: ts.Node, from: Slot, key: string | undefined): Slot {
  const to = builder.temporary(node, { place: key === undefined ? undefined : from.place.child(key) });
  return builder.emit("member", node, { to, from, key }, from).to;
}

/** Evaluates the key of an access, and gives it if it is constant. */
export function lowerKey(builder: Builder, node: Access): string | undefined {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  const key = computedSpelling(node.argumentExpression);
  if (key === undefined) lowerValue(builder, node.argumentExpression);
  return key;
}

function lowerBase(builder: Builder, node: Access | ts.CallExpression, skipped?: Label): Slot | undefined {
  let base: ts.Expression = node.expression;
  while (ts.isNonNullExpression(base)) base = base.expression;
  const continues = skipped && ts.isOptionalChain(base);
  const slot = continues ? lowerLink(builder, base, false, skipped) : lowerValue(builder, base);
  if (skipped && node.questionDotToken) emitTest(builder, base, { kind: "nullish" }, slot, true, skipped);
  return slot;
}

function lowerCall(builder: Builder, node: CallNode, awaited: boolean, skipped?: Label): Slot {
  const target = calleeExpression(node);
  const isSuper = target.kind === ts.SyntaxKind.SuperKeyword;
  const name = nameOfCall(node);
  let receiver = isSuper ? builder.graph.self.slot : undefined;
  let callee: Slot | undefined;
  if (isAccess(target) && !ts.isNewExpression(node)) {
    receiver = lowerBase(builder, target, skipped);
    const key = lowerKey(builder, target);
    if (skipped && ts.isCallExpression(node) && node.questionDotToken) {
      const method =
        receiver && key !== undefined
          ? builder.temporary(target, { place: receiver.place.child(key) })
          : undefined;
      emitTest(builder, target, { kind: "nullish" }, method, true, skipped);
    }
  } else if (!isSuper) {
    callee = ts.isCallExpression(node) ? lowerBase(builder, node, skipped) : lowerValue(builder, target);
  }
  const args = argumentsOf(node).map((argument) => lowerArgument(builder, argument));
  const to = builder.temporary(node, { fresh: ts.isNewExpression(node) && !awaited });
  builder.emit("call", node, { node, to, name, receiver, callee, args, awaited }, receiver, callee, ...args);

  const ending = builder.oracle.ending(node, name, awaited);
  if (ending === "throw") builder.jump(node, "throw");
  else if (ending === "halt") builder.emit("halt", node, {});
  return to;
}

export function argumentsOf(node: CallNode): readonly ts.Expression[] {
  if (!ts.isTaggedTemplateExpression(node)) return node.arguments ?? [];
  const { template } = node;
  return [
    template,
    ...(ts.isTemplateExpression(template) ? template.templateSpans.map((span) => span.expression) : []),
  ];
}

function lowerArgument(builder: Builder, argument: ts.Expression): Slot | undefined {
  if (ts.isTaggedTemplateExpression(argument.parent) && argument.parent.template === argument)
    return undefined;
  return lowerValue(builder, ts.isSpreadElement(argument) ? argument.expression : unscaled(argument));
}

/** `pointer`, for `pointer >> 2` or `pointer / 4`: as an index into a wider view, it is the same address. */
function unscaled(argument: ts.Expression): ts.Expression {
  const node = unwrap(argument);
  const isScaled = ts.isBinaryExpression(node) && SCALES.has(node.operatorToken.kind);
  return isScaled && ts.isIdentifier(node.left) && ts.isNumericLiteral(node.right) ? node.left : node;
}
