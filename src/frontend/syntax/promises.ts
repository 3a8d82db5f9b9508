// Whether a routine can wait for the result of a call, by syntax alone.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { CHAINS } from "../outline/keys.js";
import { isAssignment, lastNameOf, type Routine, routineOf, withWrappers } from "./nodes.js";
import { walk } from "./tree.js";

const { SyntaxKind } = ts;

const GATHERS: readonly string[] = ["all", "allSettled", "resolve", "push"];
const CHOOSES: readonly ts.SyntaxKind[] = [
  SyntaxKind.QuestionQuestionToken,
  SyntaxKind.BarBarToken,
  SyntaxKind.AmpersandAmpersandToken,
  SyntaxKind.CommaToken,
];

/** Whether the value of an expression goes where a promise can be waited for, or else the variable that it goes to. */
export function destinationOf(expression: ts.Node): boolean | ts.Node {
  for (let node = withWrappers(expression); ; node = withWrappers(node.parent)) {
    const { parent } = node;
    if (isCarriedBy(parent, node)) continue;
    if (isAssignment(parent))
      return parent.right === node && (ts.isIdentifier(parent.left) ? parent.left : true);
    if (ts.isVariableDeclaration(parent) || ts.isParameter(parent))
      return parent.initializer === node && parent.name;
    if (ts.isPropertyAccessExpression(parent))
      return parent.expression === node && CHAINS.includes(parent.name.text);
    if (ts.isCallExpression(parent))
      return parent.expression !== node && GATHERS.includes(lastNameOf(parent.expression) ?? "");
    return (
      ts.isAwaitExpression(parent) ||
      ts.isReturnStatement(parent) ||
      ts.isArrowFunction(parent) ||
      ts.isForOfStatement(parent)
    );
  }
}

function isCarriedBy(parent: ts.Node, node: ts.Node): boolean {
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  if (ts.isBinaryExpression(parent)) return CHOOSES.includes(parent.operatorToken.kind);
  return ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent);
}

export function mayBeWaitedFor(call: ts.Node): boolean {
  const destination = destinationOf(call);
  if (typeof destination === "boolean") return destination;
  return ts.isIdentifier(destination) && passedOnNames(routineOf(call)).has(destination.text);
}

const byRoutine = new WeakMap<Routine, ReadonlySet<string>>();

/** The variables whose values a routine waits for, or puts where it could. */
function passedOnNames(routine: Routine): ReadonlySet<string> {
  return cached(byRoutine, routine, () => {
    const names = new Set<string>();
    walk(routine, (node) => {
      if (ts.isIdentifier(node) && destinationOf(node) !== false) names.add(node.text);
      return !ts.isTypeNode(node);
    });
    return names;
  });
}
