// Finds a `finally` block that unlocks though the acquisition in its `try` block is known to fail at times.
import ts from "typescript";
import { code, type Finding, lineOfNode, spanOf } from "../../base/finding.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { describe } from "../../frontend/syntax/nodes.js";
import { hasOwn } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import { nameOfSlot } from "../ownership/wording.js";

export function releasesWithoutHold(project: Project, graph: RoutineGraph, op: CallOp): Finding[] {
  const { acquires, throws } = project.callees.of(op.node).contract.model;
  const lock = acquires && throws ? op.receiver?.place : undefined;
  if (!lock) return [];
  return graph.calls.flatMap(({ node, receiver, context: { finalizing } }) => {
    const isAround = finalizing && finalizing.body.first <= op.first && op.first <= finalizing.body.last;
    if (!isAround || receiver?.place !== lock || !project.callees.of(node).contract.model.releases) return [];
    // Under a condition, the code may know whether it has the lock.
    const block = ts.findAncestor(node, ts.isBlock);
    const isSure =
      block && ts.isTryStatement(block.parent) && block.statements.some((each) => each === node.parent);
    if (!isSure || hasOwn(block, ts.isReturnStatement)) return [];
    const data = {
      name: code(nameOfSlot(lock)),
      acquisition: code(describe(op.node)),
      line: lineOfNode(op.node),
    };
    const related = [{ span: spanOf(op.node), label: "may fail here" }];
    return { kind: "releasedWithoutHold", span: spanOf(node), label: "released here", data, related };
  });
}
