// What decides whether some code runs. Code may take a lock only if its caller does not have it yet, and know that from
// an argument or from the lock.
import ts from "typescript";
import { search } from "../../base/collections.js";
import { memo } from "../../base/memo.js";
import { declarationNamed } from "../../frontend/locks/resolve.js";
import type { Site } from "../../frontend/locks/sites.js";
import { questionsIn } from "../../frontend/locks/state-uses.js";
import { shortCircuitOf } from "../../frontend/lower/expressions.js";
import {
  conditionOf,
  isQuestion,
  literalOf,
  type WrittenCondition,
} from "../../frontend/syntax/conditions.js";
import { constantInitializer, parametersOf, routineOf, unwrap } from "../../frontend/syntax/nodes.js";
import { findOwn } from "../../frontend/syntax/tree.js";
import { type Constant, decide } from "../../ir/conditions.js";
import { guesses } from "../../specs/guesses/index.js";
import type { Project } from "../project.js";
import type { Dependence } from "./events.js";

export interface Precondition {
  /** All that has been tested on the way. */
  readonly condition?: WrittenCondition;
  /** It asks whether a lock is held already. */
  readonly asksLock: boolean;
  /** An argument tells it that a lock is held already. */
  readonly isTold: boolean;
  /** It asks whether two values are the same, as before two objects are locked. */
  readonly comparesValues: boolean;
  readonly dependsOn: readonly Dependence[];
}

const NONE: Precondition = { asksLock: false, isTold: false, comparesValues: false, dependsOn: [] };
const MAX_ALIASES = 3;

/** What a routine has tested when it gets to a node. */
export const preconditionOf = memo((project: Project, node: ts.Node): Precondition => {
  const routine = routineOf(node);
  let found = NONE;
  for (let inner = node; inner !== routine && !ts.isSourceFile(inner); inner = inner.parent)
    found = both(found, inParent(project, inner));
  return found;
});

function inParent(project: Project, node: ts.Node): Precondition {
  const { parent } = node;
  if (ts.isIfStatement(parent) && node !== parent.expression)
    return ofTest(project, parent.expression, node === parent.thenStatement);
  if (ts.isConditionalExpression(parent) && node !== parent.condition)
    return ofTest(project, parent.condition, node === parent.whenTrue);
  if (ts.isCaseBlock(parent)) return ofTest(project, parent.parent.expression, undefined);
  if (ts.isBinaryExpression(parent) && node === parent.right) {
    const skip = shortCircuitOf(parent.operatorToken.kind);
    return skip ? ofTest(project, parent.left, skip.kind === "truthy" && !skip.when) : NONE;
  }
  if (!ts.isBlock(parent)) return NONE;
  const { statements } = parent;
  const index = search(statements.length, (at) => (statements[at]?.pos ?? Infinity) >= node.pos);
  return earlyExitsIn(project, parent)[index] ?? NONE;
}

/** For each statement of a block, the early exits before it. */
const earlyExitsIn = memo((project: Project, { statements }: ts.Block): Precondition[] => {
  let found = NONE;
  return statements.map((statement) => {
    const before = found;
    const exit = ts.isIfStatement(statement) ? exitOf(statement.thenStatement) : undefined;
    if (!exit || !ts.isIfStatement(statement)) return before;
    const passed = ofTest(project, statement.expression, false);
    // A check of an argument that throws is not a way to say that the lock is held.
    found = both(found, ts.isThrowStatement(exit) ? { ...passed, isTold: false, dependsOn: [] } : passed);
    return before;
  });
});

/** The `return`, `throw`, `break` or `continue` with which a branch ends. */
export function exitOf(branch: ts.Statement): ts.Statement | undefined {
  const last = ts.isBlock(branch) ? branch.statements.at(-1) : branch;
  return last &&
    (ts.isReturnStatement(last) || ts.isThrowStatement(last) || ts.isBreakOrContinueStatement(last))
    ? last
    : undefined;
}

function both(a: Precondition, b: Precondition): Precondition {
  if (a === NONE || b === NONE) return a === NONE ? b : a;
  const byParameter = new Map(a.dependsOn.map((each) => [each.parameter, each]));
  for (const { parameter, condition } of b.dependsOn)
    byParameter.set(parameter, {
      parameter,
      condition: allOf(byParameter.get(parameter)?.condition, condition),
    });
  return {
    condition: allOf(a.condition, b.condition),
    asksLock: a.asksLock || b.asksLock,
    isTold: a.isTold || b.isTold,
    comparesValues: a.comparesValues || b.comparesValues,
    dependsOn: [...byParameter.values()],
  };
}

function allOf(...conditions: (WrittenCondition | undefined)[]): WrittenCondition {
  return { kind: "all", operands: conditions.filter((each) => each !== undefined) };
}

