// Resources that are known by what the program does with them: by its habit with all the results of one function, or
// by one function's own word. Their types may be anything. It misses a release that has an unusual name.
import ts from "typescript";
import { cached } from "../base/collections.js";
import { memo, perContext } from "../base/memo.js";
import { isCollection, isPromiseMethod } from "../frontend/calls/timing.js";
import { argumentsOf } from "../frontend/lower/accesses.js";
import { callsOfName, sourceFilesOf } from "../frontend/outline/by-name.js";
import { nameOfCall } from "../frontend/outline/file-names.js";
import { rootOf } from "../frontend/outline/kill-keys.js";
import { isInFinally, type Release, releasedNamesIn, releasesIn } from "../frontend/outline/releases.js";
import { isInTests } from "../frontend/outline/tests.js";
import {
  describe,
  isClosure,
  isDiscarded,
  receiverOf,
  type Routine,
  routineOf,
  unwrap,
} from "../frontend/syntax/nodes.js";
import { contains, has } from "../frontend/syntax/tree.js";
import { isSelf, type Use, usesOf } from "../frontend/syntax/uses.js";
import { isOpen } from "../frontend/types/type-kinds.js";
import type { CallNode } from "../ir/graph.js";
import { type Evidence, placeOfNode } from "../specs/evidence.js";
import { guesses } from "../specs/guesses/index.js";
import { type Resource, resourceOf } from "../specs/resource.js";
import { reachesOut } from "./contents.js";
import type { Project } from "./project.js";
import type { OwnedResult } from "./returns.js";

/** What the program releases of the result of a call, if that shows it to be the caller's to release. */
export function releasedByHabit(project: Project, call: CallNode): OwnedResult | undefined {
  const own = releasesIn(call.getSourceFile()).get(call);
  const usual = usualReleasesOf(project, call);
  const releases = usual ?? (own && isMeant(call, own) ? own : undefined);
  const [first] = releases ?? [];
  if (!releases || !first || !mayBeOwned(project, call, releases)) return undefined;
  const place = placeOfNode(first.use.call);
  const evidence: Evidence = usual
    ? { kind: "habit", source: describe(call), place }
    : { kind: "own word", place };
  const { keys } = first.use;
  const same = [...releases, ...(own ?? [])].filter(({ use }) => use.keys.join() === keys.join());
  // A class that is not seen to acquire anything when it is made has yet to be set up.
  const isEmpty =
    !usual &&
    ts.isNewExpression(call) &&
    project.owners.familyOf(project.resultType({ node: call })) !== undefined;
  return { paths: [keys], resource: resourceReleasedBy(same, evidence), doubt: false, isEmpty };
}

/** The same for the element of a `for await` loop. */
export function releasedInEachRound(loop: ts.Node): Resource | undefined {
  const releases =
    releasesIn(loop.getSourceFile())
      .get(loop)
      ?.filter(({ use }) => use.keys.length === 0) ?? [];
  const [first] = releases;
  return first && isMeant(loop, releases)
    ? resourceReleasedBy(releases, { kind: "own word", place: placeOfNode(first.use.call) })
    : undefined;
}

function resourceReleasedBy(releases: readonly Release[], evidence: Evidence): Resource {
  const namesOfKind = (isPassed: boolean): string[] => [
    ...new Set(releases.filter(({ use }) => (use.kind === "passed") === isPassed).map(({ name }) => name)),
  ];
  const harmful = releases.map(({ name }) => name).filter((name) => guesses("final-release", name));
  return resourceOf({
    release: namesOfKind(false),
    freedBy: namesOfKind(true),
    harmful: [...new Set(harmful)],
    settle: [],
    inert: [],
    needs: harmful.length > 0 ? undefined : [],
    leak: evidence.kind === "habit" ? "always" : "if-released",
    declared: false,
    terms: {},
    evidence,
  });
}

/** Whether releases are how a function ends with a value, and not one of the things that it may do to it. */
function isMeant(source: ts.Node, releases: readonly Release[]): boolean {
  const routine = routineOf(source);
  const isHandedOn = (): boolean =>
    !ts.isForOfStatement(source) &&
    usesOf(source).some(({ kind, keys }) => keys.length === 0 && (kind === "returned" || kind === "stored"));
  return releases.some(({ use }) => {
    if (isInFinally(use.call)) return true;
    // `stop()` calls a releaser, unless its result is wanted, as that of a stopwatch is.
    const isReleaser = use.kind === "called" && isDiscarded(use.call);
    if (!isReleaser && guesses("finishing-name", nameOfCall(use.call)) && routineOf(use.call) === routine)
      return false;
    if (routineOf(use.call) !== routine) return isReturnedReleaser(routineOf(use.call));
    return isOnMainPath(use.call, source) || isHandedOn();
  });
}

function isReturnedReleaser(closure: Routine): boolean {
  const value = isClosure(closure) ? closure : closure.parent;
  return ts.isExpression(value) && usesOf(value).some(({ kind }) => kind === "returned");
}

