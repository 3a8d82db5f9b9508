// Calls that may return with a lock held and no guard to show for it, as `begin()` before `commit()` does.
import { withinBudget } from "../../base/budget.js";
import { memo } from "../../base/memo.js";
import { follow } from "../../engine/follow.js";
import { memberModelOfTags } from "../../frontend/contracts/tag-model.js";
import { inCaller } from "../../frontend/locks/identity.js";
import { instanceKey } from "../../frontend/locks/paths.js";
import { siteOfCall } from "../../frontend/locks/sites.js";
import { fileNames } from "../../frontend/outline/file-names.js";
import type { FunctionNode } from "../../frontend/syntax/nodes.js";
import type { Mode } from "../../infer/locks/events.js";
import { acquiredBy } from "../../infer/locks/modes.js";
import { isActiveCall } from "../../infer/locks/survey.js";
import { type Timeline, timelineOf } from "../../infer/locks/timeline.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";

/** The locks that a routine's calls may leave held, each with the position of the first such call. */
export const leftHeldBy = memo((project: Project, timeline: Timeline): { mode: Mode; position: number }[] => {
  const followed = new Set(timeline.guards.map(({ node }) => node));
  const found = timeline.calls
    .filter(({ node }) => !followed.has(node) && isActiveCall(project, node))
    .flatMap((op) => leftByCall(project, op).map((mode) => ({ mode, position: op.first })));
  return [...new Map(found.reverse().map((each) => [instanceKey(each.mode.lock), each])).values()];
});

function leftByCall(project: Project, { node }: CallOp): Mode[] {
  const { body, contract } = project.callees.of(node);
  const mode = acquiredBy(project, node);
  if (mode) return (contract.model.calls ?? contract.model.lends) || !isPaired(project, node) ? [] : [mode];
  const kept = body ? keptBy(project, body) : [];
  return body
    ? kept.map((each) => ({ ...each, lock: inCaller(project, each.lock, siteOfCall(node, body)) }))
    : [];
}

/** Whether a function that `@acquires` a lock has a sibling, in its module or its type, that `@releases` it. */
function isPaired(project: Project, call: CallOp["node"]): boolean {
  const { declaration, model } = project.callees.of(call).contract;
  const siblings = declaration ? fileNames(declaration.getSourceFile()).tagged : [];
  return siblings.some((node) => memberModelOfTags(node)?.releases === model.acquires?.lock);
}

/** The locks that a function takes and still has when it returns. */
const keptBy = memo((project: Project, body: FunctionNode): Mode[] => {
  const timeline = timelineOf(project, body);
  return (timeline?.guards ?? []).flatMap(({ origin, mode }) => {
    const trace =
      timeline &&
      withinBudget((budget) => follow(project, timeline.graph, origin, { purpose: "locks", budget }));
    const isKept =
      trace?.tracker.releases.size === 0 || trace?.returned.every(({ status }) => status !== "dead");
    return isKept ? mode : [];
  });
});
