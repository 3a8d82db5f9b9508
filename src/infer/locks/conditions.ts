// Code that takes a lock only if its caller does not have it yet, and knows that from an argument or from the lock.
import ts from "typescript";
import { search } from "../../base/collections.js";
import { memo } from "../../base/memo.js";
import { shortCircuitOf } from "../../frontend/lower/expressions.js";
import { literalOf } from "../../frontend/syntax/conditions.js";
import {
  constantInitializer,
  parametersOf,
  type Routine,
  routineOf,
  unwrap,
} from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";
import { guesses } from "../../specs/guesses/index.js";
import type { Project } from "../project.js";
import type { Dependence } from "./events.js";
import { declarationOf, type Site } from "./resolve.js";

/** What decides whether some code runs. */
export interface Gate {
  /** It asks whether a lock is held already. */
  readonly asksLock: boolean;
  /** It asks whether two values are the same, as before two objects are locked. */
  readonly comparesValues?: boolean;
  readonly dependsOn: readonly Dependence[];
}

const OPEN: Gate = { asksLock: false, dependsOn: [] };
const MAX_ALIASES = 3;

export function gateOf(project: Project, node: ts.Node, routine: Routine): Gate {
  let gate = OPEN;
  for (let inner = node; inner !== routine && !ts.isSourceFile(inner); inner = inner.parent)
    gate = both(gate, gateInParent(project, inner));
  return gate;
}

function gateInParent(project: Project, node: ts.Node): Gate {
  const { parent } = node;
  if (ts.isIfStatement(parent) && node !== parent.expression)
    return gateOfCondition(project, parent.expression, node === parent.thenStatement);
  if (ts.isConditionalExpression(parent) && node !== parent.condition)
    return gateOfCondition(project, parent.condition, node === parent.whenTrue);
  if (ts.isCaseBlock(parent)) return gateOfCondition(project, parent.parent.expression, undefined);
  if (ts.isBinaryExpression(parent) && node === parent.right) {
    const skip = shortCircuitOf(parent.operatorToken.kind);
    return skip ? gateOfCondition(project, parent.left, skip.kind === "truthy" && !skip.when) : OPEN;
  }
  if (!ts.isBlock(parent)) return OPEN;
  const { statements } = parent;
  const index = search(statements.length, (at) => (statements[at]?.pos ?? Infinity) >= node.pos);
  return gatesInBlock(project, parent)[index] ?? OPEN;
}

/** For each statement of a block, the early exits before it. */
const gatesInBlock = memo((project: Project, { statements }: ts.Block): Gate[] => {
  let gate = OPEN;
  return statements.map((statement) => {
    const before = gate;
    if (!ts.isIfStatement(statement)) return before;
    const { thenStatement, expression } = statement;
    const last = ts.isBlock(thenStatement) ? thenStatement.statements.at(-1) : thenStatement;
    if (last && ts.isReturnStatement(last)) gate = both(gate, gateOfCondition(project, expression, false));
    // A check of an argument that throws is not a way to say that the lock is held.
    else if (last && ts.isThrowStatement(last))
      gate = both(gate, { ...gateOfCondition(project, expression, false), dependsOn: [] });
    return before;
  });
});

function both(a: Gate, b: Gate): Gate {
  if (a === OPEN || b === OPEN) return a === OPEN ? b : a;
  const isNew = ({ parameter, when }: Dependence): boolean =>
    !a.dependsOn.some((other) => other.parameter === parameter && other.when === when);
  return {
    asksLock: a.asksLock || b.asksLock,
    comparesValues: a.comparesValues ?? b.comparesValues,
    dependsOn: [...a.dependsOn, ...b.dependsOn.filter(isNew)],
  };
}

