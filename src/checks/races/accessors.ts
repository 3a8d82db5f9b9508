// Calls that read or write state in their callee, as `await counter.get()` and `counter.set(n)` do. The callee's body
// says which state. Where it does not, as for a database, a pair of names is taken for one entry of a store.
import ts from "typescript";
import { memo } from "../../base/memo.js";
import { receiverExpression } from "../../frontend/calls/callees.js";
import { extend, isSameInstance, type Path } from "../../frontend/locks/paths.js";
import { declarationNamed, pathOf, pathOfKey } from "../../frontend/locks/resolve.js";
import { pathInCaller, siteOfCall } from "../../frontend/locks/sites.js";
import { nameOfCall, namesOf } from "../../frontend/outline/file-names.js";
import {
  describe,
  type FunctionNode,
  isAccess,
  parametersOf,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { declarationOfName } from "../../frontend/syntax/variables.js";
import type { Project } from "../../infer/project.js";
import { guesses } from "../../specs/guesses/index.js";
import { type Access, isShared, readAt, stateAt, type Write, writeAt } from "./accesses.js";
import { type Task, taskOf } from "./tasks.js";

interface Summary {
  /** The reads that its result is made of. */
  readonly reads: readonly Access[];
  /** The writes that put its arguments in the place of whatever was there, each with those parameters. */
  readonly writes: readonly { write: Write; parameters: readonly number[] }[];
}

const MAX_STEPS = 24;

const summaryOf = memo((project: Project, body: FunctionNode): Summary => {
  const task = taskOf(project, body);
  if (task.routine !== body || task.steps.length > MAX_STEPS) return { reads: [], writes: [] };
  const readsIn = (expressions: readonly ts.Node[]): Access[] =>
    task.sourcesOf(expressions).flatMap((node) => (isWhole(node) && readAt(project, task, node)) || []);
  const writes = task.steps.flatMap((node) => {
    const write = writeAt(project, task, node);
    const state = write?.resolve();
    if (!write || write.read || !state || !isShared(task, state)) return [];
    const looked = readsIn([...write.values, ...task.testsBefore(node)]);
    const isLooked = looked.some((read) => read.name === write.name);
    return isLooked ? [] : { write, parameters: parametersBehind(task, write.values) };
  });
  return { reads: readsIn(namesOf(body).returned), writes };
});

/** As against `a.b` in `a.b.c`. */
function isWhole(node: ts.Node): boolean {
  const { parent } = withWrappers(node);
  return !isAccess(parent) || ts.isCallExpression(withWrappers(parent).parent);
}

function parametersBehind(task: Task, values: readonly ts.Node[]): number[] {
  const named = task
    .sourcesOf(values)
    .map((node) => ts.isIdentifier(node) && declarationOfName(node)?.parent);
  return parametersOf(task.routine).flatMap((parameter, index) => (named.includes(parameter) ? index : []));
}

export function readsByCall(project: Project, call: ts.CallExpression): Access[] {
  const { body } = project.callees.of(call);
  const own = body ? summaryOf(project, body).reads.map((read) => inCaller(project, call, body, read)) : [];
  const isStore = guesses("store-read", nameOfCall(call));
  return isStore ? [...own, entryOf(project, call, call.arguments[0]), entryOf(project, call)] : own;
}

export function writesByCall(project: Project, call: ts.CallExpression): Write[] {
  const { body, standard } = project.callees.of(call);
  const own = (body ? summaryOf(project, body).writes : []).flatMap(({ write, parameters }) => {
    const values = parameters.flatMap((index) => call.arguments[index] ?? []);
    return body && values.length > 0 ? { ...inCaller(project, call, body, write), values } : [];
  });
  if (own.length > 0 || standard !== undefined || !guesses("store-write", nameOfCall(call))) return own;
  const [key, ...values] = call.arguments;
  if (values.length === 0) return [{ ...entryOf(project, call), values: call.arguments }];
  return [{ ...entryOf(project, call, key), values }];
}

function inCaller(project: Project, call: ts.CallExpression, body: FunctionNode, access: Access): Access {
  const resolve = (): Path | undefined => {
    const own = access.resolve();
    return own && { ...pathInCaller(project, own, siteOfCall(call, body)), text: own.text };
  };
  return { node: call, inner: access.node, resolve };
}

/** `store.getTotal(id)` and `store.setTotal(id, n)` have one path. Its declaration is that of the method. */
function entryOf(project: Project, call: ts.CallExpression, key?: ts.Expression): Access {
  const resolve = (): Path | undefined => {
    const store = receiverExpression(call);
    if (!store) return undefined;
    const noun = (nameOfCall(call) ?? "").replace(/^[a-z]+/, "");
    const steps = [`(${noun})`, ...(key ? [pathOfKey(project, key)] : [])];
    const method = ts.isPropertyAccessExpression(call.expression) ? call.expression.name : call.expression;
    const path = extend(pathOf(project, store), steps, declarationNamed(project, method));
    return stateAt(project, { ...path, text: describe(store) });
  };
  return { node: call, resolve };
}

/** Whether a read saw the state: it is of that very place, or copies the object that has it. */
export function sees(read: Access, state: Path): boolean {
  const path = read.resolve();
  const isCopy = ts.isSpreadAssignment(withWrappers(read.inner ?? read.node).parent);
  return (
    path !== undefined && (isSameInstance(path, state) || (isCopy && path.place === state.place?.parent))
  );
}
