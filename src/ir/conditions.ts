// What code asks about a value, and the one evaluator of such questions.
import type { Slot } from "./slots.js";

export interface Constant {
  readonly value: unknown;
}

export interface Question {
  readonly kind: "truthy" | "nullish" | "equals" | "typeof" | "compares" | "same" | "has" | "other";
  /** The constant that the value is compared with. */
  readonly value?: unknown;
  readonly operator?: "<" | ">";
}

/** A question about a place that a routine asks, perhaps more than once. */
export interface Test extends Question {
  readonly place: Slot;
  /** The place that it is compared with. */
  readonly other?: Slot;
  /** The positions at which it is asked, or its answer is set. */
  readonly sites: number[];
}

/** Questions about some subjects, joined by `!`, `&&` and `||`. */
export type Condition<Subject> =
  | { readonly kind: "not"; readonly operand: Condition<Subject> }
  | { readonly kind: "all" | "any"; readonly operands: readonly Condition<Subject>[] }
  | {
      readonly kind: "asks";
      readonly question: Question;
      readonly subject: Subject;
      readonly other?: Subject;
    };

/** The answer for a value, if the value alone decides it. */
export function evaluate(question: Question, value: unknown): boolean | undefined {
  switch (question.kind) {
    case "truthy":
      return Boolean(value);
    case "nullish":
      return value === null || value === undefined;
    case "equals":
      return value === question.value;
    case "typeof":
      return typeof value === "object" && value !== null ? undefined : typeof value === question.value;
    case "compares":
      if (typeof value !== "number" || typeof question.value !== "number") return undefined;
      return question.operator === "<" ? value < question.value : value > question.value;
    default:
      return undefined;
  }
}

/** Whether a condition holds, if the subjects whose values are known decide it. */
export function decide<Subject>(
  condition: Condition<Subject>,
  valueOf: (subject: Subject) => Constant | undefined,
): boolean | undefined {
  if (condition.kind === "asks") {
    const constant = valueOf(condition.subject);
    return constant && evaluate(condition.question, constant.value);
  }
  if (condition.kind === "not") {
    const inner = decide(condition.operand, valueOf);
    return inner === undefined ? undefined : !inner;
  }
  const decisive = condition.kind === "any";
  const answers = condition.operands.map((operand) => decide(operand, valueOf));
  return answers.includes(decisive) ? decisive : answers.includes(undefined) ? undefined : !decisive;
}

/** What the answer to one question says about another on the same value. */
export function implication(question: Question, answer: boolean, other: Question): boolean | undefined {
  if (!answer) return undefined;
  if (question.kind === "equals") return evaluate(other, question.value);
  if (question.kind === "nullish") return evaluate(other, undefined);
  if (question.kind === "typeof" && other.kind === "typeof") return false;
  return other.kind === "nullish" && (question.kind === "truthy" || question.kind === "typeof")
    ? false
    : undefined;
}