/** The gate of code that runs when a condition has the truthiness `when`. */
function gateOfCondition(
  project: Project,
  condition: ts.Expression,
  when: boolean | undefined,
  depth = 0,
): Gate {
  const whole = unwrap(condition);
  if (ts.isPrefixUnaryExpression(whole) && whole.operator === ts.SyntaxKind.ExclamationToken)
    return gateOfCondition(project, whole.operand, when === undefined ? undefined : !when, depth);
  let gate = OPEN;
  walk(whole, (node) => {
    if (comparesValues(node)) gate = both(gate, { ...OPEN, comparesValues: true });
    if (ts.isMemberName(node))
      gate = both(gate, gateOfName(project, node, node === whole ? when : undefined, depth));
    return !ts.isFunctionLike(node);
  });
  return gate;
}

const EQUALITIES = [
  ts.SyntaxKind.EqualsEqualsEqualsToken,
  ts.SyntaxKind.ExclamationEqualsEqualsToken,
  ts.SyntaxKind.EqualsEqualsToken,
  ts.SyntaxKind.ExclamationEqualsToken,
];

function comparesValues(node: ts.Node): boolean {
  if (!ts.isBinaryExpression(node) || !EQUALITIES.includes(node.operatorToken.kind)) return false;
  return !literalOf(node.left) && !literalOf(node.right);
}

function gateOfName(project: Project, name: ts.MemberName, when: boolean | undefined, depth: number): Gate {
  const { parent } = name;
  const byName = guesses("lock-state", wordsIn(name.text)) ? { ...OPEN, asksLock: true } : OPEN;
  if (ts.isPropertyAccessExpression(parent) && parent.name === name)
    return byName !== OPEN && isOption(project, parent) ? OPEN : byName;
  const declaration = declarationOf(project, name);
  const parameter = declaration && parameterOf(declaration);
  if (parameter)
    return { ...OPEN, dependsOn: [{ parameter, when: parameter === declaration ? when : undefined }] };
  const isLocal =
    declaration && ts.isVariableDeclaration(declaration) && routineOf(declaration) === routineOf(name);
  const value = isLocal && depth < MAX_ALIASES ? constantInitializer(declaration) : undefined;
  const gate = value ? gateOfCondition(project, value, when, depth + 1) : OPEN;
  return gate.dependsOn.length > 0 ? gate : both(byName, gate);
}

/** `options.locked` is the caller's word, and the arguments of each call tell what it is. */
function isOption(project: Project, access: ts.PropertyAccessExpression): boolean {
  const object = ts.isIdentifier(access.expression) ? declarationOf(project, access.expression) : undefined;
  return (
    object !== undefined &&
    ts.isParameter(object) &&
    ts.isPropertySignature(declarationOf(project, access.name) ?? access)
  );
}

function parameterOf(declaration: ts.Node): ts.ParameterDeclaration | undefined {
  const root = ts.isBindingElement(declaration)
    ? ts.walkUpBindingElementsAndPatterns(declaration)
    : declaration;
  return ts.isParameter(root) ? root : undefined;
}

function wordsIn(name: string): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])|[_#$]+/g, " ").toLowerCase();
}

/** Whether the arguments of a call may switch off what depends on these parameters. */
export function maySwitchOff(
  project: Project,
  dependsOn: readonly Dependence[],
  { body, args }: Site,
): boolean {
  return dependsOn.some(({ parameter, when }) => {
    if (parameter.parent !== body) return false;
    const argument = args[parametersOf(body).indexOf(parameter)];
    const given = argument ?? parameter.initializer;
    const constant = given ? literalOf(given) : { value: undefined };
    if (constant && when !== undefined) return Boolean(constant.value) !== when;
    return argument !== undefined && (isSwitch(project, parameter) || ts.isObjectLiteralExpression(argument));
  });
}

/** Whether a parameter chooses among a few ways of working, rather than carrying data. */
function isSwitch({ checker }: Project, parameter: ts.ParameterDeclaration): boolean {
  if (parameter.questionToken ?? parameter.initializer) return true;
  const type = checker.getTypeAtLocation(parameter);
  if (type.isUnion() || type.flags & ts.TypeFlags.Any) return true;
  return (type.flags & ts.TypeFlags.Object) !== 0 && type.getProperties().some(isAboutLocking);
}

function isAboutLocking({ name }: ts.Symbol): boolean {
  return /\b(?:lock|locked|held|tx|transaction)\b/.test(wordsIn(name));
}
