// Follows one value through one routine, on every path. This file has what the steps share; `steps.ts` and
// `calls/` say what each operation does.
import { lowerBound } from "../base/collections.js";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import { isDiscarded } from "../frontend/syntax/nodes.js";
import type { Exits } from "../ir/exits.js";
import { type Op, reachOf, suspends } from "../ir/graph.js";
import { HELD, type Slot } from "../ir/slots.js";
import type { RefKind, Verb } from "../specs/effect.js";
import { isLearnt } from "../specs/evidence.js";
import type { Resource } from "../specs/resource.js";
import { asksSourceFlag } from "./answers.js";
import { capturedPart } from "./closures.js";
import { Facts } from "./facts.js";
import type { Knowledge } from "./knowledge.js";
import type { BadUse, Escape, Options, Origin, Part } from "./origin.js";
import { escapes, pendingAt } from "./scopes.js";
import { isKeeping, type Ref, State, valueIn } from "./state.js";
import { step } from "./steps.js";
import { stopsFor } from "./stops.js";
import type { Semantics, Send } from "./walker.js";

export class Tracker implements Semantics {
  readonly facts: Facts;
  readonly badUses = new Map<Op, BadUse>();
  readonly escapes = new Map<Op, Escape>();
  /** Paths on which the value was made again with no way left to release the last one. */
  readonly lost: State[] = [];
  /** The operations that did something with the value. */
  readonly touched = new Set<Op>();
  /** The operations that released it, or arranged for that. */
  readonly releases = new Set<Op>();
  /** One of them ended it, where the others passed it by value or transferred it. */
  isEnded = false;
  /** It was released after it went to unknown code, which therefore did not take it. */
  reclaimed = false;
  /** The calls of unknown code after which the routine is sure to release it. */
  readonly borrowers = new Set<Op>();
  /** An awaited call needed it while the routine was suspended. */
  neededWhileSuspended = false;
  /** Some call made its borrows stale. */
  invalidated = false;
  /** On some path, other code took it over, or may have. */
  handedOn = false;
  isReturned = false;
  /** A loop gives it to each of some recipients, of which there is presumably one. */
  isOfferedToEach = false;
  /** Some function that captures it is seen to release it. */
  hasReleaser = false;
  readonly origin: Origin;
  readonly options: Options;
  readonly #leakExits: Exits;
  /** The positions of a test that is about the value without naming it. */
  readonly #asked: readonly number[] | undefined;

  constructor(
    readonly project: Knowledge,
    readonly graph: RoutineGraph,
    { op, slots, resource, status, doubt, isEmpty, madeBy }: Origin,
    {
      purpose,
      budget,
      everyCallThrows,
      strict,
      borrowers,
      assumesTheWorst,
      tests,
      watched,
      observe,
    }: Options,
  ) {
    // One shape for all, or V8 discards the walker's optimised code for each new one.
    this.origin = { op, slots, resource, status, doubt, isEmpty, madeBy };
    this.options = {
      purpose,
      budget,
      everyCallThrows,
      strict,
      borrowers,
      assumesTheWorst,
      tests,
      watched,
      observe,
    };
    this.facts = new Facts(project, graph, tests ?? [], op?.first);
    this.#leakExits = everyCallThrows ? project.throwing.every : project.throwing.seen;
    const source = op?.kind === "call" ? op.receiver?.place.variable : undefined;
    this.#asked =
      source && graph.tests.get(source)?.find((test) => asksSourceFlag(test, op, resource))?.sites;
  }

  get resource(): Resource {
    return this.origin.resource;
  }

  born(state: State): State {
    const { slots, status, doubt, isEmpty = false } = this.origin;
    return state.with({ status, doubt, isEmpty, refs: slots.map(valueIn) });
  }

  spend(): void {
    this.options.budget.spend();
  }

