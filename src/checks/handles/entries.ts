// Finds the runtime's handles misused in a map, an array or a record: lost with their entries, used or left there after
// their release, or handed out while the collection still owns them.
import ts from "typescript";
import { withinBudget } from "../../base/budget.js";
import { append } from "../../base/collections.js";
import { code, type Finding, spanOf, whereIs } from "../../base/finding.js";
import { testsNear } from "../../engine/facts.js";
import { run, type Trace } from "../../engine/follow.js";
import type { Options, Origin } from "../../engine/origin.js";
import type { State } from "../../engine/state.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { nameOfCall } from "../../frontend/outline/file-names.js";
import { isInTests } from "../../frontend/outline/tests.js";
import {
  declaredName,
  describe,
  hasBody,
  isAsync,
  isGenerator,
  isStep,
  type Routine,
  routineOf,
} from "../../frontend/syntax/nodes.js";
import { contains, has } from "../../frontend/syntax/tree.js";
import { declarationOfName } from "../../frontend/syntax/variables.js";
import type { Victim } from "../../infer/kills.js";
import type { Project } from "../../infer/project.js";
import type { CallOp, Op } from "../../ir/graph.js";
import { ANY_ELEMENT } from "../../ir/place.js";
import type { Slot } from "../../ir/slots.js";
import { guesses } from "../../specs/guesses/index.js";
import { dropExcusedUses } from "../ownership/excuses/uses.js";
import { leakOf } from "../ownership/leaks.js";
import { misuseFindings } from "../ownership/misuses.js";
import { agentOf } from "../ownership/wording.js";
import { type Access, drops } from "./accesses.js";
import { type Collection, collectionsIn, isSameEntry, isSameEntryIn } from "./collections.js";
import { entrySlotOf, EntryTracker, type Touch } from "./entry-tracker.js";
import { givesOwnership } from "./hand-outs.js";
import { asksLiveness, Ownership } from "./owners.js";
import { VISITS } from "./standard-methods.js";
import { callChainOf, callersOf, touchesIn } from "./touches.js";

export function entryFindings(project: Project, file: ts.SourceFile, strict: boolean): Finding[] {
  return collectionsIn(project, file).flatMap((collection) => {
    const ownership = new Ownership(project, collection);
    const byRoutine = new Map<Routine, Access[]>();
    for (const access of collection.accesses) append(byRoutine, routineOf(access.node), access);
    return [...byRoutine].flatMap(([routine, own]) => {
      const graph = project.graphOf(routine);
      const found = withinBudget((budget) => {
        const options: Options = { purpose: "reports", budget, strict };
        return graph && new Entries(project, collection, ownership, graph, options).findings(own);
      });
      return found ?? [];
    });
  });
}

/** The entries of one collection in one routine. */
class Entries {
  readonly #touches: ReadonlyMap<Op, readonly Touch[]>;
  /** What the routine's callers do with the collection, themselves or through their other helpers. */
  readonly #around: readonly Access[];
  /** The collection is made anew by each run of the routine. */
  readonly #isLocal: boolean;

  constructor(
    private readonly project: Project,
    private readonly collection: Collection,
    private readonly ownership: Ownership,
    private readonly graph: RoutineGraph,
    private readonly options: Options,
  ) {
    const { accesses, declaration } = collection;
    const callers = callersOf(project, graph.routine);
    this.#touches = touchesIn(project, graph, accesses, (access) => ownership.mayTake(access));
    const chain = callChainOf(project, graph.routine);
    const isHelper = (routine: Routine): boolean =>
      routine !== graph.routine && [...callChainOf(project, routine)].some((user) => chain.has(user));
    this.#around = accesses.filter(({ node }) => callers.has(routineOf(node)) || isHelper(routineOf(node)));
    this.#isLocal = ts.isVariableDeclaration(declaration) && routineOf(declaration) === graph.routine;
  }