/** Whether nothing but `try` blocks, and tests of the value itself, lie between a release and the scope of its source. */
function isOnMainPath(release: ts.CallExpression | ts.NewExpression, source: ts.Node): boolean {
  const names = [release.expression, ...argumentsOf(release)]
    .map(rootOf)
    .flatMap((root) => (typeof root === "object" ? root.text : []));
  const isOtherVariable = (node: ts.Node): boolean =>
    isSelf(node) ||
    (ts.isIdentifier(node) &&
      !(ts.isPropertyAccessExpression(node.parent) && node.parent.name === node) &&
      ![...names, "undefined"].includes(node.text));
  for (let node: ts.Node = release; !contains(node, source); node = node.parent) {
    const { parent } = node;
    const isAboutIt = ts.isIfStatement(parent) && !has(parent.expression, isOtherVariable);
    const isBranch =
      ts.isIfStatement(parent) ||
      ts.isCatchClause(parent) ||
      ts.isCaseOrDefaultClause(parent) ||
      ts.isIterationStatement(parent, false) ||
      ts.isBinaryExpression(parent) ||
      ts.isConditionalExpression(parent);
    if (isBranch && !isAboutIt && parent !== source) return false;
  }
  return true;
}

function mayBeOwned(project: Project, call: CallNode, releases: readonly Release[]): boolean {
  const callee = project.callees.of(call);
  const { borrowed, aliases, owned, keeps, defers, repeats } = callee.contract.model;
  if (
    (borrowed ?? aliases ?? keeps) !== undefined ||
    owned === false ||
    isCollection(callee) ||
    isPromiseMethod(callee)
  )
    return false;
  const type = project.resultType({ node: call });
  const isOptional = project.lineages
    .of(type)
    .descriptions.some(({ value, model }) => !model && value.leak === "never");
  if (isOptional || releases.every(({ use }) => use.kind === "method" && releasesNothing(project, use.call)))
    return false;
  // A timer is left to fire on purpose, unless its id is kept.
  const isTimer =
    (defers ?? repeats) !== undefined || releases.some(({ name }) => guesses("cancels-only", name));
  if (isTimer) return isOnlyKept(call, releases);
  if (owned ?? (ts.isNewExpression(call) || !guesses("getter-name", callee.name))) return true;
  if (callee.body && project.acquisitions.returnsOf(callee.body).otherwise === "unseen") return true;
  // A look-up may lend from a pool, which shows in its waiting or in a release that is made on every path.
  return project.returnsPromise(callee) && releases.some(({ use }) => isInFinally(use.call));
}

/** Whether a result is given a name, and nothing but these releases is done with it. */
function isOnlyKept(call: CallNode, releases: readonly Release[]): boolean {
  const isRelease = ({ node }: Use): boolean => releases.some(({ use }) => use.node === node);
  return (
    ts.isVariableDeclaration(receiverOf(call)) &&
    usesOf(call).every((use) => use.kind === "read" || isRelease(use))
  );
}

/** A method that calls nothing only sets its object's own fields. One that is said to borrow is some other work. */
export function releasesNothing({ callees }: Project, release: CallNode): boolean {
  const { body, contract } = callees.of(release);
  if (contract.subjects("uses").length > 0 && !contract.model.consumes) return true;
  return (
    body !== undefined &&
    !ts.isExpression(body.body) &&
    body.body.statements.length > 0 &&
    !reachesOut(body.body)
  );
}

/** The releases that most of the other calls of the same function make, some of them in a `finally` block. */
function usualReleasesOf(project: Project, call: CallNode): readonly Release[] | undefined {
  const name = nameOfCall(call);
  const source =
    name !== undefined && cleanedUpNames(project).has(name) ? sourceOf(project, call) : undefined;
  const sites = source && sitesOf(project, name ?? "").get(source);
  if (!sites) return undefined;
  const released = sites.released.filter(({ call: other }) => other !== call);
  const dropped = sites.dropped.size - Number(sites.dropped.has(call));
  const usual = released.flatMap(({ call: other, releases }) =>
    releases.filter(({ use }) => isInFinally(use.call) && isOnMainPath(use.call, other)),
  );
  return usual.length > 0 && isUsual(released.length, dropped) ? usual : undefined;
}

/** Most places release it, or several do and they are no small minority. */
export function isUsual(released: number, dropped: number): boolean {
  return released > dropped || (released >= 3 && released * 2 >= dropped);
}

interface Sites {
  readonly released: { readonly call: CallNode; readonly releases: readonly Release[] }[];
  /** Those whose result is neither released nor handed on. */
  readonly dropped: Set<CallNode>;
}

const sitesOf = memo((project: Project, name: string): Map<ts.Node, Sites> => {
  const bySource = new Map<ts.Node, Sites>();
  for (const { node: call } of callsOfName(project.program, name)) {
    const source = isInTests(call) ? undefined : sourceOf(project, call);
    if (!source) continue;
    const { released, dropped } = cached(bySource, source, (): Sites => ({
      released: [],
      dropped: new Set(),
    }));
    const releases = releasesIn(call.getSourceFile()).get(call);
    if (releases && isMeant(call, releases)) released.push({ call, releases });
    else if (
      !usesOf(call).some(
        ({ kind, keys }) => keys.length === 0 && ["returned", "stored", "disposed"].includes(kind),
      )
    )
      dropped.add(call);
  }
  return bySource;
});

/** The function or class that a call is of. What a generic function gives is not the same at each call. */
export function sourceOf(project: Project, call: CallNode): ts.Node | undefined {
  const { overloads, body } = project.callees.of(call);
  if (ts.isNewExpression(call)) return project.types.symbolOf(unwrap(call.expression))?.valueDeclaration;
  return project.declaredResults({ node: call }).some(isOpen)
    ? undefined
    : (body ?? overloads.declarations[0]);
}

/** The names of the calls whose results some `finally` block releases. */
const cleanedUpNames = perContext(
  ({ program }: Project) =>
    new Set(sourceFilesOf(program).flatMap((file) => releasedNamesIn(file).cleanedUp)),
);
