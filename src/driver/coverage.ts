// What was followed in a program and what was not, for `tenure coverage` and for the note of `tenure check`.
import type ts from "typescript";
import { code, type Span, spanOf } from "../base/finding.js";
import { type UnfollowedCall, unfollowedCallsIn } from "../checks/locks/unfollowed.js";
import { nameOfLock, takingsIn } from "../coverage/locks.js";
import { type Reason, reasonForContract, reasonForValue } from "../coverage/reasons.js";
import { type Draft, draftsIn } from "../coverage/starter-model.js";
import { type Named, ownerOfCall } from "../coverage/type-names.js";
import { ownerOf, unknownCallsIn } from "../coverage/unknown-calls.js";
import { type EntryMatch, matchesOf } from "../coverage/unmatched.js";
import { fateOf, followedIn, isGuard, kindOf, type Value } from "../coverage/values.js";
import { nameOfCall } from "../frontend/outline/file-names.js";
import { describe } from "../frontend/syntax/nodes.js";
import type { Project } from "../infer/project.js";
import type { CallNode } from "../ir/graph.js";
import { modelsFromSettings } from "../specs/settings/read.js";
import type { Request } from "./pipeline.js";
import { projectOf } from "./project.js";

export { type Draft, merged } from "../coverage/starter-model.js";
export type { EntryMatch } from "../coverage/unmatched.js";

export interface Tally {
  readonly resources: number;
  readonly locks: number;
  readonly unknownReleases: number;
  readonly unknownLocks: number;
}

/** One place, under the kind of thing that it is about. */
export interface Sighting extends Named, Partial<Reason> {
  readonly span: Span;
  /** What happens there. */
  readonly what?: string;
}

export const SECTIONS = [
  "resources",
  "locks",
  "lost",
  "unfollowed",
  "unknownReleases",
  "unknownLocks",
] as const;
export type Section = (typeof SECTIONS)[number];

export function tallyOf({ program, file, settings }: Request, isStrict: boolean): Tally {
  const project = projectOf(program, settings);
  const values = followedIn(project, file, isStrict);
  const unknown = unknownCallsIn(project, file, values);
  const unknownLocks = unknown.filter(({ role }) => role === "lock").length;
  return {
    resources: values.filter((value) => !isGuard(project, value)).length,
    locks: takingsIn(project, file).length,
    unknownReleases: unknown.length - unknownLocks,
    unknownLocks,
  };
}

export function coverageOf(
  { program, file, settings }: Request,
  isStrict: boolean,
): Record<Section, Sighting[]> {
  const project = projectOf(program, settings);
  const values = followedIn(project, file, isStrict);
  const unknown = (role: string): Sighting[] =>
    unknownCallsIn(project, file, values)
      .filter((call) => call.role === role)
      .map((call) => {
        const { name, from } = ownerOf(project, call);
        return { name, from, span: spanOf(call.node), what: `${nameOfCall(call.node) ?? ""}()` };
      });
  return {
    resources: values
      .filter((value) => !isGuard(project, value))
      .map((value) => ({
        ...kindOf(project, value),
        ...reasonForValue(project, value),
        span: spanOf(value.op.node),
      })),
    locks: takingsIn(project, file).map(({ node, lock }) => ({
      name: nameOfLock(lock),
      ...reasonForContract(project, node),
      span: spanOf(node),
    })),
    lost: values.flatMap((value) => lossesOf(project, value, isStrict)),
    unknownReleases: unknown("release"),
    unknownLocks: unknown("lock"),
    unfollowed: unfollowedCallsIn(project, file).map((call) => sightingOf(project, call)),
  };
}

function lossesOf(project: Project, value: Value, isStrict: boolean): Sighting[] {
  const fate = fateOf(project, value, isStrict);
  return (fate?.lostAt ?? []).map((op) => ({
    ...(op.kind === "call" ? calleeOf(project, op.node) : { name: "an expression that is not followed" }),
    span: spanOf(op.node),
    what: fate?.name.replace(/^[A-Z]/, (first) => first.toLowerCase()),
  }));
}

function sightingOf(project: Project, { node, held, lostAt }: UnfollowedCall): Sighting {
  return { ...calleeOf(project, lostAt), span: spanOf(node), what: `under ${code(nameOfLock(held.lock))}` };
}

function calleeOf(project: Project, call: CallNode): Named {
  const { name, from, isType } = ownerOfCall(project, call);
  return { name: isType ? `${name}.${nameOfCall(call) ?? "?"}()` : describe(call), from };
}

/** The parts of a starter model that a file gives for the type, function or package that is called `wanted`. */
export function draftsOf({ program, file, settings }: Request, wanted: string): Draft[] {
  const project = projectOf(program, settings);
  return draftsIn(project, file, unknownCallsIn(project, file, followedIn(project, file, false)), wanted);
}

/** Whether each entry of the user's models matches something. */
export function modelMatches(program: ts.Program, settings: unknown): EntryMatch[] {
  return modelsFromSettings(settings).flatMap((model) => matchesOf(projectOf(program, settings), model));
}
