// What a function does to the state that outlives it, by syntax alone: the fields of `this`, and outer variables.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { boundNames } from "../outline/locals.js";
import { literalOf, type WrittenCondition } from "../syntax/conditions.js";
import { type FunctionNode, isAssignment, isStep, spellingOf, withWrappers } from "../syntax/nodes.js";
import { has, walk } from "../syntax/tree.js";

export type Change = "set" | "clear" | "up" | "down" | "enqueue" | "dequeue";

export interface StateUse {
  /** `this.field`, or the name of a variable. */
  readonly state: string;
  /** The whole expression that reads or changes it. */
  readonly node: ts.Node;
  readonly change?: Change;
  /** The key, if the state is a table. */
  readonly key?: ts.Expression;
  /** What it is given. */
  readonly value?: ts.Expression;
}

export interface StateUses {
  readonly uses: readonly StateUse[];
  /** What each of the function's own variables starts as. */
  readonly locals: ReadonlyMap<string, ts.Node | undefined>;
}

const { SyntaxKind } = ts;

/** The methods of arrays, and those of maps and sets, which take a key first. */
const OF_QUEUE = new Map<string, Change>([
  ["push", "enqueue"],
  ["unshift", "enqueue"],
  ["shift", "dequeue"],
  ["pop", "dequeue"],
]);
const OF_TABLE = new Map<string, Change | undefined>([
  ["get", undefined],
  ["has", undefined],
  ["set", "set"],
  ["add", "set"],
  ["delete", "clear"],
]);
const STEPS = new Map<ts.SyntaxKind, Change>([
  [SyntaxKind.PlusPlusToken, "up"],
  [SyntaxKind.PlusEqualsToken, "up"],
  [SyntaxKind.MinusMinusToken, "down"],
  [SyntaxKind.MinusEqualsToken, "down"],
]);

const byRoutine = new WeakMap<FunctionNode, StateUses>();

/** The uses in a function and in those inside it, in order. */
export function stateUsesIn(routine: FunctionNode): StateUses {
  return cached(byRoutine, routine, () => {
    const locals = new Map<string, ts.Node | undefined>();
    const mentions: [string, ts.Node][] = [];
    walk(routine, (node) => {
      const { parent } = node;
      const assigned = isAssignment(node) ? (spellingOf(node.left) ?? "") : "";
      if (ts.isPropertyAccessExpression(node) && node.expression.kind === SyntaxKind.ThisKeyword)
        mentions.push([`this.${node.name.text}`, node]);
      else if (ts.isIdentifier(node) && (parent as ts.NamedDeclaration).name !== node)
        mentions.push([node.text, node]);
      else if (ts.isVariableDeclaration(node) || ts.isParameter(node))
        for (const name of boundNames(node.name)) locals.set(name, node.initializer);
      else if (isAssignment(node) && locals.has(assigned) && !locals.get(assigned))
        locals.set(assigned, node.right);
      else if (ts.isFunctionDeclaration(node) && node !== routine) locals.set(node.name?.text ?? "", node);
      return !ts.isTypeNode(node);
    });
    const uses = mentions.flatMap(([state, node]) =>
      locals.has(state) ? [] : { state, ...useOf(withWrappers(node)) },
    );
    return { uses, locals };
  });
}

function useOf(node: ts.Node): Omit<StateUse, "state"> {
  const { parent } = node;
  if (ts.isElementAccessExpression(parent) && parent.expression === node)
    return { ...useOf(withWrappers(parent)), key: parent.argumentExpression };
  if (ts.isPropertyAccessExpression(parent) && ts.isCallExpression(parent.parent)) {
    const {
      name: { text },
      parent: call,
    } = parent;
    const [key, value] = call.arguments;
    if (OF_QUEUE.has(text)) return { node: call, change: OF_QUEUE.get(text) };
    if (OF_TABLE.has(text)) return { node: call, change: OF_TABLE.get(text), key, value };
  }
  if (isStep(parent)) return { node: parent, change: STEPS.get(parent.operator) };
  if (ts.isDeleteExpression(parent)) return { node: parent, change: "clear" };
  if (!isAssignment(parent) || parent.left !== node) return { node };
  const { operatorToken, right: value } = parent;
  if (operatorToken.kind !== SyntaxKind.EqualsToken)
    return { node: parent, change: STEPS.get(operatorToken.kind) };
  const constant = literalOf(value);
  return { node: parent, change: constant && !constant.value ? "clear" : "set", value };
}

/** Whether some code has such a node, itself or in what its local variables start as. */
export function derivesFrom(
  code: ts.Node,
  locals: StateUses["locals"],
  matches: (node: ts.Node) => boolean,
): boolean {
  const parts = new Set([code]);
  const visit = (node: ts.Node): boolean => {
    const value = ts.isIdentifier(node) ? locals.get(node.text) : undefined;
    if (value) parts.add(value);
    return matches(node);
  };
  for (const part of parts) if (has(part, visit)) return true;
  return false;
}

export function questionsIn(condition: WrittenCondition): (WrittenCondition & { kind: "asks" })[] {
  if (condition.kind === "asks") return [condition];
  return condition.kind === "not" ? questionsIn(condition.operand) : condition.operands.flatMap(questionsIn);
}
