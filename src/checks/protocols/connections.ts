// Whose duty it is to end a transaction that was begun on a connection.
import ts from "typescript";
import { code, type Finding, spanOf } from "../../base/finding.js";
import type { Callee } from "../../frontend/calls/callees.js";
import { slotOfSubject } from "../../frontend/calls/transitions.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { namesOf } from "../../frontend/outline/file-names.js";
import { isInTests } from "../../frontend/outline/tests.js";
import { type Routine, routineOf } from "../../frontend/syntax/nodes.js";
import { callAround } from "../../infer/locks/guards.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import { referencesTo } from "../locks/references.js";
import { nameOfSlot } from "../ownership/wording.js";

const MAX_HELPERS = 2;

/** Whether the connection that began the transaction has gone back to its pool when the call settles. */
export function isBegunOnPool({ callees }: Project, op: CallOp): boolean {
  return callees.of(op.node).contract.model.acquires?.brief === true;
}

/** A test has its pool to itself, and gets the same connection each time. */
export function begunOnPool({ node }: CallOp, pool: Slot): Finding[] {
  const data = { name: code(nameOfSlot(pool)) };
  return isInTests(node)
    ? []
    : [{ kind: "transactionOnPool", span: spanOf(node), label: "begun here", data }];
}

/** Whether the routine gives the connection back, and runs no SQL on it that cannot be read. */
export function mustEndIn(project: Project, graph: RoutineGraph, connection: Slot): boolean {
  const own = calleesOn(project, graph, connection);
  const consumes = (op: CallOp): boolean =>
    project.callees
      .of(op.node)
      .contract.subjects("consumes")
      .some((each) => slotOfSubject(op, each) === connection);
  const givesItBack =
    own.some((callee) => project.releasedBy(callee)) ||
    graph.ops.some((op) =>
      op.kind === "dispose" ? op.from.place === connection : op.kind === "call" && consumes(op),
    );
  return givesItBack && own.every(({ contract }) => contract.model.sql === undefined);
}

/** Whether the routine closes the connection in no way but one that rolls back. To skip that is a leak of its own. */
export function endsWithConnection(project: Project, graph: RoutineGraph, connection: Slot): boolean {
  const releases = calleesOn(project, graph, connection).filter((callee) => project.releasedBy(callee));
  return releases.length > 0 && releases.every(({ contract }) => contract.model.rollsBack !== undefined);
}

function calleesOn({ callees }: Project, { calls }: RoutineGraph, object: Slot): Callee[] {
  return calls.filter(({ receiver }) => receiver?.place === object).map(({ node }) => callees.of(node));
}

/** Whether the code that lent the connection may roll back, or close it, when the routine throws. */
export function mayCallerRollBack(project: Project, { routine }: RoutineGraph, { variable }: Slot): boolean {
  if (variable.kind === "local") return false;
  const call = callAround(routine)?.call;
  const lender = variable.kind === "parameter" ? call && project.callees.of(call).body : undefined;
  if (call && variable.kind === "parameter") return !lender || rollsBack(project, lender);
  const isCaptured = variable.kind === "free" && variable.node && !ts.isSourceFile(routineOf(variable.node));
  const callers = isCaptured ? [routine.parent] : referencesTo(project, routine);
  return callers.length > 0 && callers.every((node) => rollsBack(project, routineOf(node), routine));
}

function rollsBack(project: Project, routine: Routine, except?: Routine, depth = 0): boolean {
  return namesOf(routine).calls.some(({ node, name }) => {
    const callee = project.names.mayKill(name) ? project.callees.of(node) : undefined;
    if (callee?.contract.model.rollsBack !== undefined) return true;
    const helper = depth < MAX_HELPERS && callee?.body !== except ? callee?.body : undefined;
    return helper !== undefined && rollsBack(project, helper, except, depth + 1);
  });
}
