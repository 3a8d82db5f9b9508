// A whole program's lock order, for `tenure locks`.
import type ts from "typescript";
import { type Span, spanOf } from "../base/finding.js";
import { type Edge, edgesIn, lockFiles } from "../checks/locks/edges.js";
import { lockOrderOf } from "../checks/locks/order.js";
import { type UnfollowedCall, unfollowedCallsIn } from "../checks/locks/unfollowed.js";
import { criticalPairsIn } from "../infer/locks/critical-pairs.js";
import { takes } from "../infer/locks/events.js";
import { projectOf } from "./project.js";

export interface LockGraph {
  /** Every edge in the program's own files. */
  readonly edges: (Edge & { inCycle: boolean })[];
  /** The calls under a lock behind which there may be more edges. */
  readonly unfollowed: UnfollowedCall[];
  /** Where a lock is taken under another and that makes no edge, as when they are of one class or one is a pool. */
  readonly undrawn: Span[];
}

export function lockGraph(program: ts.Program, settings: unknown): LockGraph {
  const project = projectOf(program, settings);
  const files = lockFiles(project);
  const edges = files.flatMap((file) => edgesIn(project, file));
  const drawn = new Set(edges.map(({ pair }) => pair.op.node));
  return {
    edges: edges.map((edge) => ({ ...edge, inCycle: lockOrderOf(project).isInCycle(edge) })),
    unfollowed: files.flatMap((file) => unfollowedCallsIn(project, file)),
    undrawn: files
      .flatMap((file) => criticalPairsIn(project, file))
      .filter((pair) => takes(pair.event) && !drawn.has(pair.op.node))
      .map(({ op }) => spanOf(op.node)),
  };
}
