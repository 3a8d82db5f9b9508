// Which routines are worth lowering, and which of their values are worth following.
import ts from "typescript";
import type { CallNode } from "../contracts/callees.js";
import { argumentsOf } from "../lower/accesses.js";
import { mayEndValuesIn, mayKillIn } from "../names/endings.js";
import { type CallSite, namesOf, type RoutineNames } from "../names/file-names.js";
import type { Project } from "../project.js";
import { isClosure, receiverOf, unwrap } from "../syntax.js";

/**
 * The calls whose results are followed. Where a routine releases nothing, nothing is used after release and nothing
 * escapes, so these are only the calls that may leave it with a duty to release.
 */
export type Interest = "all" | ReadonlySet<CallNode>;

export function interestIn(project: Project, routine: RoutineNames): Interest | undefined {
  const { names, acquisitions } = project;
  if (mayKillIn(names, routine)) return "all";
  const lends = routine.calls.some(({ name }) => names.mayLend(name));
  const givers = routine.calls.filter((site) => mayGive(site, names.mayAcquire));
  if (givers.length > 0 && mayEndValuesIn(names, routine)) return "all";
  const owing = givers.filter(
    (site) => mayGive(site, names.mayOwe) && !isPassedOn(project, site) && acquisitions.mayOwe(site.node),
  );
  return lends || owing.length > 0 ? new Set(owing.map(({ node }) => node)) : undefined;
}

/** What the callback of `map` returns, its caller gets. */
function mayGive({ node, name }: CallSite, matters: (name: string | undefined) => boolean): boolean {
  const callback = name === "map" ? argumentsOf(node).map(unwrap)[0] : undefined;
  return callback ? !isClosure(callback) || namesOf(callback).gives.some(matters) : matters(name);
}

/** `return open()`, where no handler or finalizer can drop the result. */
function isPassedOn({ names }: Project, { node, name }: CallSite): boolean {
  const holder = receiverOf(node);
  return (ts.isReturnStatement(holder) || ts.isArrowFunction(holder)) && !names.mayBeLockMember(name);
}
