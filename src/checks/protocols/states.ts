// Finds a path on which an object is left in a state that the routine put it in, such as a transaction.
// It misses a state that a helper enters, unless the helper is tagged.
import ts from "typescript";
import { code, type Finding } from "../../base/finding.js";
import { followClosely, type Trace } from "../../engine/follow.js";
import type { Options, Origin } from "../../engine/origin.js";
import { slotOfSubject, transitionAt } from "../../frontend/calls/transitions.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { describe } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import type { TypeModel } from "../../specs/model.js";
import { type Resource, variantOf } from "../../specs/resource.js";
import { leakFinding, leakOf } from "../ownership/leaks.js";
import { nameOfSlot } from "../ownership/wording.js";
import {
  begunOnPool,
  endsWithConnection,
  isBegunOnPool,
  mayCallerRollBack,
  mustEndIn,
} from "./connections.js";
import { isMeantToStay } from "./keyed-states.js";

const TRANSACTION: TypeModel = { resource: ["commit", "rollback"], members: { commit: { commits: "this" } } };

/** The state that a call enters, as a value to follow. */
export function stateEnteredAt(project: Project, op: CallOp): (Origin & { subject: Slot }) | undefined {
  const transition = transitionAt(op, project.callees.of(op.node));
  const subject = transition?.enters ? slotOfSubject(op, transition.subject) : undefined;
  if (!transition || !subject) return undefined;
  const resource = variantOf(project.resources.ofModel(transition.state ?? TRANSACTION), {
    release: [],
    harmful: [],
    leak: "if-released",
  });
  return { op, slots: [subject.child(transition.key)], resource, status: "owned", subject };
}

export function statesLeftOpen(
  project: Project,
  graph: RoutineGraph,
  op: CallOp,
  options: Options,
): Finding[] {
  const origin = stateEnteredAt(project, op);
  if (!origin) return [];
  const { subject } = origin;
  const isTransaction = origin.resource.terms.commit !== undefined;
  if (isTransaction && isBegunOnPool(project, op)) return begunOnPool(op, subject);
  if (isTransaction && endsWithConnection(project, graph, subject)) return [];
  const isOwed = isTransaction && mustEndIn(project, graph, subject);
  // Any other state ends with its object.
  if (!isTransaction && subject.variable.kind !== "parameter" && !graph.outlives(subject)) return [];

  const resource = isOwed ? variantOf(origin.resource, { leak: "always" }) : origin.resource;
  const trace = followClosely(
    project,
    graph,
    { ...origin, resource },
    options,
    (each) => leakOf(each) !== undefined,
  );
  // A routine that leaves the state only when something fails is there to enter it.
  const isMeant = isOwed || isLeftOnSuccess(trace);
  const leak = isMeant ? leakOf(trace) : undefined;
  if (isTransaction && leak?.state.threw && mayCallerRollBack(project, graph, subject)) return [];
  if (!isTransaction && leak && isMeantToStay(project, trace, op)) return [];
  const finding = leak && leakFinding(trace, leak);
  return finding ? [{ ...finding, data: { ...finding.data, name: nameOfState(op, origin) } }] : [];
}

function isLeftOnSuccess({ returned, tracker }: Trace): boolean {
  const endsInThrow = (node: ts.Node): boolean =>
    ts.isCatchClause(node) || (ts.isBlock(node) && node.statements.some(ts.isThrowStatement));
  // A path is not followed to its end once the state is over.
  return (
    returned.some(({ status, threw }) => status !== "owned" && !threw) ||
    [...tracker.releases].some(
      ({ node }) =>
        !ts.findAncestor(node, (outer) => (outer === tracker.graph.routine ? "quit" : endsInThrow(outer))),
    )
  );
}

export function nameOfState(
  op: CallOp,
  { resource, subject }: { resource: Resource; subject: Slot },
): string {
  return resource.terms.commit
    ? `The transaction on ${code(nameOfSlot(subject))}`
    : `What ${code(describe(op.node))} adds`;
}
