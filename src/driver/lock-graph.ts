// A whole program's lock order, for `tenure locks`.
import type ts from "typescript";
import { type Edge, edgesIn, lockFiles } from "../checks/locks/edges.js";
import { lockOrderOf } from "../checks/locks/order.js";
import { type UnfollowedCall, unfollowedCallsIn } from "../checks/locks/unfollowed.js";
import { projectOf } from "./project.js";

export interface LockGraph {
  /** Every edge in the program's own files. */
  readonly edges: (Edge & { inCycle: boolean })[];
  /** The calls under a lock behind which there may be more edges. */
  readonly unfollowed: UnfollowedCall[];
}

export function lockGraph(program: ts.Program, settings: unknown): LockGraph {
  const project = projectOf(program, settings);
  const files = lockFiles(project);
  const edges = files.flatMap((file) => edgesIn(project, file));
  return {
    edges: edges.map((edge) => ({ ...edge, inCycle: lockOrderOf(project).isInCycle(edge) })),
    unfollowed: files.flatMap((file) => unfollowedCallsIn(project, file)),
  };
}
