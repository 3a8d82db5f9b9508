// States that are told apart by arguments, as listeners are by event and function. Other functions often leave them, at
// times that are not known, so this compares calls by their spelling alone.
import ts from "typescript";
import { code, type Finding, spanOf, whereIs } from "../../base/finding.js";
import type { Trace } from "../../engine/follow.js";
import type { Tracker } from "../../engine/tracker.js";
import { State } from "../../engine/state.js";
import { isNewFunction, keyArgumentsOf, wordFor } from "../../frontend/calls/transitions.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { type CallSite, fileNames, type OwnCall } from "../../frontend/outline/file-names.js";
import { describe, routineOf } from "../../frontend/syntax/nodes.js";
import { contains, isSameCode } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import type { CallNode, CallOp } from "../../ir/graph.js";

/** Whether a routine that leaves a state on some paths does well to stay in it on the others. */
export function isMeantToStay(project: Project, { tracker, returned }: Trace, entry: CallOp): boolean {
  const isEarly = ({ via }: State): boolean =>
    [...tracker.releases].some(({ first }) => via && via.first < first);
  const isSteeredRound = returned.some((end) => end.status === "owned" && !end.threw && !isEarly(end));
  return isSteeredRound || isLeftByCallback(tracker, entry) || isLeftByClass(project, entry);
}

/** Whether a callback that is in place when a state is entered may leave it, as a listener that removes itself does. */
export function isLeftByCallback(tracker: Tracker, entry: CallOp): boolean {
  const entered = tracker.born(State.UNBORN);
  return tracker.graph.calls.some(
    ({ first, args }) =>
      first <= entry.first &&
      args.some((slot) => tracker.partsOf(entered, slot).some(({ kind }) => kind === "releaser")),
  );
}

/** Whether another member of the class leaves the state, as `stop()` does what `start()` entered. */
function isLeftByClass(project: Project, entry: CallSite): boolean {
  const member = ts.findAncestor(entry.node, ts.isClassElement);
  return (
    member !== undefined &&
    possibleExits(project, entry, member.parent).some(({ node }) => !contains(member, node))
  );
}

/** The calls in `scope` that may leave the state. */
export function possibleExits(project: Project, entry: CallSite, scope: ts.Node): OwnCall[] {
  return exitsIn(project, entry, scope, (call) => mayBeSameState(project, entry, call));
}

/** `on("data", this.read.bind(this))`, which the same words in `off` cannot undo. */
export function statesNeverLeft(project: Project, entry: CallSite): Finding[] {
  const { names, callees } = project;
  if (!names.mayStartProtocol(entry.name) || !argumentsOf(entry.node).some(isNewFunction)) return [];
  const scope = ts.findAncestor(entry.node, ts.isClassLike) ?? routineOf(entry.node);
  const isTwin = ({ node, name }: CallSite): boolean =>
    name !== entry.name && argumentsOf(node).some(isNewFunction) && hasSameArguments(entry.node, node);
  const [exit] = exitsIn(project, entry, scope, isTwin);
  if (!exit || callees.of(entry.node).contract.model.enters === undefined) return [];
  const data = {
    name: code(describe(entry.node)),
    exit: code(describe(exit.node)),
    where: whereIs(exit.node, entry.node),
  };
  const related = [{ span: spanOf(exit.node), label: "given another function here" }];
  return [{ kind: "removesAnother", span: spanOf(entry.node), label: "added here", data, related }];
}

/** The calls in `scope` that `match`, and that leave the kind of state which the entry is about. */
function exitsIn(
  { callees, names }: Project,
  entry: CallSite,
  scope: ts.Node,
  match: (call: CallSite) => boolean,
): OwnCall[] {
  return fileNames(scope.getSourceFile()).calls.filter((call) => {
    if (!contains(scope, call.node) || !names.mayKill(call.name) || !match(call)) return false;
    const { leaves, state } = callees.of(call.node).contract.model;
    return leaves !== undefined && state === callees.of(entry.node).contract.model.state;
  });
}

function hasSameArguments(a: CallNode, b: CallNode): boolean {
  const others = argumentsOf(b);
  return argumentsOf(a).every((argument, at) => !others[at] || isSameCode(argument, others[at]));
}

/** Two events may be one unless both are constants. Two functions are one only if they are spelt alike. */
function mayBeSameState({ callees }: Project, entry: CallSite, exit: CallSite): boolean {
  const entered = keyArgumentsOf(entry.node, callees.of(entry.node));
  return keyArgumentsOf(exit.node, callees.of(exit.node)).every((left, at) => {
    const own = entered[at] ?? left;
    const isCertain = at === entered.length - 1 || [own, left].every(ts.isStringLiteralLike);
    return !isCertain || wordFor(own) === wordFor(left);
  });
}