/** For code that runs when an expression has the truthiness `when`, or for some of its values. */
function ofTest(project: Project, subject: ts.Expression, when: boolean | undefined): Precondition {
  const asked: WrittenCondition =
    when === undefined ? { kind: "asks", question: { kind: "other" }, subject } : conditionOf(subject);
  const condition: WrittenCondition = when === false ? { kind: "not", operand: asked } : asked;
  const names = namesBehind(project, subject);
  const parameters = new Set(names.flatMap((name) => parameterOf(project, name) ?? []));
  const isState = (name: ts.MemberName): boolean =>
    guesses("lock-state", wordsIn(name.text)) && !isCallersWord(project, name);
  return {
    condition,
    asksLock: names.some(isState),
    isTold:
      parameters.size > 0 &&
      names.some(({ text }) => guesses("lock-argument", wordsIn(text))) &&
      decide(condition, () => ({ value: true })) !== true,
    comparesValues: questionsIn(condition).some(({ question }) => question.kind === "same"),
    dependsOn: [...parameters].map((parameter) => ({ parameter, condition })),
  };
}

/** The names in an expression, and in the local constants that it reads. */
function namesBehind(project: Project, expression: ts.Expression, depth = 0): ts.MemberName[] {
  return findOwn(expression, ts.isMemberName).flatMap((name) => {
    const value = depth < MAX_ALIASES ? localValueOf(project, name) : undefined;
    const behind = value ? namesBehind(project, value, depth + 1) : [];
    return behind.some((each) => parameterOf(project, each)) ? behind : [name, ...behind];
  });
}

function variableOf(project: Project, name: ts.Node): ts.Node | undefined {
  const isProperty = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name;
  return ts.isIdentifier(name) && !isProperty ? declarationNamed(project, name) : undefined;
}

function localValueOf(project: Project, name: ts.Node): ts.Expression | undefined {
  const variable = variableOf(project, name);
  const value = constantInitializer(variable);
  return variable && value && routineOf(variable) === routineOf(name) ? value : undefined;
}

function parameterOf(project: Project, name: ts.Node): ts.ParameterDeclaration | undefined {
  const variable = variableOf(project, name);
  const root =
    variable && ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
  return root && ts.isParameter(root) ? root : undefined;
}

/** `locked` or `options.locked` is the caller's word, and the arguments of each call tell what it is. */
function isCallersWord(project: Project, name: ts.MemberName): boolean {
  const { parent } = name;
  if (!ts.isPropertyAccessExpression(parent) || parent.name !== name)
    return parameterOf(project, name) !== undefined;
  return (
    parameterOf(project, parent.expression) !== undefined &&
    ts.isPropertySignature(declarationNamed(project, name) ?? name)
  );
}

function wordsIn(name: string): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])|[_#$]+/g, " ").toLowerCase();
}

/** Whether the arguments of a call may switch off what depends on these parameters. */
export function maySwitchOff(project: Project, dependsOn: readonly Dependence[], site: Site): boolean {
  return dependsOn.some(({ parameter, condition }) => {
    if (parameter.parent !== site.body) return false;
    const holds = decide(condition, (subject) => valueAt(project, subject, site));
    if (holds !== undefined) return !holds;
    const argument = site.args[parametersOf(site.body).indexOf(parameter)];
    return argument !== undefined && (isSwitch(project, parameter) || ts.isObjectLiteralExpression(argument));
  });
}

/** The constant that an expression in a function is at one call. */
function valueAt(project: Project, subject: ts.Expression, site: Site, depth = 0): Constant | undefined {
  const name = unwrap(subject);
  const alias = depth < MAX_ALIASES ? localValueOf(project, name) : undefined;
  if (alias) {
    const valueOf = (inner: ts.Expression): Constant | undefined => valueAt(project, inner, site, depth + 1);
    if (!isQuestion(alias)) return valueOf(alias);
    const value = decide(conditionOf(alias), valueOf);
    return value === undefined ? undefined : { value };
  }
  const variable = variableOf(project, name);
  if (!variable || !ts.isParameter(variable) || variable.parent !== site.body) return undefined;
  const given = site.args[parametersOf(site.body).indexOf(variable)] ?? variable.initializer;
  return given ? literalOf(given) : { value: undefined };
}

/** Whether a parameter chooses among a few ways of working, rather than carrying data. */
function isSwitch({ types }: Project, parameter: ts.ParameterDeclaration): boolean {
  if (parameter.questionToken ?? parameter.initializer) return true;
  const type = types.exactly(parameter);
  if (type.isUnion() || type.flags & ts.TypeFlags.Any) return true;
  const isAboutLocking = ({ name }: ts.Symbol): boolean => guesses("lock-argument", wordsIn(name));
  return (type.flags & ts.TypeFlags.Object) !== 0 && type.getProperties().some(isAboutLocking);
}
