// Whether what a class puts in a field is something that it has to release, and on what evidence.
import ts from "typescript";
import { memo } from "../../../base/memo.js";
import { argumentsOf } from "../../../frontend/lower/accesses.js";
import { callsOfName } from "../../../frontend/outline/by-name.js";
import { nameOfCall } from "../../../frontend/outline/file-names.js";
import { asRelease } from "../../../frontend/outline/releases.js";
import { isInTests } from "../../../frontend/outline/tests.js";
import { describe } from "../../../frontend/syntax/nodes.js";
import { isSelf, type Use, usesOf } from "../../../frontend/syntax/uses.js";
import { fieldStoredIn } from "../../../infer/classes/members.js";
import { isUsual, releasesNothing, sourceOf } from "../../../infer/habits.js";
import type { Project } from "../../../infer/project.js";
import type { CallNode } from "../../../ir/graph.js";
import { type Evidence, placeOfNode } from "../../../specs/evidence.js";
import { guessedNames, guesses } from "../../../specs/guesses/index.js";
import { reasonFor } from "../wording.js";
import { acquisitionAt, type Owner, ownerOf, releaseOnClosing } from "./owner.js";

/** The sentence that says why, which is empty if that is plain. `undefined` if nothing is owed. */
export function whyOwed(owner: Owner, call: CallNode, field: string): string | undefined {
  const { project, family } = owner;
  const { owners, callees } = project;
  const type = project.resultType({ node: call });
  const made = acquisitionAt(project, call);
  const starts = owners.startsOf(type) ?? made?.resource.starts?.methods ?? startsOfServer(project, type);
  const isStarted = family
    .usesNamed(field)
    .some((use) => use.kind === "method" && starts?.includes(use.name));
  if ((starts && made?.isEmpty !== false && !isStarted) || made?.doubt) return undefined;

  const { name, body, contract } = callees.of(call);
  // `Timer.create(this)` may have told its owner how to release it.
  if (!body && !made?.resource.declared && argumentsOf(call).slice(0, 1).some(isSelf)) return undefined;
  const isNew = made !== undefined || ts.isNewExpression(call) || (!body && guesses("factory-name", name));
  // What functions do with a queue or the like is about its readers, and not about anything that it holds.
  const isSure =
    made?.resource.evidence.kind !== "habit" && (made?.resource.leak === "always" || contract.model.defers);
  if ((made && isSure) || (isNew && owners.isReal(call))) return made ? reasonFor(made.resource) : "";
  if (!project.resources.isClosable(type) || made?.resource.terms.sourceFlag || !sourceOf(project, call))
    return undefined;
  const evidence =
    ((body ?? owners.familyOf(type)) ? undefined : byHabit(project, call)) ??
    (isNew ? (byOwnWord(owner, field) ?? byItsClass(owner, type, field)) : undefined);
  return evidence && reasonFor({ evidence });
}

function startsOfServer({ lineages }: Project, type: ts.Type): string[] | undefined {
  const names = guessedNames("server-start").filter((name) => lineages.propertyOf(type, name));
  return names.length > 0 ? names : undefined;
}

/** The class releases the field in some other method. */
function byOwnWord({ project, family }: Owner, field: string): Evidence | undefined {
  const release = family
    .usesNamed(field)
    .find(
      (use) =>
        use.keys.length === 1 &&
        isRealRelease(project, use) &&
        !(use.kind === "method" && use.call.arguments.length > 0),
    );
  return release && { kind: "own word", place: placeOfNode(release.node) };
}

/** The object's own closing method releases something, and no other code can get at the object to call it. */
function byItsClass(
  { project: { owners }, family }: Owner,
  type: ts.Type,
  field: string,
): Evidence | undefined {
  const held = family.outletsOf(field).length === 0 ? owners.familyOf(type) : undefined;
  return held && owners.firstReleaseIn(held);
}

/** Other classes mostly release what they keep of this function, which has no body to read. */
function byHabit(project: Project, call: CallNode): Evidence | undefined {
  const source = sourceOf(project, call);
  const others = fieldsFilledBy(project, nameOfCall(call) ?? "").filter(
    (other) => other.source === source && other.call !== call,
  );
  const releases = others.flatMap(({ release }) => release ?? []);
  const [first] = releases;
  const dropped = others.length - releases.length;
  const isLookUp = !ts.isNewExpression(call) && guesses("getter-name", nameOfCall(call));
  return first &&
    releases.length > 1 &&
    (isLookUp ? releases.length > dropped : isUsual(releases.length, dropped))
    ? { kind: "habit", source: describe(call), place: placeOfNode(first.node) }
    : undefined;
}

interface Kept {
  readonly call: CallNode;
  readonly source: ts.Node | undefined;
  readonly release: Use | undefined;
}

/** The calls of this name whose results a class with a closing method keeps in a field. */
const fieldsFilledBy = memo((project: Project, name: string): Kept[] =>
  callsOfName(project.program, name).flatMap(({ node: call }) => {
    const node = isInTests(call) ? undefined : ts.findAncestor(call, ts.isClassLike);
    const [field] = node ? usesOf(call).flatMap((use) => fieldStoredIn(use) ?? []) : [];
    const owner = node && field !== undefined ? ownerOf(project, node) : undefined;
    if (!owner || field === undefined) return [];
    const release = releaseOnClosing(owner, field);
    return {
      call,
      source: sourceOf(project, call),
      release: release && isRealRelease(project, release) ? release : undefined,
    };
  }),
);

function isRealRelease(project: Project, use: Use): boolean {
  return asRelease(use) !== undefined && !(use.kind === "method" && releasesNothing(project, use.call));
}
