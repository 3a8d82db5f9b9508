// Whether the callers of a function own the handle that it returns, or only borrow it.
import ts from "typescript";
import { fileNames, namesOf } from "../../frontend/outline/file-names.js";
import { asRelease, callsGiving } from "../../frontend/outline/releases.js";
import { filesNaming } from "../../frontend/outline/words.js";
import { declaredName, type FunctionNode } from "../../frontend/syntax/nodes.js";
import { usesOf } from "../../frontend/syntax/uses.js";
import type { Project } from "../../infer/project.js";

export interface Reason {
  readonly node: ts.Node;
  /** Goes on with "on line 3". */
  readonly reason: string;
  readonly label: string;
}

/** If the collection releases nothing itself, a caller's plain `release()` may be the way in which an entry ends. */
export function givesOwnership(
  project: Project,
  routine: FunctionNode,
  releasesEntries: boolean,
): Reason | undefined {
  const { callees, program } = project;
  const made = namesOf(routine)
    .returned.flatMap(callsGiving)
    .find((call) => callees.of(call).contract.model.owned);
  if (made)
    return { node: made, reason: "as it must the one that is returned", label: "this one is the caller's" };

  const name = declaredName(routine) ?? "";
  const files = filesNaming(program, name).sort((a, b) => (a.fileName < b.fileName ? -1 : 1));
  const release = files
    .flatMap((file) => fileNames(file).calls)
    .filter((site) => site.name === name && callees.targetsOf(site.node).bodies.includes(routine))
    .flatMap(({ node }) => usesOf(node))
    .find((use) => use.keys.length === 0 && (use.kind === "disposed" || (releasesEntries && asRelease(use))));
  return release && { node: release.node, reason: "as happens", label: "released by this caller" };
}