  findings(own: readonly Access[]): Finding[] {
    const mustRelease = (): boolean => !own.some(asksLiveness) && this.#mustRelease;
    return own.flatMap((access) => {
      if (access.kind === "take") return mustRelease() ? this.#taken(access) : [];
      if (access.kind === "filter") return mustRelease() ? this.#filtered(access) : [];
      const found = access.kind === "get" && isStable(access.key) ? this.#misuses(access) : [];
      const filled = access.kind === "set" && isStable(access.key) ? this.#filled(access) : [];
      return [...found, ...filled, ...(drops(access) && mustRelease() ? this.#lost(access, own) : [])];
    });
  }

  #misuses(access: Access): Finding[] {
    const releasers = [...this.#touches.keys()].filter(
      (op) => op.kind === "call" && this.#releases(op, access),
    );
    const trace = this.#follow(access, { releasers });
    return [...misuseFindings(trace), ...this.#leftBehind(access, trace), ...this.#handedOut(access, trace)];
  }

  /** Whether a call gives the key of an entry to a helper that releases that entry on every path. */
  #releases(op: CallOp, access: Access): boolean {
    const { project, collection, ownership, options } = this;
    const { body } = project.callees.of(op.node);
    if (!body || (isAsync(body) && !op.awaited) || isGenerator(body)) return false;
    const inner = collection.accesses.find(
      (other) => other.kind === "get" && routineOf(other.node) === body && isSameEntryIn(op, other, access),
    );
    const graph = inner && project.graphOf(body);
    if (!graph) return false;
    const helper = new Entries(project, collection, ownership, graph, { ...options, purpose: "summary" });
    const { returned } = helper.#follow(inner, {});
    return returned.length > 0 && returned.every(({ status }) => status === "dead");
  }

  /** Follows the handle that is put in from there on. Its other names are the ownership check's to follow. */
  #filled(access: Access): Finding[] {
    const op = this.#opOf(access);
    const from = op?.kind === "store" ? op.from : op?.kind === "call" ? op.args[1] : undefined;
    if (!op) return [];
    const { path } = this.collection;
    const named = from ? [from.place, ...sourcesOfLiteral(from.variable.stores, path)] : [];
    const aliases = named.map((slot, at) => (at > 0 ? slot : slot.descend(path)));
    const trace = this.#follow(access, { op, aliases });
    // `no-escape` reports a value that is stored, and released by `using`.
    const byCalls = {
      ...trace,
      returned: trace.returned.filter(({ death }) => death?.op.kind !== "dispose"),
    };
    return [
      ...misuseFindings(trace),
      ...this.#leftBehind(access, byCalls),
      ...this.#handedOut(access, trace),
    ];
  }

