// Which operations of a routine reach a collection: by themselves, in a closure, or in a function of the same file.
import ts from "typescript";
import { append } from "../../base/collections.js";
import { memo } from "../../base/memo.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { mentionsOf } from "../../frontend/outline/occurrences.js";
import { declaredName, hasBody, isAssignment, type Routine, routineOf } from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import type { Op } from "../../ir/graph.js";
import type { Access } from "./accesses.js";
import type { Touch } from "./entry-tracker.js";

export function touchesIn(
  project: Project,
  graph: RoutineGraph,
  accesses: readonly Access[],
  mayTake: (access: Access) => boolean,
): Map<Op, Touch[]> {
  const touches = new Map<Op, Touch[]>();
  for (const access of accesses) {
    const isOwn = routineOf(access.node) === graph.routine;
    for (const op of opsOf(graph, access, isOwn))
      append(touches, op, { access, isOwn, mayTake: mayTake(access) });
    for (const site of sitesLeadingTo(project, access.node)) {
      const op = contains(graph.routine, site) ? firstAround(graph, site) : undefined;
      if (op) append(touches, op, { access, isOwn: false, mayTake: mayTake(access) });
    }
  }
  return touches;
}

function opsOf(graph: RoutineGraph, { node }: Access, isOwn: boolean): Op[] {
  if (!contains(graph.routine, node)) return [];
  // `record[key] ??= value` reads the entry before it writes it.
  const isIt = (op: Op): boolean =>
    op.node === node
      ? op.kind === "call" || op.kind === "member" || op.kind === "store"
      : op.kind === "member" && isAssignment(node) && op.node === node.left;
  const own = isOwn ? graph.ops.filter(isIt) : [];
  return own.length > 0 ? own : [firstAround(graph, node) ?? []].flat();
}

/** A closure that is kept in a constant has no operation of its own. Its name leads to it instead. */
function firstAround({ ops }: RoutineGraph, node: ts.Node): Op | undefined {
  return ops.find((op) => op.kind !== "dispose" && contains(op.node, node));
}

/** The mentions, in its own file, of the functions that a node is in, and of those that they are mentioned in. */
function sitesLeadingTo(project: Project, node: ts.Node): Set<ts.Node> {
  const sites = new Set([node]);
  for (const site of sites)
    for (const routine of routinesAround(site))
      for (const each of mentionsOfRoutine(project, routine)) sites.add(each);
  sites.delete(node);
  return sites;
}

function routinesAround(node: ts.Node): Routine[] {
  const routine = routineOf(node);
  return hasBody(routine) ? [routine, ...routinesAround(routine)] : [];
}

function mentionsOfRoutine({ callees }: Project, routine: Routine): ts.Node[] {
  const name = declaredName(routine);
  return (name === undefined ? [] : mentionsOf(routine.getSourceFile(), name)).filter((mention) => {
    const { parent } = mention;
    const isProperty = ts.isPropertyAccessExpression(parent) && parent.name === mention;
    if (!isProperty && (parent as ts.NamedDeclaration).name === mention) return false;
    const expression = isProperty ? parent : mention;
    return callees.functionOf(expression) === routine || callees.getterOf(expression) === routine;
  });
}

/** The routines that a routine is written in or called by, to any depth. They may do their part of its work. */
export function callersOf(project: Project, routine: Routine): Set<Routine> {
  const sites = hasBody(routine) ? [routine, ...sitesLeadingTo(project, routine.body)] : [];
  const callers = new Set(sites.flatMap((site) => [routineOf(site), ...routinesAround(site)]));
  callers.delete(routine);
  return callers;
}

/** The functions of its file whose runs lead to a run of this one. */
export const callChainOf = memo((project: Project, routine: Routine): ReadonlySet<Routine> => {
  const chain = new Set([routine]);
  for (const callee of chain) {
    const isArgument = hasBody(callee) && ts.isCallExpression(callee.parent);
    for (const site of isArgument ? [callee] : mentionsOfRoutine(project, callee))
      if (hasBody(routineOf(site))) chain.add(routineOf(site));
  }
  chain.delete(routine);
  return chain;
});
