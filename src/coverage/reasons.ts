// Why a value is taken for a resource, and a call for what its contract says.
import { memberModelOfTags } from "../frontend/contracts/tag-model.js";
import type { Project } from "../infer/project.js";
import type { CallNode } from "../ir/graph.js";
import { describeEvidence, type Evidence } from "../specs/evidence.js";
import type { Value } from "./values.js";

/** A kind of evidence, and the clause that gives it. */
export interface Reason {
  readonly evidence: Evidence["kind"] | "code";
  readonly reason: string;
}

function reasonOf(evidence: Evidence): Reason {
  return { evidence: evidence.kind, reason: describeEvidence(evidence) };
}

export function reasonForValue(project: Project, { op, origin }: Value): Reason {
  const { evidence } = origin.resource;
  if (evidence.kind === "own word")
    return { evidence: evidence.kind, reason: `its own function releases it, as at ${evidence.place}` };
  // A result that a contract describes does not know which model that was.
  const isUnnamed = evidence.kind === "model" && evidence.model === undefined && op.kind === "call";
  return isUnnamed && project.callees.of(op.node).contract.model.owned
    ? reasonForContract(project, op.node)
    : reasonOf(evidence);
}

/** Why a call that has a contract is believed to keep it. */
export function reasonForContract(project: Project, call: CallNode): Reason {
  const { model, contract } = project.callees.of(call);
  if (model && project.models.models.includes(model)) return reasonOf({ kind: "model", model: model.name });
  if (contract.declaration && memberModelOfTags(contract.declaration)) return reasonOf({ kind: "tag" });
  return { evidence: "code", reason: "its code, or the names of its type and methods, say so" };
}
