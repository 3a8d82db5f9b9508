// Finds a result that `strict` wants released even where no path releases it, such as an object URL.
import type { Finding } from "../../base/finding.js";
import { followClosely, type Trace } from "../../engine/follow.js";
import type { Options } from "../../engine/origin.js";
import { State } from "../../engine/state.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { fileNames } from "../../frontend/outline/file-names.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import { variantOf } from "../../specs/resource.js";
import { leakFinding, leakOf } from "../ownership/leaks.js";
import { isLeftToPlatform } from "./platform.js";

export function strictLeaks(project: Project, graph: RoutineGraph, op: CallOp, options: Options): Finding[] {
  if (!project.callees.of(op.node).contract.model.strict) return [];
  return project.acquisitions.by(op).flatMap((origin) => {
    const resource = variantOf(origin.resource, { leak: "always" });
    const isSuspect = (trace: Trace): boolean => leakOf(trace) !== undefined;
    const trace = followClosely(project, graph, { ...origin, resource }, options, isSuspect);
    const leak = leakOf(trace);
    if (leak) return leakFinding(trace, leak) ?? [];
    if (!isLeftToPlatform(project, op.node) || mayBeEndedInFile(project, op)) return [];
    trace.tracker.handedOn = false;
    return leakFinding({ ...trace, returned: [] }, { state: State.UNBORN, isLost: false }) ?? [];
  });
}

/** Whether the file has a call that could release such a result, after reading it back from where it was put. */
function mayBeEndedInFile({ callees, names }: Project, { node }: CallOp): boolean {
  const { model } = callees.of(node);
  return fileNames(node.getSourceFile()).calls.some(({ node: call, name }) => {
    const callee = names.mayKill(name) ? callees.of(call) : undefined;
    return callee?.model === model && callee?.contract.subjects("ends").some(({ index }) => index >= 0);
  });
}
