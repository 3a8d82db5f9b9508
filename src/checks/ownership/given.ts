// Finds a leak in a callback that is given a resource to own, such as a decoder's output.
import type ts from "typescript";
import type { Finding } from "../../base/finding.js";
import { testsNear } from "../../engine/facts.js";
import { follow } from "../../engine/follow.js";
import type { Options, Origin } from "../../engine/origin.js";
import { writtenFor } from "../../frontend/calls/arguments.js";
import type { SubjectField } from "../../frontend/contracts/contract.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { type FunctionNode, hasBody, parametersOf } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import type { Resource } from "../../specs/resource.js";
import { leakFinding, leakOf } from "./leaks.js";
import { misuseFindings } from "./misuses.js";

export function givenLeaks(project: Project, op: CallOp, options: Options): Finding[] {
  if (!project.names.mayLend(op.name)) return [];
  return callbacksAt(project, op, "gives").flatMap((callback) => {
    const graph = project.graphOf(callback);
    return graph
      ? givenTo(project, op, graph).flatMap((origin) => leakIn(project, graph, origin, options))
      : [];
  });
}

/** The functions of the same file that a call's contract names in `field`. */
export function callbacksAt({ callees }: Project, { node }: CallOp, field: SubjectField): FunctionNode[] {
  return callees
    .of(node)
    .contract.subjects(field)
    .flatMap((subject) => {
      const callback = writtenFor(callees, node, subject);
      return callback?.getSourceFile() === node.getSourceFile() && hasBody(callback) ? callback : [];
    });
}

/** With `as`, the parameters after the error are one resource, as a client and the function that gives it back are. */
function givenTo(project: Project, op: CallOp, graph: RoutineGraph): Origin[] {
  const { contract, model } = project.callees.of(op.node);
  const described = model?.types?.[contract.model.as ?? ""];
  const parameters = parametersOf(graph.routine);
  const origin = (holders: readonly ts.ParameterDeclaration[], resource: Resource | undefined): Origin[] =>
    resource && holders.length > 0
      ? [{ slots: holders.map((holder) => graph.variable(holder).slot), resource, status: "owned" }]
      : [];
  if (described) return origin(parameters.slice(1), project.resources.ofModel(described));
  return parameters.flatMap((parameter) =>
    origin([parameter], project.resources.of(project.types.of(parameter))),
  );
}

function leakIn(project: Project, graph: RoutineGraph, origin: Origin, options: Options): Finding[] {
  // In `(error, value) => …`, there is a value only when there is no error.
  const first = graph.parameter(0);
  const error = first === origin.slots[0]?.variable ? undefined : first;
  const tests = [...new Set([...((error && graph.tests.get(error)) ?? []), ...testsNear(graph, [])])];
  const trace = follow(
    project,
    graph,
    origin,
    { ...options, tests },
    error && [[error.slot, { value: null }]],
  );
  const leak = leakOf(trace);
  const finding = leak && leakFinding(trace, leak);
  // A release method is checked wherever its object comes from. A function that releases is known only here.
  const misuses = origin.slots.length > 1 ? misuseFindings(trace) : [];
  return finding ? [...misuses, finding] : misuses;
}