  /** Whether it falls to this routine to release what it takes out of the collection. */
  get #mustRelease(): boolean {
    const { ownership, graph, options } = this;
    if (isInTests(graph.routine) && !options.strict) return false;
    return (
      ownership.isSoleOwner && !this.#around.some((other) => ownership.mayTake(other)) && !this.#isGivenEntry
    );
  }

  /** Whether a handle that a caller or a helper gives may be the entry: the routine looks it up, or releases it. */
  get #isGivenEntry(): boolean {
    const { project, graph, collection } = this;
    const isSearched = [...this.#touches.keys()].some(
      (op) => op.kind === "call" && (op.name === "indexOf" || op.name === "lastIndexOf"),
    );
    const isFetched = (op: Op): boolean =>
      op.kind === "call" &&
      collection.accesses.some(
        ({ kind, node }) => kind === "get" && routineOf(node) === project.callees.of(op.node).body,
      );
    const mayBeEntry = ({ op, slot, resource }: Victim): boolean =>
      op ? isFetched(op) : slot.variable.kind === "parameter" && resource.id === collection.resource.id;
    return isSearched || project.kills.victimsIn(graph, () => true).some(mayBeEntry);
  }

  /** The entry that an access drops may be one that the routine has put in, or one that it found there. */
  #lost(access: Access, own: readonly Access[]): Finding[] {
    // A loop that releases the entries may seem to run no round.
    if (access.kind === "clear" && this.#mayTakeHere()) return [];
    const fills = own.filter(({ kind, node }) => kind === "set" && node.end <= access.node.pos);
    const starts = fills
      .flatMap((fill) => (isSameEntry(fill, access) && this.#opOf(fill)) || [])
      .map((op) => ({ op }));
    for (const start of this.#mayFindEntry(access, own, fills.length > 0) ? [{}, ...starts] : starts) {
      const trace = this.#follow(access, start);
      const isOut = (state: State): boolean => !trace.tracker.isInCollection(state);
      const [returned, thrown] = [trace.returned.filter(isOut), trace.thrown.filter(isOut)];
      if (leakOf({ ...trace, returned, thrown })) return [droppedFinding(access, trace)];
    }
    return [];
  }

  /** Whether the routine reads entries that it may release, before some position. */
  #mayTakeHere(before = Infinity): boolean {
    return [...this.#touches].some(
      ([op, touches]) =>
        op.first < before && touches.some(({ mayTake, access }) => mayTake && access.kind !== "take"),
    );
  }

  #mayFindEntry({ kind, key }: Access, own: readonly Access[], isFilled: boolean): boolean {
    const { routine } = this.graph;
    const startsEmpty = this.#isLocal || !hasBody(routine) || ts.isConstructorDeclaration(routine);
    if (kind !== "set") return isFilled || !(startsEmpty || guesses("starting-name", declaredName(routine)));
    // A key that the routine makes itself is likely to be new, and so is one that has been asked about.
    const reached = [...this.#touches.values()].flat().map((touch) => touch.access);
    const others = [...own, ...reached, ...this.#around];
    const asks = (other: Access): boolean =>
      other.kind === "has" || (other.kind === "get" && routineOf(other.node) !== routine);
    return !startsEmpty && !others.some(asks) && isStable(key) && isFromCaller(key, routine);
  }

  #taken(access: Access & { kind: "take" }): Finding[] {
    const op = this.#opOf(access);
    if (!op?.to || this.#mayTakeHere(op.first)) return [];
    const slots = [op.to.descend([...(access.isList ? [ANY_ELEMENT] : []), ...this.collection.path])];
    const trace = this.#follow(access, { op, slots });
    return [...misuseFindings(trace), ...(leakOf(trace) ? [droppedFinding(access, trace)] : [])];
  }

  #filtered(access: Access & { kind: "filter" }): Finding[] {
    const others = [...this.#touches.values()]
      .flat()
      .filter((touch) => !contains(access.node, touch.access.node));
    const isLost = this.ownership.onlyReads(access.call) && !others.some(({ mayTake }) => mayTake);
    return isLost ? [droppedFinding(access)] : [];
  }

  /** A released handle that stays under its key, where another routine will find it. */
  #leftBehind(access: Access, { tracker, returned }: EntryTrace): Finding[] {
    const { routine } = this.graph;
    const { accesses } = this.collection;
    const death = returned.find((state) => state.status === "dead" && tracker.isInCollection(state))?.death;
    const reader = accesses.find(({ kind, node }) => kind === "get" && !contains(routine, node));
    if (!death || !reader || this.#isLocal || !isFromCaller(access.key, routine)) return [];
    if (this.#around.some(drops) || accesses.some(asksLiveness)) return [];
    return [
      {
        kind: "entryLeftDead",
        span: spanOf(death.op.node),
        label: `${death.verb} here`,
        data: {
          collection: code(describe(access.collection)),
          verb: death.verb,
          how: agentOf(death.op),
          where: whereIs(reader.node, access.node),
          advice:
            death.op.kind === "dispose"
              ? "Take a handle of your own with `clone()`, or delete the entry."
              : "Delete the entry too.",
        },
        related: [{ span: spanOf(reader.node), label: "found again here" }],
      },
    ];
  }

  #handedOut(access: Access, { tracker, returned }: EntryTrace): Finding[] {
    const { routine, result } = this.graph;
    const returns = returned.flatMap((state) =>
      state.status === "owned" && tracker.isInCollection(state)
        ? state.refs.flatMap(
            ({ slot, kind, maybe, by }) => (slot === result.slot && kind === "value" && !maybe && by) || [],
          )
        : [],
    );
    const evidence =
      returns.length > 0 &&
      !this.#isLocal &&
      hasBody(routine) &&
      givesOwnership(this.project, routine, this.ownership.releasesEntries);
    if (!evidence) return [];
    return returns.map(({ node }) => ({
      kind: "entryHandedOut",
      span: spanOf(node),
      label: "returned here",
      data: {
        collection: code(describe(access.collection)),
        why: `${evidence.reason} ${whereIs(evidence.node, node)}`,
      },
      related: [{ span: spanOf(evidence.node), label: evidence.label }],
    }));
  }

  #opOf(access: Access): Op | undefined {
    return this.graph.ops.findLast(
      (op) => op.node === access.node && (op.kind === "call" || op.kind === "store"),
    );
  }

  #follow(access: Access, { aliases = [], releasers = [], ...start }: Start): EntryTrace {
    const { project, graph, collection } = this;
    const { resource, path } = collection;
    const entry = entrySlotOf(graph, access);
    const origin: Origin = { slots: [entry.descend(path), ...aliases], resource, status: "owned", ...start };
    const options = { ...this.options, tests: testsNear(graph, [...this.#touches.keys()]) };
    const tracker = new EntryTracker(project, graph, origin, options, {
      access,
      entry,
      touches: this.#touches,
      releasers,
    });
    const trace = { ...run(tracker), tracker };
    dropExcusedUses(trace);
    return trace;
  }
}

/** `aliases` are the entry's other names at the start. */
type Start = Partial<Origin> & { readonly aliases?: readonly Slot[]; readonly releasers?: readonly Op[] };
type EntryTrace = Trace & { readonly tracker: EntryTracker };

const WAYS_TO_DROP: Partial<Record<Access["kind"], string>> = {
  clear: "empties",
  filter: "removes entries from",
  set: "may replace an entry of",
};

function droppedFinding({ kind, node, collection }: Access, trace?: Trace): Finding {
  const isMany = kind === "clear" || kind === "filter";
  const [release] = trace?.tracker.releases ?? [];
  return {
    kind: "entryDropped",
    span: spanOf(node),
    label: "lost here",
    data: {
      how: WAYS_TO_DROP[kind] ?? "removes an entry from",
      collection: code(describe(collection)),
      what: `${isMany ? "the handles" : "its handle"}${release ? " on every path" : ""}`,
      it: isMany ? "them" : "it",
    },
    related: release ? [{ span: spanOf(release.node), label: "released here on another path" }] : [],
  };
}

/** `font`, for `{ font, usedAt }`. */
function sourcesOfLiteral(stores: readonly Op[], [key]: readonly string[]): Slot[] {
  return stores.flatMap((op) => (op.kind === "store" && op.key === key && op.from ? op.from.place : []));
}

/** Whether a key names the same entry each time that it is evaluated. */
function isStable(key: ts.Expression | undefined): key is ts.Expression {
  return key !== undefined && !has(key, (node) => ts.isCallExpression(node) || isStep(node));
}

/** Whether a key is made of the parameters of a routine, and of no variable of its own. */
function isFromCaller(key: ts.Expression | undefined, routine: Routine, depth = 0): boolean {
  const isGiven = (node: ts.Node): boolean => {
    const declared = ts.isIdentifier(node) ? declarationOfName(node)?.parent : undefined;
    if (!declared || depth > 2) return false;
    const parameter = ts.findAncestor(
      declared,
      (outer) => ts.isParameter(outer) || (ts.isVariableDeclaration(outer) && "quit"),
    );
    if (parameter) return parameter.parent === routine && !isVisitor(routine);
    const value = ts.isVariableDeclaration(declared) ? declared.initializer : undefined;
    return isStable(value) && isFromCaller(value, routine, depth + 1);
  };
  return key !== undefined && has(key, isGiven);
}

/** The callback of `names.forEach(…)` is the body of a loop. */
function isVisitor({ parent }: Routine): boolean {
  return ts.isCallExpression(parent) && VISITS.has(nameOfCall(parent) ?? "");
}
