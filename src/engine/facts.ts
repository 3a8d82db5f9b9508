// Correlates tests: a path remembers how each was answered, until its place is written.
import { cached, lowerBound } from "../base/collections.js";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import { constantInitializer } from "../frontend/syntax/nodes.js";
import { type Constant, evaluate, implication, type Test } from "../ir/conditions.js";
import type { Op } from "../ir/graph.js";
import type { Slot, Variable } from "../ir/slots.js";
import type { Knowledge } from "./knowledge.js";
import { answerForResult } from "./results.js";
import type { State } from "./state.js";

/** One bit each in a state. */
const MAX_TESTS = 30;
/** How far before a value is made its flags are followed, in sites of one test. */
const LOOKBACK = 16;

type Answers = Pick<State, "known" | "answers">;

/** What writing a place does to the tests. */
interface Write {
  /** Those whose answers no longer hold. */
  readonly bits: number;
  /** Those to which the new value may give an answer. */
  readonly tests: readonly Test[];
}

export class Facts {
  readonly tests: readonly Test[];
  readonly #stops: readonly { readonly sites: readonly number[]; readonly floor: number }[];
  /** The variables that the tests ask about. */
  readonly #asked: ReadonlySet<Variable | undefined>;
  readonly #implied: (Answers | undefined)[] = [];
  readonly #writes = new Map<Slot, Write>();
  /** The last answer of `nextStop`, which holds for every position up to it. */
  #quietFrom = Infinity;
  #quietUntil = Infinity;

  constructor(
    private readonly project: Knowledge,
    private readonly graph: RoutineGraph,
    tests: readonly Test[],
    /** Sites before this position are followed only a short way back. */
    private readonly start = 0,
  ) {
    this.tests = tests.slice(0, MAX_TESTS);
    this.#asked = new Set(this.tests.flatMap(({ place, other }) => [place.variable, other?.variable]));
    this.#stops = this.tests.map((test) => {
      const sites = stopsOf(graph, test);
      return { sites, floor: lowerBound(sites, start) - LOOKBACK };
    });
  }

  /** The first position, from this one on, that asks or changes a tracked test. */
  nextStop(position: number): number {
    if (position >= this.#quietFrom && position <= this.#quietUntil) return this.#quietUntil;
    let stop = Infinity;
    for (const { sites, floor } of this.#stops) {
      const at = Math.max(floor, lowerBound(sites, position));
      if (at < sites.length) stop = Math.min(stop, sites[at] ?? stop);
    }
    this.#quietFrom = position;
    return (this.#quietUntil = stop);
  }

  /** The state on the path on which a test has this answer, unless it cannot have. */
  assume(state: State, test: Test | undefined, answer: boolean): State | undefined {
    const index = test ? this.tests.indexOf(test) : -1;
    if (!test || index < 0) return state;
    const bit = 1 << index;
    if (state.known & bit) return Boolean(state.answers & bit) === answer ? state : undefined;
    const implied = (this.#implied[index * 2 + Number(answer)] ??= this.#impliedBy(test, answer));
    if (state.known & implied.known & (state.answers ^ implied.answers)) return undefined;
    const known = state.known | implied.known;
    const answers = state.answers | implied.answers;
    return this.#leavesNoValue(test, known & ~answers) ? undefined : state.with({ known, answers });
  }

  /** The answers that follow from one, itself included, as bits. */
  #impliedBy(test: Test, answer: boolean): Answers {
    let [known, answers] = [0, 0];
    this.tests.forEach((other, at) => {
      const implied =
        other === test ? answer : other.place === test.place ? implication(test, answer, other) : undefined;
      known |= Number(implied !== undefined) << at;
      answers |= Number(implied === true) << at;
    });
    return { known, answers };
  }

  /** Whether every literal that a place's type allows has been denied. */
  #leavesNoValue({ kind, place }: Test, denied: number): boolean {
    const { node } = place.variable;
    if (kind !== "equals" || !node || place.depth > 0) return false;
    const values = this.tests.flatMap((test, at) =>
      test.kind === "equals" && test.place === place && denied & (1 << at) ? [test.value] : [],
    );
    if (values.length < 2) return false;
    const allowed = this.project.types.literalsOf(node);
    return allowed?.every((value) => values.includes(value)) ?? false;
  }

  /** The states after a place is written. A copy of a flag splits the path, to keep the two in step. */
  write(state: State, place: Slot, constant?: Constant, from?: Slot): State[] {
    const write = this.#asked.has(place.variable) && this.#writeOf(place);
    if (!write) return [state];
    let states = [state.known & write.bits ? state.with({ known: state.known & ~write.bits }) : state];
    for (const test of write.tests) states = this.#answer(states, test, constant, from);
    return states;
  }

  #writeOf(place: Slot): Write {
    return cached(this.#writes, place, () => {
      const isUndone = (test: Test): boolean =>
        test.place.isWithin(place) || test.other?.isWithin(place) === true;
      const isVolatile = place.depth === 0 && this.graph.isVolatile(place.variable);
      return {
        bits: this.tests.reduce((bits, test, at) => (isUndone(test) ? bits | (1 << at) : bits), 0),
        tests: isVolatile ? [] : this.tests.filter((test) => test.place === place),
      };
    });
  }

  /** The states in which a test has the answer that its place has just been given. */
  #answer(states: State[], test: Test, constant: Constant | undefined, from: Slot | undefined): State[] {
    const answer = constant
      ? evaluate(test, constant.value)
      : answerForResult(this.project, test, from, this.start);
    const original = answer === undefined && from?.place !== test.place ? from?.place : undefined;
    const source =
      original && this.tests.find((other) => other.place === original && asksTheSame(other, test));
    if (answer === undefined && !source) return states;
    const next: State[] = [];
    for (const before of states) {
      for (const each of answer === undefined ? [true, false] : [answer]) {
        const linked = this.assume(before, source, each);
        const after = linked && this.assume(linked, test, each);
        if (after) next.push(after);
      }
    }
    return next;
  }
}

