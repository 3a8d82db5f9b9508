// What is known of each call on one line, in sentences.
import { code, whereIs } from "../base/finding.js";
import { reasonForContract } from "../coverage/reasons.js";
import { type Named, nameOfType } from "../coverage/type-names.js";
import { isNamedAsRelease, ownerOf, unknownCallsIn } from "../coverage/unknown-calls.js";
import { fateOf, followedIn } from "../coverage/values.js";
import { NO_CONTRACT } from "../frontend/contracts/contract.js";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import { describe } from "../frontend/syntax/nodes.js";
import type { Project } from "../infer/project.js";
import { specOfFunction } from "../infer/specs.js";
import type { CallNode, CallOp } from "../ir/graph.js";
import type { MemberModel } from "../specs/model.js";
import type { Line, Paragraph } from "./line.js";

export function callsOn(project: Project, graph: RoutineGraph, line: Line): Paragraph[] {
  const followed = followedIn(project, line.file, line.isStrict);
  const unknown = unknownCallsIn(project, line.file, followed);
  const releases = followed
    .filter((value) => value.graph === graph)
    .flatMap((value) => fateOf(project, value, line.isStrict)?.releases ?? []);
  return graph.calls
    .filter(({ node }) => line.has(node))
    .map((op) => {
      const { subject, facts } = knowledgeOf(project, op.node, releases.includes(op));
      const call = unknown.find(({ node }) => node === op.node);
      const looks = call?.role === "lock" ? "takes a lock or a resource" : "is a release";
      const hint =
        call && `It looks as if it ${looks}, but no tag or model says so.${advice(ownerOf(project, call))}`;
      return { subject, facts: [...facts, hint ?? unknownResult(project, op) ?? []].flat() };
    });
}

function knowledgeOf(project: Project, call: CallNode, isRelease: boolean): Paragraph {
  const name = code(describe(call));
  const callee = project.callees.of(call);
  const { contract, body, overloads, standard } = callee;
  const asModel = (spec: MemberModel): string[] =>
    Object.keys(spec).length > 0 ? [`As a model: ${JSON.stringify(spec)}`] : [];
  if (contract !== NO_CONTRACT)
    return {
      subject: `${name} is known, because ${reasonForContract(project, call).reason}.`,
      facts: asModel(contract.model),
    };
  if (project.releasedBy(callee)) return { subject: `${name} releases its object.`, facts: [] };
  if (body)
    return {
      subject: `${name} is read from its body ${whereIs(body, call)}.`,
      facts: asModel(specOfFunction(project, body)),
    };
  if (isRelease) return { subject: `${name} is taken for a release.`, facts: [] };
  const { bodies } = project.callees.targetsOf(call);
  if (bodies.length > 1)
    return {
      subject: `${name} has ${bodies.length} implementations.`,
      facts: ["Only what all of them do counts."],
    };
  if (standard !== undefined)
    return { subject: `${name} is part of the standard library, and has no model.`, facts: [] };
  const lacks = overloads.all.length === 0 ? "no type" : "no body to read, no tag and no model";
  return { subject: `${name} has ${lacks}.`, facts: [] };
}

function unknownResult(project: Project, op: CallOp): string | undefined {
  const type = project.resultType(op);
  const named = nameOfType(project, type);
  if (!named || project.acquisitions.by(op).length > 0) return undefined;
  if (project.resources.of(type))
    return `It gives a ${code(named.name)}, which the caller is not seen to own.`;
  const release = type.getProperties().find(({ name }) => isNamedAsRelease(name))?.name;
  return (
    release &&
    `It gives a ${code(named.name)}, which has ${code(`${release}()`)} but is not known as a resource.${advice(named)}`
  );
}

function advice({ name, from }: Named): string {
  return from === undefined
    ? " Give it a type first."
    : ` Run "tenure coverage --model ${name}" for a starter model.`;
}
