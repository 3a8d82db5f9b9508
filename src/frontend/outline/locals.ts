// Where the values of a routine's variables come from, by spelling and with no regard to order.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { calleeExpression } from "../calls/callees.js";
import { hasBody, isAccess, parametersOf, unwrap } from "../syntax/nodes.js";
import type { RoutineNames } from "./file-names.js";
import { KILLS_CAPTURED, killsArgument } from "./keys.js";
import { type Root, rootOf } from "./kill-keys.js";
import { keysOfResult, valueNamesIn } from "./mentions.js";

interface Locals {
  /** What each local variable, or parameter, is given. */
  readonly values: ReadonlyMap<string, readonly ts.Expression[]>;
  /** The position of each parameter of the routine's owner. */
  readonly positions: ReadonlyMap<string, number>;
  readonly roles: Map<string, readonly string[]>;
  given: readonly string[] | undefined;
}

const byRoutine = new WeakMap<RoutineNames, Locals>();

/** The routine, if it has a name, or else the nearest one around it that has. */
export function ownerOf(routine: RoutineNames): RoutineNames | undefined {
  let owner: RoutineNames | undefined = routine;
  while (owner && owner.name === undefined) owner = owner.outer;
  return owner;
}

/** The keys on which it depends whether a routine's result holds a resource. */
export function keysGivenBy(names: RoutineNames): readonly string[] {
  const { routine, returned } = names;
  if (!hasBody(routine)) return [];
  if (returned.length === 0) return keysOfResult(routine);
  const locals = localsOf(names);
  return (locals.given ??= valueNamesIn(returned, locals.values).concat(keysOfResult(routine)));
}

/** Whether a routine calls one of its own variables. */
export function callsLocal(routine: RoutineNames): boolean {
  return routine.calls.some(
    ({ node, name = "" }) => ts.isIdentifier(calleeExpression(node)) && localsOf(routine).values.has(name),
  );
}

/** The roles in which a routine that kills an operand kills something of its caller's. */
export function rolesOf(root: Root, routine: RoutineNames): readonly string[] {
  if (typeof root === "string") return [root];
  const locals = localsOf(routine);
  return cached(locals.roles, root.text, () => rolesBehind(root, locals));
}

function rolesBehind(variable: ts.Identifier, { values, positions }: Locals): string[] {
  const roles = new Set<string>();
  const pending = new Set<ts.Expression>([variable]);
  const follow = (node: ts.Node): void => void pending.add(node as ts.Expression);
  for (const item of pending) {
    const start = rootOf(item);
    if (typeof start === "string") {
      roles.add(start);
    } else if (start) {
      const index = positions.get(start.text);
      const given = values.get(start.text);
      if (index !== undefined) roles.add(killsArgument(index));
      else if (!given) roles.add(KILLS_CAPTURED);
      given?.forEach(follow);
    } else {
      const node = unwrap(item);
      const isChoice =
        ts.isAwaitExpression(node) || ts.isConditionalExpression(node) || ts.isBinaryExpression(node);
      if (isChoice) ts.forEachChild(node, follow);
    }
  }
  return [...roles];
}

function localsOf(routine: RoutineNames): Locals {
  return cached(byRoutine, routine, () => {
    const positions = new Map<string, number>();
    parametersOf((ownerOf(routine) ?? routine).routine).forEach(({ name }, index) => {
      for (const bound of boundNames(name)) positions.set(bound, index);
    });
    const values = new Map<string, ts.Expression[]>();
    for (const write of routine.writes) {
      const isDeclared = ts.isVariableDeclaration(write);
      const value = isDeclared ? valueOf(write) : write.right;
      for (const name of boundNames(isDeclared ? write.name : write.left)) {
        if (!values.has(name) && (isDeclared || positions.has(name))) values.set(name, []);
        if (value) values.get(name)?.push(value);
      }
    }
    return { values, positions, roles: new Map(), given: undefined };
  });
}

/** What a variable starts as, or is an element of. */
export function valueOf({ initializer, parent }: ts.VariableDeclaration): ts.Expression | undefined {
  return initializer ?? (ts.isForOfStatement(parent.parent) ? parent.parent.expression : undefined);
}

/** The variables that a declaration's name, or the left of an assignment, may write. */
export function boundNames(target: ts.Node): string[] {
  if (ts.isIdentifier(target)) return [target.text];
  const names: string[] = [];
  if (!isAccess(target)) ts.forEachChild(target, (child) => void names.push(...boundNames(child)));
  return names;
}
