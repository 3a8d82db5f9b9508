// A whole program's lock order, for `tenure locks`.
import type ts from "typescript";
import { type Edge, edgesIn, lockFiles } from "../checks/locks/edges.js";
import { lockOrderOf } from "../checks/locks/order.js";
import { projectOf } from "./project.js";

/** Every edge in the program's own files. */
export function lockGraph(
  program: ts.Program,
  settings: unknown,
): { edges: (Edge & { inCycle: boolean })[] } {
  const project = projectOf(program, settings);
  const edges = lockFiles(project).flatMap((file) => edgesIn(project, file));
  return { edges: edges.map((edge) => ({ ...edge, inCycle: lockOrderOf(project).isInCycle(edge) })) };
}
