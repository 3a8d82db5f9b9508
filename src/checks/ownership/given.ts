// Finds a leak in a callback that is given a resource to own, such as a decoder's output.
import type { Finding } from "../../base/finding.js";
import { testsNear } from "../../engine/facts.js";
import { follow } from "../../engine/follow.js";
import type { Options } from "../../engine/origin.js";
import { writtenFor } from "../../frontend/calls/arguments.js";
import { type FunctionNode, hasBody, parametersOf } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import { leakFinding, leakOf } from "./leaks.js";

export function givenLeaks(project: Project, op: CallOp, options: Options): Finding[] {
  if (!project.names.mayLend(op.name)) return [];
  const subjects = project.callees.of(op.node).contract.subjects("gives");
  return subjects.flatMap((subject) => {
    const callback = writtenFor(project.callees, op.node, subject);
    const isHere = callback?.getSourceFile() === op.node.getSourceFile();
    return callback && isHere && hasBody(callback) ? leaksIn(project, callback, options) : [];
  });
}

function leaksIn(project: Project, callback: FunctionNode, options: Options): Finding[] {
  const graph = project.graphOf(callback);
  return parametersOf(callback).flatMap((parameter, index) => {
    const resource = project.resources.of(project.types.of(parameter));
    if (!graph || !resource) return [];
    // In `(error, value) => …`, there is a value only when there is no error.
    const error = index > 0 ? graph.parameter(0) : undefined;
    const tests = [...new Set([...((error && graph.tests.get(error)) ?? []), ...testsNear(graph, [])])];
    const origin = { slots: [graph.variable(parameter).slot], resource, status: "owned" } as const;
    const trace = follow(
      project,
      graph,
      origin,
      { ...options, tests },
      error && [[error.slot, { value: null }]],
    );
    const leak = leakOf(trace);
    return (leak && leakFinding(trace, leak)) ?? [];
  });
}
