// Two locks of one table, which two tasks can take in opposite orders unless the keys are put in order first.
import ts from "typescript";
import { receiverExpression } from "../../frontend/calls/callees.js";
import type { LockRef } from "../../frontend/locks/identity.js";
import {
  patternAt,
  propertiesOf,
  selectorsOf,
  type SharedPlace,
  variablesOf,
} from "../../frontend/locks/paths.js";
import { declarationNamed } from "../../frontend/locks/resolve.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { callsOfName } from "../../frontend/outline/by-name.js";
import { nameOfCall } from "../../frontend/outline/file-names.js";
import { valueOf } from "../../frontend/outline/locals.js";
import { literalOf } from "../../frontend/syntax/conditions.js";
import { declaredName, hasBody, parametersOf, routineOf, spellingOf } from "../../frontend/syntax/nodes.js";
import { findOwn, has } from "../../frontend/syntax/tree.js";
import type { CriticalPair } from "../../infer/locks/critical-pairs.js";
import { callAround } from "../../infer/locks/guards.js";
import { isActive } from "../../infer/locks/survey.js";
import type { Project } from "../../infer/project.js";
import { guesses } from "../../specs/guesses/index.js";

const ORDERS = [
  ts.SyntaxKind.LessThanToken,
  ts.SyntaxKind.LessThanEqualsToken,
  ts.SyntaxKind.GreaterThanToken,
  ts.SyntaxKind.GreaterThanEqualsToken,
  ts.SyntaxKind.MinusToken,
];
const SORTS = ["sort", "toSorted", "localeCompare", "min", "max"];
const MAX_VARIABLES = 32;

/** `"any"` if a caller chooses the keys and nothing orders them. `undefined` if the locks are not of one table. */
export function orderOfKeys(
  project: Project,
  { op, held, event }: CriticalPair,
): "any" | "fixed" | undefined {
  if (event.kind !== "take") return undefined;
  // In a loop, the key of an earlier round has no name any more.
  const isEarlierRound = held.node === op.node && !held.lock.place;
  const keys = isEarlierRound ? selectorsOf(event.lock) : differingKeys(held.lock, event.lock);
  if (keys.length === 0) return undefined;
  const origins = keys.map((place) => variablesBehind(project, variablesOf({ place })));
  const isChosen = origins.every((variables) => variables.some(ts.isParameter));
  return isChosen && !isOrdered(project, origins.flat()) ? "any" : "fixed";
}

function differingKeys(a: LockRef, b: LockRef): SharedPlace[] {
  if (!a.place || !b.place || a.entry !== b.entry) return [];

  const isOneTable = a.place.root === b.place.root && propertiesOf(a).join() === propertiesOf(b).join();
  const [ours, theirs] = [selectorsOf(a), selectorsOf(b)];
  const isAlike =
    ours.length === theirs.length && ours.every((key, at) => patternAt(key) === patternAt(theirs[at]));
  return isOneTable && isAlike
    ? [...ours, ...theirs].filter((key) => ours.includes(key) !== theirs.includes(key))
    : [];
}

/** Some variables, and those that they get their values from, here and in callers. */
function variablesBehind(project: Project, start: readonly ts.Node[]): ts.Node[] {
  const variables = new Set(start);
  for (const variable of variables) {
    const holder = holderOf(variable);
    variables.add(holder);
    for (const name of sourcesOf(project, holder).flatMap((source) => findOwn(source, ts.isIdentifier))) {
      const next = isPropertyName(name) ? undefined : declarationNamed(project, name);
      if (next && variables.size < MAX_VARIABLES && ts.findAncestor(next.parent, hasBody))
        variables.add(next);
    }
  }
  return [...variables];
}

function holderOf(variable: ts.Node): ts.Node {
  return ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
}

function isPropertyName(name: ts.Identifier): boolean {
  return ts.isPropertyAccessExpression(name.parent) && name.parent.name === name;
}

function sourcesOf(project: Project, holder: ts.Node): ts.Node[] {
  if (ts.isVariableDeclaration(holder)) return [valueOf(holder) ?? []].flat();
  if (!ts.isParameter(holder) || !hasBody(holder.parent)) return [];
  const { parent: routine } = holder;
  const around = callAround(routine)?.call;
  if (around) return [receiverExpression(around) ?? []].flat();
  const index = parametersOf(routine).indexOf(holder);
  return callsOfName(project.program, declaredName(routine) ?? "").flatMap(({ node }) =>
    project.callees.of(node).body === routine ? (argumentsOf(node)[index] ?? []) : [],
  );
}

/** Whether the functions that have these variables sort them or compare them, themselves or by a helper. */
function isOrdered(project: Project, variables: readonly ts.Node[]): boolean {
  const names = new Set(variables.map((variable) => spellingOf((variable as ts.NamedDeclaration).name)));
  const isKey = (code: ts.Node): boolean =>
    has(code, (node) => ts.isIdentifier(node) && names.has(node.text));
  const sortsKeys = (call: ts.CallExpression): boolean => {
    const helper = ts.isAwaitExpression(call.parent) ? undefined : project.callees.of(call).body;
    const isHelper =
      helper !== undefined &&
      !isActive(project, helper) &&
      has(helper, (node) => orders(node, (side) => !literalOf(side)));
    return isHelper || guesses("sorting-name", nameOfCall(call));
  };
  const ordersKeys = (node: ts.Node): boolean =>
    orders(node, isKey) || (ts.isCallExpression(node) && node.arguments.some(isKey) && sortsKeys(node));
  return [...new Set(variables.map(routineOf))].some((routine) => has(routine, ordersKeys));
}

function orders(node: ts.Node, isKey: (operand: ts.Expression) => boolean): boolean {
  if (ts.isBinaryExpression(node))
    return ORDERS.includes(node.operatorToken.kind) && isKey(node.left) && isKey(node.right);
  return ts.isCallExpression(node) && SORTS.includes(nameOfCall(node) ?? "") && isKey(node);
}
