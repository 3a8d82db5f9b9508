// Finds a resource that a routine acquires and puts in a store, such as a cache, which drops it some day with no release.
// It misses one that the routine was given, since that may have another owner.
import { code, type Finding, spanOf } from "../../base/finding.js";
import { describe } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import { sourcesOf } from "../../infer/sources.js";
import type { CallOp } from "../../ir/graph.js";
import { nameOfSlot, wayToRelease } from "../ownership/wording.js";

export function evictedResources(project: Project, call: CallOp): Finding[] {
  const { contract } = project.callees.of(call.node);
  return contract.subjects("evicts").flatMap(({ index }) => {
    const stored = call.args[index];
    const made = (stored ? sourcesOf(project, stored) : [])
      .flatMap(({ op }) => (op?.kind === "call" ? project.acquisitions.by(op) : []))
      .find(({ resource, doubt }) => resource.leak === "always" && resource.declared && !doubt);
    if (!stored || !made) return [];
    const data = {
      name: code(nameOfSlot(stored)),
      store: code(describe(call.node)),
      release: wayToRelease(made.resource),
    };
    const related = [{ span: spanOf(made.op.node), label: "acquired here" }];
    return { kind: "evicted", span: spanOf(call.node), label: "stored here", data, related };
  });
}
