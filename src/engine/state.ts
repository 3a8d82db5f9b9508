// What is known, on one path, about the one value that is being followed.
import type { Op } from "../ir/graph.js";
import type { Slot } from "../ir/slots.js";
import type { RefKind, Verb } from "../specs/effect.js";

export type Status =
  /** The operation that makes it has not run yet. */
  | "unborn"
  /** This routine has to release it. */
  | "owned"
  /** It may be alive, and is somebody else's duty. */
  | "handed"
  | "dead";

export interface Ref {
  readonly slot: Slot;
  readonly kind: RefKind;
  /** The slot may hold something else instead. */
  readonly maybe?: boolean;
  /** What put it in a slot that outlives the routine, or made it stale. */
  readonly by?: Op;
  /** For a borrow, the properties that led to it, each with a dot after it. */
  readonly path?: string;
}

export interface Death {
  readonly op: Op;
  readonly verb: Verb;
  /** The release itself failed, so another attempt is no fault. */
  readonly hasFailed?: boolean;
}

interface Fields {
  readonly status: Status;
  readonly refs: readonly Ref[];
  /** Code that cannot be seen may have taken it over. */
  readonly doubt: boolean;
  /** An exception has been thrown on this path since the value was made. */
  readonly threw: boolean;
  /** Nothing has been put into it yet. */
  readonly isEmpty: boolean;
  /** One bit for each tracked test: whether its answer is known, and the answer. */
  readonly known: number;
  readonly answers: number;
  /** For messages only, so paths that differ in these are merged: how it died, and what made the path leave. */
  readonly death: Death | undefined;
  readonly via: Op | undefined;
  /** The call that first put it in doubt. */
  readonly doubtedBy: Op | undefined;
}

export class State implements Fields {
  readonly status: Status;
  readonly refs: readonly Ref[];
  readonly doubt: boolean;
  readonly threw: boolean;
  readonly isEmpty: boolean;
  readonly known: number;
  readonly answers: number;
  readonly death: Death | undefined;
  readonly via: Op | undefined;
  readonly doubtedBy: Op | undefined;
  #refsKey: string | undefined;

  static readonly UNBORN = new State({
    status: "unborn",
    refs: [],
    doubt: false,
    threw: false,
    isEmpty: false,
    known: 0,
    answers: 0,
    death: undefined,
    via: undefined,
    doubtedBy: undefined,
  });

  private constructor(base: Fields, changes: Partial<Fields> = base) {
    this.status = changes.status ?? base.status;
    this.refs = changes.refs ?? base.refs;
    this.doubt = this.status === "owned" && (changes.doubt ?? base.doubt);
    this.threw = this.status === "owned" && (changes.threw ?? base.threw);
    this.isEmpty = this.status === "owned" && (changes.isEmpty ?? base.isEmpty);
    this.known = changes.known ?? base.known;
    this.answers = (changes.answers ?? base.answers) & this.known;
    this.death = changes.death ?? base.death;
    this.via = changes.via ?? base.via;
    this.doubtedBy = changes.doubtedBy ?? base.doubtedBy;
    if (this.refs === base.refs && base instanceof State) this.#refsKey = base.#refsKey;
  }

  with(changes: Partial<Fields>): State {
    return new State(this, changes);
  }

  /** Equal for states that differ only in the answers to tests. */
  get key(): string {
    return `${this.status}${Number(this.doubt)}${Number(this.threw)}${Number(this.isEmpty || this.death?.hasFailed === true)}${this.#keyOfRefs()}`;
  }

