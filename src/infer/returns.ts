// Infers from its body what a function gives its caller to release.
import ts from "typescript";
import { withinBudget } from "../base/budget.js";
import { follow } from "../engine/follow.js";
import type { Ref } from "../engine/state.js";
import type { Callee } from "../frontend/calls/callees.js";
import { feedersOf } from "../frontend/lower/feeders.js";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import type { CallSite } from "../frontend/outline/file-names.js";
import {
  declaredName,
  type FunctionNode,
  isAsync,
  isGenerator,
  parametersOf,
} from "../frontend/syntax/nodes.js";
import { usesOf } from "../frontend/syntax/uses.js";
import type { Op } from "../ir/graph.js";
import { ANY_ELEMENT } from "../ir/place.js";
import { AWAITED } from "../ir/slots.js";
import { guesses } from "../specs/guesses/index.js";
import { type Resource, variantOf } from "../specs/resource.js";
import type { Acquisition } from "./acquisitions.js";
import type { Project } from "./project.js";
import { type Source, sourcesOf } from "./sources.js";

/** A value that the caller owns, and the paths to it in the awaited result. */
export interface OwnedResult {
  readonly paths: readonly (readonly string[])[];
  readonly resource: Resource;
  readonly doubt: boolean;
  /** It holds nothing until it is used. */
  readonly isEmpty?: boolean;
  /** The call in the function's body that made it. */
  readonly madeBy?: CallSite;
}

export interface Returns {
  readonly owned: readonly OwnedResult[];
  /** With no owned result, what it returns: objects that it builds, results of unseen code or other calls, or anything. */
  readonly otherwise: "built" | "unseen" | "relayed" | "shared";
  /** The position of the parameter whose result is all that it returns, and which it does not keep. */
  readonly relays?: number;
}

export const SHARED: Returns = { owned: [], otherwise: "shared" };

export function inferReturns(project: Project, routine: FunctionNode): Returns {
  const graph = project.graphOf(routine);
  if (!graph || isGenerator(routine)) return SHARED;
  const feeders = feedersOf(graph, [graph.result]);
  const acquisitions = graph.calls.flatMap((op) =>
    feeders.has(op.to.variable) ? project.acquisitions.by(op) : [],
  );
  const made = new Set(acquisitions.map(({ op }) => op));
  const isAccountedFor = (op: Op, isInside: boolean): boolean =>
    op.kind === "await" ||
    (op.kind === "call" && (made.has(op) || op.name === declaredName(routine))) ||
    (op.kind === "copy" && (isInside || op.constant !== undefined));
  const strangers = (keys: readonly string[]): Source[] =>
    sourcesOf(project, graph.result.slot.descend(keys)).filter(
      ({ op }) => !op || !isAccountedFor(op, keys.length > 0),
    );

  const owned = acquisitions.map((acquisition) => ownedResultOf(project, graph, acquisition, strangers));
  if (owned.includes("kept")) return SHARED;
  const merged = mergeResults(owned.filter((given) => typeof given === "object"));
  return merged.length > 0
    ? { ...SHARED, owned: merged }
    : {
        owned: [],
        otherwise: kindOfRest(project, graph, strangers([])),
        relays: relayedParameter(graph, strangers([])),
      };
}

/**
 * What the caller gets of one acquired value. It is `"kept"` if the function returns it and keeps it too, as a cache
 * does. `strangers` gives what else may be at a path of the result.
 */