  nextStop(state: State, position: number): number {
    const { watched } = this.options;
    let stop = Math.min(this.facts.nextStop(position), watched ? firstFrom(watched, position) : Infinity);
    if (this.#asked) stop = Math.min(stop, firstFrom(this.#asked, position));
    const made = this.origin.op?.first ?? -1;
    if (made >= position) stop = Math.min(stop, made);
    for (const { slot } of state.refs) {
      stop = Math.min(stop, firstFrom(stopsFor(this, slot), position));
      if (this.graph.isVolatile(slot.variable)) stop = Math.min(stop, this.graph.nextCall(position));
    }
    return stop;
  }

  isFinished(state: State, position: number): boolean {
    const { op } = this.origin;
    if (this.options.purpose === "locks") return false;
    if (state.status === "unborn") return !op || position > reachOf(op);
    if (this.options.purpose === "summary" || state.status === "owned") return false;
    return state.refs.every((ref) => this.#isSpent(ref, position - 1));
  }

  exitsFor({ status }: State): Exits {
    const { throwing } = this.project;
    const { assumesTheWorst, purpose } = this.options;
    if (assumesTheWorst) return throwing.every;
    if (status === "unborn") return throwing.plausible;
    if (purpose === "locks") return throwing.forLocks;
    return purpose === "reports" && status !== "owned" ? throwing.plausible : this.#leakExits;
  }

  /** A call that is not seen to throw makes no leak. It can still lead to a handler that misuses the value. */
  exitsOnceHanded({ status }: State): Exits | undefined {
    const { assumesTheWorst, purpose } = this.options;
    const matters = status === "owned" && purpose === "reports" && !assumesTheWorst && this.graph.hasHandlers;
    return matters ? this.project.throwing.plausible : undefined;
  }

  step(op: Op, state: State, send: Send, unwinding: boolean): void {
    this.options.observe?.(op, state);
    const isOrigin = op === this.origin.op;
    const isLock = this.options.purpose === "locks";
    const isDropped =
      !isLock && state.status === "owned" && state.refs.every(({ slot }) => slot.key === HELD);
    if (isOrigin && isDropped) return void this.lost.push(state);
    const pass: Send = (given, target, when) => {
      const next = given.doubt && !state.doubt && op.kind === "call" ? this.#doubtedBy(op, given) : given;
      if (!target && state.status === "owned") this.#noteHandOver(op, state, next);
      // What matters of a lock is its latest acquisition.
      if (isOrigin && isLock && !target) return send(this.born(next));

      send(
        next.without((ref) => this.#isSpent(ref, op.first)),
        target,
        when,
      );
      if (isOrigin && !target && next.status === "unborn")
        send(this.born(next).without((ref) => this.#isSpent(ref, op.first)));
    };
    const isFilled = state.isEmpty && !this.resource.starts && this.#mayFill(op, state);
    step(this, op, isFilled ? state.with({ isEmpty: false }) : state, pass, unwinding);
  }

  #doubtedBy(op: Op, state: State): State {
    return state.with(this.options.borrowers?.has(op) ? { doubt: false } : { doubtedBy: op });
  }

  /** To copy or to store the value itself puts nothing into it. */
  #mayFill(op: Op, state: State): boolean {
    if (this.resource.terms.empty && this.#isIdle(op)) return false;
    if (op.kind === "call") return op.reads.some((slot) => this.partsOf(state, slot).length > 0);
    return op.kind === "member" ? state.holds(op.from) : op.kind === "store" && state.holds(op.object);
  }

  /** Whether an operation only looks at the value, or sets it up. */
  #isIdle(op: Op): boolean {
    if (op.kind !== "call") return op.kind === "member" && this.resource.inert.includes(op.key ?? "");
    const { opens, aliases } = this.project.callees.of(op.node).contract.model;
    return !opens && (aliases === "this" || this.resource.inert.includes(op.name ?? ""));
  }

  #noteHandOver(op: Op, before: State, after: State): void {
    if (after.status === "handed" && !this.releases.has(op)) this.handedOn = true;
    const isOffered = after.status === "handed" || (after.doubt && !before.doubt);
    const { loop } = op.context;
    const isIteration =
      loop !== undefined && loop.items[0]?.kind === "next" && loop.first > (this.origin.op?.first ?? -1);
    if (isOffered && isIteration && !this.releases.has(op)) this.isOfferedToEach = true;
  }

  /** Sends a state down the exceptional edge of an operation, if it has one. */
  mayThrow(op: Op, state: State, send: Send): void {
    const exits = this.exitsFor(state);
    const others = this.exitsOnceHanded(state);
    send(state.leaving(op, true), "throw", () => exits.throws(op) || this.#isCaughtCallOnIt(op, state));
    if (others) send(state.handed(), "throw", () => !exits.throws(op) && others.throws(op));
  }

  /** Nothing is known of a value that only its routine's word makes a resource, except that this catches its failures. */
  #isCaughtCallOnIt(op: Op, state: State): boolean {
    const isOnIt = op.kind === "call" && op.context.caught && op.receiver && state.holds(op.receiver);
    if (!isOnIt || this.resource.evidence.kind !== "own word" || state.status !== "owned") return false;
    return !this.project.callees.of(op.node).body && this.project.throwing.plausible.throws(op);
  }

  #isSpent({ slot }: Ref, position: number): boolean {
    const { variable } = slot;
    const isLocal =
      variable.kind === "temporary" || (variable.kind === "local" && !this.graph.outlives(slot));
    return isLocal && this.graph.usage(variable).lastUse <= position;
  }

  partsOf(state: State, operand: Slot | undefined): Part[] {
    const parts: Part[] = [];
    if (!operand) return parts;
    const { closure } = operand.variable;
    for (const ref of state.refs) {
      const keys = ref.slot.keysBelow(operand);
      const { kind, maybe, by, path } = ref;
      const part = keys ? { keys, kind, maybe, by, path } : closure && capturedPart(this, closure, ref);
      if (part) parts.push(part);
    }
    return parts;
  }

  /** What a summary should take a part of this kind for. */
  resourceOf(kind: RefKind): Resource {
    const { callback, plain } = this.project;
    return kind === "value" ? this.resource : kind === "releaser" || kind === "closure" ? callback : plain;
  }

  /** Empties a slot. If the value was there for other code to find, that code may have dealt with it. */
  clear(state: State, slot: Slot): State {
    const cleared = state.without((ref) => ref.slot.isWithin(slot));
    const wasShared =
      cleared !== state && state.refs.some((ref) => ref.slot.isWithin(slot) && this.isKept(ref));
    return wasShared ? cleared.handed() : cleared;
  }

  /** Whether a ref keeps the value in a place that outlives the routine, where the routine put it. */
  isKept(ref: Ref): boolean {
    const isTask = ref.kind === "closure" && ref.slot.variable.kind === "elsewhere";
    return (
      ref.by !== undefined &&
      isKeeping(ref) &&
      !isTask &&
      ref.slot.key !== HELD &&
      this.graph.outlives(ref.slot)
    );
  }

  /** Puts parts into a slot. */
  put(given: State, op: Op, into: Slot, parts: readonly Part[]): State {
    if (parts.length === 0) return given;
    let state = given;
    // What the value holds of itself does not keep it alive, unless that can release it.
    const isInside = isInsideValue(given, into);
    for (const part of parts) {
      const { keys, kind, maybe, path } = part;
      const slot = into.descend(keys);
      const leaves = this.graph.outlives(slot) || slot.variable.kind === "result";
      if (leaves && keys.at(-1) === HELD) continue;
      if (isInside && (kind !== "value" || keys.length > 0)) {
        if (kind === "releaser") state = state.handed();
        continue;
      }
      const by = kind === "stale" ? part.by : leaves ? op : undefined;
      const ref: Ref = { slot, kind, maybe, by, path };
      if (leaves) this.touched.add(op);
      if (slot.variable.kind === "result" && isKeeping(ref)) this.isReturned = true;
      const isTooDeep = slot.depth > MAX_DEPTH;
      if (isKeeping(ref) && (isTooDeep || (!leaves && this.#isVisibleElsewhere(into, op))))
        state = state.handed();
      if (isTooDeep) continue;
      state = state.with({
        refs: [...state.refs.filter((other) => other.slot !== slot || other.kind !== kind), ref],
      });
    }
    return state;
  }

  /** Whether code outside this routine may be able to see a local slot. */
  #isVisibleElsewhere(slot: Slot, op: Op): boolean {
    const { capturedAt, privateUntil } = this.graph.usage(slot.variable);
    return capturedAt < op.first || (slot.depth > 0 && privateUntil <= op.first);
  }

  /** Marks the value dead, and notes what its scope was letting out. */
  kill(state: State, op: Op, verb: Verb, unwinding: boolean, hasFailed = false): State {
    this.noteRelease(state, op, verb);
    if (verb === "ended" || this.resource.terms.isUsable)
      return state.with({ status: "dead", death: { op, verb }, refs: [] });
    const refs = unwinding || state.status === "dead" ? [] : state.refs;
    const escaping = refs.filter((ref) => escapes(this.graph, ref, op));
    const returned = escaping.filter(({ slot }) => slot.variable.kind === "result");
    const pending =
      isLearnt(this.resource.evidence) || verb !== "released" ? undefined : pendingAt(this, refs, op);
    for (const ref of pending ? [pending] : returned.length > 0 ? returned : escaping) {
      if (ref.by && !this.escapes.has(ref.by)) this.escapes.set(ref.by, { ref, release: op });
    }
    return state
      .without((ref) => escaping.includes(ref))
      .with({ status: "dead", death: { op, verb, hasFailed } });
  }

  noteRelease(state: State, op: Op, verb: Verb = "released"): void {
    this.releases.add(op);
    if (verb === "released" || verb === "ended") this.isEnded = true;
    if (state.doubt && !state.threw) this.reclaimed = true;
    if (state.doubtedBy && isSureToFollow(op, state.doubtedBy)) this.borrowers.add(state.doubtedBy);
  }

  /** Notes a use of a dead value or of a stale borrow. The path ends there, as the runtime would throw. */
  misuse(use: BadUse): void {
    if (use.kind === "second-release" && use.state.death?.hasFailed) return;
    if (!this.badUses.has(use.op)) this.badUses.set(use.op, use);
  }

  /** Whether some use of the value comes after the routine has first given way. */
  get isUsedLate(): boolean {
    const first = this.graph.ops.find(suspends)?.first ?? Infinity;
    return this.neededWhileSuspended || [...this.touched].some((op) => reachOf(op) > first);
  }
}

/** Whether a release is in no branch that the result of an earlier call could choose. */
function isSureToFollow(release: Op, call: Op): boolean {
  const { finalizing, scope } = release.context;
  const isAlwaysRun = finalizing?.finalizer.first === scope.first;
  return (
    release.kind === "call" &&
    (isAlwaysRun || scope.first <= call.first) &&
    call.first < release.first &&
    isDiscarded(call.node)
  );
}

function firstFrom(positions: readonly number[], position: number): number {
  const index = lowerBound(positions, position);
  return index < positions.length ? (positions[index] ?? Infinity) : Infinity;
}

function isInsideValue(state: State, { parent }: Slot): boolean {
  return parent !== undefined && (state.holds(parent) || isInsideValue(state, parent));
}

/** Paths longer than this are not followed, which also ends the following of recursive structures. */
const MAX_DEPTH = 5;

export function start(tracker: Tracker): State {
  return tracker.origin.op ? State.UNBORN : tracker.born(State.UNBORN);
}