const stops = new WeakMap<Test, number[]>();

function stopsOf(graph: RoutineGraph, test: Test): number[] {
  return cached(stops, test, () => {
    const places = test.other ? [test.place, test.other] : [test.place];
    const writes = places.flatMap((place) => [
      ...place.variable.definitions,
      ...place.variable.stores.filter(
        (op) => op.kind === "store" && place.isWithin(op.object.place.child(op.key)),
      ),
    ]);
    const positions = new Set([...test.sites, ...writes.map((op) => op.first)]);
    return [...positions].filter((position) => position < graph.ops.length).sort((a, b) => a - b);
  });
}

const correlated = new WeakMap<RoutineGraph, { tests: Test[]; sites: number[]; at: Test[] }>();

/** The tests worth tracking for a value that was touched at these operations, the nearest first. */
export function testsNear(graph: RoutineGraph, touched: readonly Op[]): Test[] {
  const { tests, sites, at } = cached(correlated, graph, () => {
    const repeated = (test: Test, all: readonly Test[]): boolean =>
      test.sites.length > 1 ||
      isAskedInEachRound(graph, test) ||
      (all.length <= MAX_TESTS && all.some((other) => other !== test && other.place === test.place));
    const chosen = [
      ...new Set([...graph.tests.values()].flatMap((all) => all.filter((test) => repeated(test, all)))),
    ];
    const pairs = chosen
      .flatMap((test) => test.sites.map((site) => ({ site, test })))
      .sort((a, b) => a.site - b.site);
    return { tests: chosen, sites: pairs.map(({ site }) => site), at: pairs.map(({ test }) => test) };
  });
  if (tests.length <= MAX_TESTS) return tests;
  const near = new Set<Test>();
  const anchors = touched.slice(0, MAX_TESTS).map((op) => lowerBound(sites, op.first));
  for (let distance = 1; distance <= MAX_TESTS && near.size < MAX_TESTS; distance++) {
    for (const anchor of anchors) {
      for (const test of [at[anchor - distance], at[anchor + distance - 1]]) if (test) near.add(test);
    }
  }
  return [...near].slice(0, MAX_TESTS);
}

/** Whether a loop asks a test again, and not about a constant that each round makes anew. */
function isAskedInEachRound(graph: RoutineGraph, { sites, place }: Test): boolean {
  const { kind, node, definitions } = place.variable;
  const [made] = kind === "temporary" || constantInitializer(node) ? definitions : [];
  return sites.some((site) => {
    const loop = graph.ops[site]?.context.loop;
    return loop !== undefined && (made?.first ?? -1) < loop.first;
  });
}

function asksTheSame(a: Test, b: Test): boolean {
  return a.kind === b.kind && a.value === b.value && a.operator === b.operator && !a.other && !b.other;
}