function ownedResultOf(
  project: Project,
  graph: RoutineGraph,
  acquisition: Acquisition,
  strangers: (keys: readonly string[]) => Source[],
): OwnedResult | "kept" | undefined {
  const result = graph.result.slot;
  const trace = withinBudget((budget) => follow(project, graph, acquisition, { purpose: "summary", budget }));
  const isGiven = ({ slot, kind }: Ref): boolean =>
    slot.isWithin(result) && (kind === "value" || kind === "releaser");
  const returning = trace?.returned.filter(({ refs }) => refs.some(isGiven)) ?? [];
  const [first] = returning;
  if (!first || !trace) return undefined;
  const { tracker } = trace;
  if (returning.some(({ status, refs }) => status !== "owned" || refs.some((ref) => tracker.isKept(ref)))) {
    return first.refs.some(({ slot }) => slot === result) ? "kept" : undefined;
  }
  const refs = first.refs.filter(({ slot }) => slot.isWithin(result));
  const values = refs.filter(({ kind }) => kind === "value");
  const releasers = refs.filter(({ kind }) => kind === "releaser");
  const { leak, evidence, terms } = acquisition.resource;
  // An interval is owed to the object whose closing method clears it. A bare way to stop one may go unused.
  const isInObject =
    terms.lasting === true && releasers.some(({ slot }) => guesses("closing-name", slot.key));
  const isOwed = leak === "always" || evidence.kind === "own word" || isInObject;
  if (values.length === 0 && (!tracker.hasReleaser || !isOwed)) return undefined;
  // What the function itself releases on some path, its callers need not.
  if (values.length > 0 && evidence.kind === "own word") return undefined;

  const paths = (values.length > 0 ? values : releasers).map(({ slot: { keys } }) =>
    keys[0] === AWAITED ? keys.slice(1) : keys,
  );
  const mayBeAnother = (keys: readonly string[]): boolean =>
    strangers(keys).some(({ op }) => op?.kind !== "call" || keys.length === 0);
  const doubt =
    acquisition.doubt === true ||
    (first.doubt && [...tracker.touched].some((op) => mayStore(graph, op))) ||
    paths.some((keys) => keys.includes(ANY_ELEMENT)) ||
    (releasers.length > 0 && values.length > 0) ||
    (values.length > 0 && paths.some(mayBeAnother));
  return {
    paths,
    resource: values.length > 0 ? acquisition.resource : variantOf(project.callback, { evidence }),
    isEmpty:
      (acquisition.resource.starts ?? acquisition.resource.terms.empty) &&
      returning.some(({ isEmpty }) => isEmpty),
    doubt,
    madeBy: { node: acquisition.op.node, name: acquisition.op.name },
  };
}

/** `this.rooms.set(key, room)`, on a collection of some library's own. */
function mayStore(graph: RoutineGraph, op: Op): boolean {
  return (
    op.kind === "call" &&
    guesses("store-name", op.name) &&
    op.receiver !== undefined &&
    graph.outlives(op.receiver.place)
  );
}

function relayedParameter({ routine }: RoutineGraph, sources: readonly Source[]): number | undefined {
  const isKept = (call: ts.Node): boolean =>
    usesOf(call).some(
      (use) =>
        use.keys.length === 0 &&
        (use.kind === "stored" || (use.kind === "passed" && guesses("store-name", use.name))),
    );
  const [only, other] = new Set(
    sources.map(({ op }) => (op?.kind === "call" && !isKept(op.node) ? op.callee?.variable.node : routine)),
  );
  const index = parametersOf(routine).findIndex((parameter) => parameter === only);
  return index < 0 || other ? undefined : index;
}

function kindOfRest(project: Project, graph: RoutineGraph, sources: readonly Source[]): Returns["otherwise"] {
  const stores = graph.ops.some(
    (op) => op.kind === "store" && op.from && graph.outlives(op.object.place.child(op.key)),
  );
  if (stores || sources.length === 0) return "shared";
  if (
    sources.every(
      (source) => (source.op?.kind === "copy" && source.slot.variable.fresh) || isAdorned(project, source),
    )
  )
    return "built";
  const callees = sources.flatMap(({ op, slot }) =>
    op?.kind === "call" && slot.depth <= Number(isAsync(graph.routine)) ? project.callees.of(op.node) : [],
  );
  if (callees.length < sources.length) return "shared";
  const isUnseen = ({ body, standard, contract, name }: Callee): boolean =>
    !body && standard === undefined && !contract.model.borrowed && !guesses("getter-name", name);
  return callees.every(isUnseen) ? "unseen" : "relayed";
}

/** An argument that was no resource when it came in, and is returned as `T & Disposable`. */
function isAdorned({ types, resources }: Project, { op, slot }: Source): boolean {
  const { node } = slot.variable;
  if (op || slot.depth > 0 || !node || !ts.isParameter(node)) return false;
  const returned = types.signatureDeclaredBy(node.parent)?.getReturnType();
  return Boolean(returned?.isIntersection() && resources.of(returned) && !resources.of(types.of(node)));
}

/** Values that are returned in one place on different paths are one owned result to the caller. */
function mergeResults(owned: readonly OwnedResult[]): OwnedResult[] {
  const byPlace = new Map<string, OwnedResult>();
  for (const given of owned) {
    const place = JSON.stringify(given.paths);
    const earlier = byPlace.get(place);
    const stricter = earlier?.resource.leak === "always" ? earlier : given;
    byPlace.set(
      place,
      earlier ? { ...stricter, doubt: earlier.doubt || given.doubt, madeBy: undefined } : given,
    );
  }
  return [...byPlace.values()];
}

export function isSameReturns(a: Returns, b: Returns): boolean {
  const describe = ({ owned, otherwise, relays }: Returns): string =>
    JSON.stringify([
      otherwise,
      relays,
      owned.map(({ paths, resource, doubt }) => [paths, resource.id, doubt]),
    ]);
  return describe(a) === describe(b);
}
