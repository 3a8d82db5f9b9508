// Finds what a callback such as a React effect acquires, and the function that it returns does not release.
// Of what the callback acquires later, in a function of its own, it finds only what nothing around it could release.
import ts from "typescript";
import { code, type Finding, spanOf } from "../../base/finding.js";
import { followClosely, type Trace } from "../../engine/follow.js";
import type { Options } from "../../engine/origin.js";
import type { State } from "../../engine/state.js";
import type { Tracker } from "../../engine/tracker.js";
import { type CallSite, fileNames, namesOf } from "../../frontend/outline/file-names.js";
import { describe, type FunctionNode, hasBody, isAccess, routineOf } from "../../frontend/syntax/nodes.js";
import { contains, has } from "../../frontend/syntax/tree.js";
import { referencesOf } from "../../frontend/syntax/variables.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import { HANDED, RELEASED } from "../../specs/effect.js";
import { guesses } from "../../specs/guesses/index.js";
import type { Resource } from "../../specs/resource.js";
import { callbacksAt } from "../ownership/given.js";
import { leakOf } from "../ownership/leaks.js";
import { nameOfValue, wayToRelease } from "../ownership/wording.js";
import { isLeftByCallback, possibleExits, statesNeverLeft } from "./keyed-states.js";
import { isLeftToPlatform } from "./platform.js";
import { nameOfState, stateEnteredAt } from "./states.js";

export function missingCleanUps(project: Project, call: CallOp, options: Options): Finding[] {
  return callbacksAt(project, call, "cleansUp").flatMap((callback) =>
    [...leftAtOnce(project, call, callback, options), ...leftLater(project, call, callback)].map(
      ({ node, name, resource, isAlways }): Finding => {
        const when = isAlways ? "each time that it runs" : "on some paths";
        const data = { name, runner: code(describe(call.node)), when, release: wayToRelease(resource) };
        return { kind: "notCleanedUp", span: spanOf(node), label: "acquired here", data };
      },
    ),
  );
}

interface LeftBehind {
  readonly node: ts.Node;
  readonly name: string;
  readonly resource: Resource;
  readonly isAlways: boolean;
}

function leftAtOnce(project: Project, call: CallOp, callback: FunctionNode, options: Options): LeftBehind[] {
  const graph = project.graphOf(callback);
  return (graph?.calls ?? []).flatMap((op) => {
    const state = project.names.mayStartProtocol(op.name) ? stateEnteredAt(project, op) : undefined;
    const origins = state ? (isShared(state.subject, call) ? [state] : []) : project.acquisitions.by(op);
    return origins.flatMap((origin) => {
      const { resource, doubt } = origin;
      if (!graph || doubt || (resource.leak !== "always" && !resource.terms.lasting)) return [];
      const isLeft = (trace: Trace): boolean => trace.returned.some((end) => isLeftBehind(trace, end));
      const trace = followClosely(project, graph, origin, options, isLeft);
      // Any other leak is reported as that.
      if (!isLeft(trace) || leakOf(trace) || (state && isLeftOutOfSight(project, trace.tracker, op)))
        return [];
      const name = state ? nameOfState(op, state) : nameOfValue(trace.tracker);
      return {
        node: op.node,
        name,
        resource,
        isAlways: trace.returned.every((end) => isLeftBehind(trace, end)),
      };
    });
  });
}

/** A camera that a promise's handler shows in a video, in a component that releases nothing at all. */
function leftLater(project: Project, call: CallOp, callback: FunctionNode): LeftBehind[] {
  const { names, acquisitions } = project;
  const { calls, functions, returned } = namesOf(callback);
  const releases = (site: CallSite): boolean =>
    contains(routineOf(call.node), site.node) &&
    (guesses("closing-name", site.name) ||
      guesses("freeing-name", site.name) ||
      project.kills.mayKillBy(site));
  if (returned.length > 0) return [];
  return [...calls, ...functions.flatMap((inner) => namesOf(inner).calls)].flatMap(
    ({ node, name, caller }) => {
      const isShown = names.mayOwe(name) && isLeftToPlatform(project, node);
      const op = isShown ? project.graphOf(caller.routine)?.callAt(node) : undefined;
      const made =
        op && acquisitions.by(op).find(({ resource, doubt }) => resource.leak === "always" && !doubt);
      if (!made || fileNames(node.getSourceFile()).calls.some(releases)) return [];
      return { node, name: `The result of ${code(describe(node))}`, resource: made.resource, isAlways: true };
    },
  );
}

/** Whether an object is there before the routine that makes the call, and after it. */
function isShared({ variable: { kind, node }, depth }: Slot, call: CallOp): boolean {
  const isGiven = node !== undefined && ts.isParameter(ts.isBindingElement(node) ? node.parent.parent : node);
  const isGlobal = node?.getSourceFile() !== call.node.getSourceFile();
  return (
    kind === "free" &&
    (depth === 0 || isGlobal) &&
    (isGiven || !(node && contains(routineOf(call.node), node)))
  );
}

/** Whether the state is seen to, or meant to, be left in a way that following it does not show. */
function isLeftOutOfSight(project: Project, tracker: Tracker, entry: CallOp): boolean {
  if (isLeftByCallback(tracker, entry) || statesNeverLeft(project, entry).length > 0) return true;
  return (
    !tracker.hasReleaser && possibleExits(project, entry, routineOf(tracker.graph.routine.parent)).length > 0
  );
}

function isLeftBehind({ tracker }: Trace, { status, doubt, isEmpty, refs }: State): boolean {
  if (status !== "owned" || isEmpty || refs.some(({ kind }) => kind === "releaser")) return false;
  const kept = refs.filter((ref) => ref.kind === "value" && tracker.isKept(ref));
  return kept.length === 0 ? !doubt : kept.every(({ slot }) => isForgotten(tracker, slot));
}

/** Whether a place belongs to the routine around the callback, which neither releases it nor lets it out. */
function isForgotten(
  { project, graph, resource }: Tracker,
  { variable: { node: root }, keys }: Slot,
): boolean {
  const outer = routineOf(graph.routine.parent);
  if (!root || !ts.isVariableDeclaration(root) || ts.isSourceFile(outer) || !contains(outer, root))
    return false;
  const isLetOut =
    !ts.isIdentifier(root.name) ||
    referencesOf(root.name).some(({ parent }) => !isAccess(parent) && !ts.isQualifiedName(parent));
  const releases = (routine: ts.Node): boolean =>
    routine !== outer &&
    routine !== graph.routine &&
    hasBody(routine) &&
    (project.effects.of({ routine, root, keys, resource }).normal & (RELEASED | HANDED)) !== 0;
  return !isLetOut && !has(outer, releases);
}
