// Lowers expressions that decide where control goes.
import ts from "typescript";
import { type Constant, decide, type Question } from "../../ir/conditions.js";
import type { Label } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import { guesses } from "../../specs/guesses/index.js";
import { conditionOf, equalityOf, literalOf, type WrittenCondition } from "../syntax/conditions.js";
import { constantInitializer, unwrap } from "../syntax/nodes.js";
import type { Builder } from "./builder.js";
import { lowerValue } from "./expressions.js";

/** Stands for any object. */
export const SOME_OBJECT: Constant = { value: {} };

/** The value of a literal, or of a `const` that holds one. */
export function constantOf(builder: Builder, expression: ts.Expression): Constant | undefined {
  const node = unwrap(expression);
  if (!ts.isIdentifier(node) || node.text === "undefined") return literalOf(node);
  const value = constantInitializer(builder.declarationOf(node));
  return value && literalOf(value);
}

/** Jumps to `target` if the expression's truthiness is `when`. */
export function lowerBranch(builder: Builder, expression: ts.Expression, when: boolean, target: Label): void {
  const condition = conditionOf(expression, (node) => constantOf(builder, node));
  lowerCondition(builder, condition, when, target, (subject) => testedSlot(builder, subject));
}

/** Jumps to `target` if a case of a `switch` matches its subject, which is in `slot`. */
export function lowerCase(
  builder: Builder,
  { expression, parent }: ts.CaseClause,
  slot: Slot | undefined,
  target: Label,
): void {
  const condition = equalityOf(parent.parent.expression, expression, (node) => constantOf(builder, node));
  lowerCondition(builder, condition, true, target, () => slot);
}

function lowerCondition(
  builder: Builder,
  condition: WrittenCondition,
  when: boolean,
  target: Label,
  slotOf: (subject: ts.Expression) => Slot | undefined,
): void {
  if (condition.kind === "not") return lowerCondition(builder, condition.operand, !when, target, slotOf);
  if (condition.kind === "asks") {
    const { question, subject } = condition;
    const answer = decide(condition, (node) => constantOf(builder, node));
    if (answer !== undefined) return answer === when ? builder.jump(subject, target) : undefined;
    const slot = slotOf(subject);
    const other = condition.other && lowerValue(builder, condition.other);
    return emitTest(
      builder,
      subject,
      question,
      condition.other && !other ? undefined : slot,
      when,
      target,
      other,
    );
  }
  const decides = condition.kind === "any";
  const after = when === decides ? target : builder.label();
  condition.operands.forEach((operand, at, { length }) =>
    at < length - 1
      ? lowerCondition(builder, operand, decides, after, slotOf)
      : lowerCondition(builder, operand, when, target, slotOf),
  );
  if (after !== target) builder.place(after);
}

/** Lowers a tested value. `x.isDeleted()` is taken as a property of `x`, as it gives the same answer each time. */
function testedSlot(builder: Builder, node: ts.Expression): Slot | undefined {
  const slot = lowerValue(builder, node);
  const call = slot?.variable.definitions[0];
  if (slot && call?.kind === "call" && call.args.length === 0 && guesses("stable-question", call.name)) {
    slot.variable.place = call.receiver?.place.child(call.name ?? "");
  }
  return slot;
}

/** For `list.length > 0`, `=== 0` and their like, whether the answer is that of `list.length`, or its opposite. */
function asksIfFilled({ kind, value, operator }: Question, { key }: Slot): boolean | undefined {
  if (key !== "length" && key !== "size") return undefined;
  if (kind === "equals") return value === 0 ? false : undefined;
  if (kind !== "compares") return undefined;
  const isGreater = operator === ">";
  return value === (isGreater ? 0 : 1) ? isGreater : undefined;
}

export function emitTest(
  builder: Builder,
  node: ts.Node,
  question: Question,
  from: Slot | undefined,
  when: boolean,
  target: Label,
  other?: Slot,
): void {
  const isFilled = from && !other ? asksIfFilled(question, from.place) : undefined;
  if (isFilled !== undefined)
    return emitTest(builder, node, { kind: "truthy" }, from, when === isFilled, target);
  const { kind, value, operator } = question;
  const test = from && builder.test({ kind, value, operator, place: from.place, other: other?.place });
  const op = builder.emit("test", node, { test, from, other, when, target }, from, other);
  test?.sites.push(op.first);
}
