// Reads and writes of state that outlives a task. They are found by syntax, and resolved to access paths on demand.
import ts from "typescript";
import { receiverExpression } from "../../frontend/calls/callees.js";
import { isCollection } from "../../frontend/calls/timing.js";
import { elementOf, type Path, UNKNOWN } from "../../frontend/locks/paths.js";
import { pathOf, pathOfKey, pathOfProperty } from "../../frontend/locks/resolve.js";
import { nameOfCall } from "../../frontend/outline/file-names.js";
import { callsGiving } from "../../frontend/outline/releases.js";
import {
  constantInitializer,
  hasBody,
  isAccess,
  isAssignment,
  isStep,
  lastNameOf,
  spellingOf,
  unwrap,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import { declarationOfName } from "../../frontend/syntax/variables.js";
import type { Mode } from "../../infer/locks/events.js";
import { acquisitionBefore, callAround, mayGiveGuard } from "../../infer/locks/guards.js";
import { acquiredBy, guardReturnedBy } from "../../infer/locks/modes.js";
import type { Project } from "../../infer/project.js";
import type { Task } from "./tasks.js";

export interface Access {
  /** Where the task reads or writes. */
  readonly node: ts.Node;
  /** The last name on the access path. A call that reads or writes in its callee has none. */
  readonly name?: string;
  /** Its access path, unless it turns out to be no access. */
  readonly resolve: () => Path | undefined;
  /** Where the callee reads or writes, if `node` is a call. */
  readonly inner?: ts.Node;
}

export interface Write extends Access {
  /** What is written. There is nothing for a step, or for a deletion. */
  readonly values: readonly ts.Expression[];
  /** The read that is part of `a += b`, `a++` and `a ??= b`. */
  readonly read?: Access;
}

const LOOKS_UP: readonly string[] = ["get", "has"];
const FILES: readonly string[] = ["set", "add", "delete"];

export function readAt(project: Project, task: Task, node: ts.Node): Access | undefined {
  if (ts.isBindingElement(node)) return destructured(project, node);
  if (ts.isCallExpression(node)) return entryAt(project, node, LOOKS_UP);
  const { parent } = withWrappers(node);
  const isNamed = ts.isIdentifier(node) && declarationOfName(node) !== undefined && !task.declares(node);
  const isCallee = ts.isCallExpression(parent) && parent.expression === withWrappers(node);
  return (isNamed || isAccess(node)) && !isCallee ? accessTo(project, node, node) : undefined;
}

/** Whether a step may write what its task also reads, by spelling alone. */
export function mayRewrite(task: Task, step: ts.Node): boolean {
  const isPlain = isAssignment(step) && step.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  const name = isPlain ? lastNameOf(step.left) : undefined;
  return name === undefined || task.repeats(name);
}

export function writeAt(project: Project, task: Task, node: ts.Node): Write | undefined {
  if (ts.isCallExpression(node)) {
    const entry = entryAt(project, node, FILES);
    return entry && { ...entry, values: nameOfCall(node) === "delete" ? [] : node.arguments.slice(-1) };
  }
  const written = isAssignment(node)
    ? node.left
    : isStep(node)
      ? node.operand
      : ts.isDeleteExpression(node) && node.expression;
  const target = written && unwrap(written);
  if (!target || !(isAccess(target) || (ts.isIdentifier(target) && !task.declares(target)))) return undefined;
  const isPlain = isAssignment(node) ? node.operatorToken.kind === ts.SyntaxKind.EqualsToken : !isStep(node);
  return {
    ...accessTo(project, target, node),
    values: isAssignment(node) ? [node.right] : [],
    read: isPlain ? undefined : accessTo(project, target, target),
  };
}

function accessTo(project: Project, target: ts.Expression, node: ts.Node): Access {
  return { node, name: nameOf(target), resolve: () => stateAt(project, pathOf(project, target)) };
}

/** A method of a map or a set, whose first argument is a key. */
function entryAt(project: Project, call: ts.CallExpression, methods: readonly string[]): Access | undefined {
  const [table, [key]] = [receiverExpression(call), call.arguments];
  if (!table || !key || !methods.includes(nameOfCall(call) ?? "")) return undefined;
  const resolve = (): Path | undefined =>
    isCollection(project.callees.of(call))
      ? stateAt(project, elementOf(pathOf(project, table), pathOfKey(project, key)))
      : undefined;
  return { node: call, name: nameOf(table), resolve };
}

/** `const { left } = stock`. */
function destructured(project: Project, element: ts.BindingElement): Access | undefined {
  const { parent: pattern } = element;
  const name = spellingOf(element.propertyName ?? element.name);
  const from = ts.isVariableDeclaration(pattern.parent) ? pattern.parent.initializer : undefined;
  if (!from || name === undefined || !ts.isObjectBindingPattern(pattern)) return undefined;
  const resolve = (): Path | undefined => {
    const declaration = project.types.exactly(pattern).getProperty(name)?.valueDeclaration;
    return stateAt(project, pathOfProperty(project, pathOf(project, from), name, declaration));
  };
  return { node: element, name, resolve };
}

/** The last name on a path, through the keys of elements and through a constant that stands for a property. */
function nameOf(target: ts.Expression): string | undefined {
  const node = unwrap(target);
  if (ts.isElementAccessExpression(node)) return lastNameOf(node) ?? nameOf(node.expression);
  const value = ts.isIdentifier(node) ? constantInitializer(declarationOfName(node)?.parent) : undefined;
  return lastNameOf(value && ts.isPropertyAccessExpression(value) ? value : node);
}

/** What is reached through a guard is the same state under every guard of that lock, so its path starts at the lock. */
export function stateAt(project: Project, path: Path): Path | undefined {
  const { place } = path;
  const lock = typeof place?.root === "object" ? modeOfGuard(project, place.root)?.lock : undefined;
  if (!place || !lock) return place && path;
  return lock.place && { ...path, place: lock.place.descend(place.keys) };
}

/** How the lock was taken whose guard a variable or a parameter is. */
function modeOfGuard(project: Project, variable: ts.Node): Mode | undefined {
  if (ts.isParameter(variable) && hasBody(variable.parent)) {
    const taking = acquisitionBefore(project, variable.parent);
    const lender = callAround(variable.parent)?.call;
    if (taking) return guardReturnedBy(project, taking);
    return lender && project.names.mayLend(nameOfCall(lender)) ? acquiredBy(project, lender) : undefined;
  }
  const [taking] =
    ts.isVariableDeclaration(variable) && variable.initializer ? callsGiving(variable.initializer) : [];
  return taking && mayGiveGuard(project, taking) ? guardReturnedBy(project, taking) : undefined;
}

/** Whether other runs of a task see the same state. An object that the task has got by itself may be its own. */
export function isShared({ routine }: Task, { place, declaration }: Path = UNKNOWN): boolean {
  const root = place?.root;
  if (typeof root !== "object" || !contains(routine, root)) return root !== undefined;
  return ts.isParameter(root) && root.parent === routine && declaration !== root;
}