  /** Whether the two have the same `key`. */
  isLike(other: State): boolean {
    if (this.status !== other.status || this.doubt !== other.doubt || this.threw !== other.threw)
      return false;
    if (this.isEmpty !== other.isEmpty || !this.death?.hasFailed !== !other.death?.hasFailed) return false;
    return (
      this.refs === other.refs ||
      (this.refs.length === other.refs.length && this.#keyOfRefs() === other.#keyOfRefs())
    );
  }

  #keyOfRefs(): string {
    return (this.#refsKey ??= this.refs.map(refKey).sort().join());
  }

  handed(): State {
    return this.status === "owned" ? this.with({ status: "handed" }) : this;
  }

  doubted(): State {
    return this.status === "owned" && !this.doubt ? this.with({ doubt: true }) : this;
  }

  without(drop: (ref: Ref) => boolean): State {
    return this.refs.some(drop) ? this.with({ refs: this.refs.filter((ref) => !drop(ref)) }) : this;
  }

  /** The state on a path that leaves by `op`. The first exception stays the cause, unless one stops a `finally`. */
  leaving(op: Op, isThrow: boolean): State {
    const cutsCleanUpShort = isThrow && op.context.finalizing !== undefined;
    return this.status !== "owned" || (this.threw && !cutsCleanUpShort)
      ? this
      : this.with({ via: op, threw: isThrow });
  }

  holds(slot: Slot): boolean {
    return this.refs.some((ref) => ref.slot === slot && ref.kind === "value" && !ref.maybe);
  }
}

/** It has every field of a ref, since V8 is quicker with objects of one shape. */
export function valueIn(slot: Slot): Ref {
  return { slot, kind: "value", maybe: undefined, by: undefined, path: undefined };
}

function refKey({ slot, kind, maybe, by }: Ref): string {
  return `${slot.id}${kind}${maybe ? "?" : ""}${by && slot.variable.kind !== "elsewhere" ? by.first : ""}`;
}

/** Whether the value is in good hands for as long as a slot with this ref is. */
export function isKeeping({ kind }: Ref): boolean {
  return kind === "value" || kind === "releaser" || kind === "closure";
}

export function isUnusable({ status }: State, { kind, maybe }: Pick<Ref, "kind" | "maybe">): boolean {
  return kind === "stale" || (status === "dead" && !maybe && (kind === "value" || kind === "borrow"));
}

/** Past these, states are merged, which loses precision and never adds a report of use after release. */
const MAX_SHAPES = 48;
const MAX_ANSWER_SETS = 48;

/** The states that reach one point. */
export class StateSet {
  /** Groups of states that are alike. There are seldom more than a few. */
  readonly #groups: State[][] = [];
  #widened = false;

  /** Adds a state. Gives what now stands for it, or `undefined` if the set already covered it. */
  add(given: State): State | undefined {
    const state = this.#widened || this.#groups.length >= MAX_SHAPES ? this.#widen(given) : given;
    const group = this.#groupOf(state);
    if (group) return isCovered(group, state) ? undefined : mergeInto(group, state);
    this.#groups.push([state]);
    return state;
  }

  has(state: State): boolean {
    const group = this.#groupOf(state);
    return group !== undefined && isCovered(group, state);
  }

  #groupOf(state: State): State[] | undefined {
    return this.#groups.find((group) => group[0]?.isLike(state));
  }

  addAll(states: readonly State[]): this {
    for (const state of states) this.add(state);
    return this;
  }

  toArray(): State[] {
    const states: State[] = [];
    for (const group of this.#groups) for (const state of group) states.push(state);
    return states;
  }

  /**
   * When aliases multiply the states, keeps only the refs that all the states of one status share. An owned value
   * may still be released through one of the others, so it is in doubt.
   */
  #widen(state: State): State {
    const peers = this.#groups.flatMap(([first]) => (first?.status === state.status ? first : []));
    if (peers.length === 0 || this.#groupOf(state)) return state;
    this.#widened = true;
    const shared = (ref: Ref): boolean =>
      peers.every((peer) => peer.refs.some((other) => other.slot === ref.slot));
    const narrowed = state.without((ref) => ref.by === undefined && !shared(ref));
    return narrowed === state ? state : narrowed.doubted();
  }
}

/** Adds a state to those that are like it, joined with any from which it differs in one answer. Gives the result. */
function mergeInto(group: State[], state: State): State {
  let merged = state;
  for (let twin; (twin = group.find((other) => differsInOne(other, merged)));) {
    merged = merged.with({ known: merged.known & ~(merged.answers ^ twin.answers) });
    dropCovered(group, merged);
  }
  if (group.length >= MAX_ANSWER_SETS) {
    const common = group.reduce(
      (bits, other) => bits & other.known & ~(other.answers ^ merged.answers),
      merged.known,
    );
    merged = merged.with({ known: common });
  }
  dropCovered(group, merged);
  group.push(merged);
  return merged;
}

function dropCovered(group: State[], general: State): void {
  let kept = 0;
  for (const state of group) if (!covers(general, state)) group[kept++] = state;
  group.length = kept;
}

function covers(general: State, special: State): boolean {
  return (general.known & ~special.known) === 0 && (special.answers & general.known) === general.answers;
}

function isCovered(group: readonly State[], state: State): boolean {
  for (const other of group) if (covers(other, state)) return true;
  return false;
}

function differsInOne(a: State, b: State): boolean {
  const difference = a.answers ^ b.answers;
  return a.known === b.known && difference !== 0 && (difference & (difference - 1)) === 0;
}

export function distinct(states: State[]): State[] {
  return states.length < 2 ? states : new StateSet().addAll(states).toArray();
}
