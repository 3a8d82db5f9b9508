// Carries sets of states through a graph. It stops only at the operations that concern them and steps over the
// rest, so following a value costs what the value is used, and not what the routine is long.
import { cached, search } from "../base/collections.js";
import type { Exits, Ways } from "../ir/exits.js";
import type { Block, Catch, Finally, Item, Op, Target } from "../ir/graph.js";
import { distinct, type State, StateSet } from "./state.js";

/**
 * Sends a state on: to a target, or to the next operation. `when` says whether the jump can happen at all. That may be
 * costly to find out, so it is asked only if the target does not have the state yet.
 */
export type Send = (state: State, target?: Target, when?: () => boolean) => void;

export interface Semantics {
  /** The first position, from this one on, whose operation concerns the state. */
  nextStop(state: State, position: number): number;
  /** Whether there is nothing more to learn from a state. */
  isFinished(state: State, position: number): boolean;
  /** The ways out that count for a state. */
  exitsFor(state: State): Exits;
  /** Further ways out, which it takes as somebody else's duty. */
  exitsOnceHanded(state: State): Exits | undefined;
  step(op: Op, state: State, send: Send, unwinding: boolean): void;
  /** Counts work against the budget. */
  spend(): void;
}

export type Jumps = Map<Target, StateSet>;

export interface Outcome {
  readonly ended: State[];
  readonly jumps: Jumps;
}

export class Walker {
  /** The states that each loop has seen. A finalizer has its own, as each of its runs goes on differently. */
  #loops = new Map<Block, StateSet>();
  /** Without this, finalizers nested in finalizers would take exponential time. */
  readonly #finalized = new Map<Block, Map<string, Outcome>>();
  #unwinding = false;

  constructor(private readonly semantics: Semantics) {}

  run(item: Item, states: State[]): Outcome {
    const jumps: Jumps = new Map();
    return { ended: this.#walk(item, states, jumps), jumps };
  }

  #walk(item: Item, states: State[], jumps: Jumps): State[] {
    this.semantics.spend();
    switch (item.kind) {
      case "label":
        return states;
      case "block":
        return item.repeats ? this.#loop(item, states, jumps) : this.#block(item, states, jumps);
      case "catch":
        return this.#catch(item, states, jumps);
      case "finally":
        return this.#finally(item, states, jumps);
      default:
        return this.#step(item, states, jumps);
    }
  }

  #step(op: Op, states: State[], jumps: Jumps): State[] {
    const next: State[] = [];
    const send: Send = (state, target, when) => {
      if (!target) next.push(state);
      else if (!when || (!jumps.get(target)?.has(state) && when())) jumpTo(jumps, target).add(state);
    };
    for (const state of states) this.semantics.step(op, state, send, this.#unwinding);
    return distinct(next);
  }

  #block(block: Block, entering: State[], jumps: Jumps): State[] {
    const { items, labelled } = block;
    let states = entering;
    for (let index = 0; index < items.length && (labelled || states.length > 0);) {
      const from = index++;
      const item = items[from];
      if (!item) break;
      if (item.kind === "label") {
        states = jumps.get(item)?.addAll(states).toArray() ?? states;
        jumps.delete(item);
        continue;
      }
      states = this.#unfinished(states, item.first);
      if (states.length === 0) continue;
      const stop = this.#nextStop(states, item.first);
      if (stop <= item.last) {
        states = this.#walk(item, states, jumps);
      } else {
        if (!labelled) index = firstReaching(items, stop);
        states = this.#stepOver(states, block, from, index, jumps);
      }
    }
    return states;
  }

  #unfinished(states: State[], position: number): State[] {
    const isOpen = (state: State): boolean => !this.semantics.isFinished(state, position);
    return states.every(isOpen) ? states : states.filter(isOpen);
  }

  #nextStop(states: readonly State[], position: number): number {
    let stop = Infinity;
    for (const state of states) stop = Math.min(stop, this.semantics.nextStop(state, position));
    return stop;
  }

  #stepOver(states: State[], block: Block, from: number, to: number, jumps: Jumps): State[] {
    const next: State[] = [];
    for (const state of states) {
      this.semantics.spend();
      const exits = this.semantics.exitsFor(state);
      const ways = waysOut(state, exits, block, from, to, jumps);
      if (ways.ends) next.push(state);
      leaveBy(ways, state, jumps);
      const others = this.semantics.exitsOnceHanded(state);
      if (!others) continue;
      const handed = state.handed();
      const more = waysOut(handed, others, block, from, to, jumps);
      if (more.ends && !ways.ends) next.push(handed);
      leaveBy(more, handed, jumps, ways);
    }
    return next;
  }

  #loop(block: Block, entering: State[], jumps: Jumps): State[] {
    const seen = cached(this.#loops, block, () => new StateSet());
    for (let states = entering; states.length > 0;) {
      const unseen = states.flatMap((state) => seen.add(state) ?? []);
      states = unseen.length > 0 ? this.#block(block, unseen, jumps) : [];
    }
    return [];
  }

  #catch(item: Catch, states: State[], jumps: Jumps): State[] {
    const { body, handler } = item;
    const outer = jumps.get("throw");
    jumps.delete("throw");
    const ended = this.#walk(body, states, jumps);
    const thrown = jumps.get("throw")?.toArray() ?? [];
    if (!thrown.some(isOwned)) thrown.push(...this.#suspected(item, states, ended));
    if (outer) jumps.set("throw", outer);
    else jumps.delete("throw");
    return distinct([...ended, ...this.#walk(handler, thrown, jumps)]);
  }

  /** A handler shows that something in its body throws. That counts for a value that the body leaves as it was. */
  #suspected(item: Catch, entering: State[], ended: State[]): State[] {
    const isLeftBe = (state: State): boolean => ended.some((after) => after.isLike(state));
    return entering.filter(isOwned).flatMap((state) => {
      const suspect = isLeftBe(state) && this.semantics.exitsFor(state).suspectIn(item);
      return suspect ? state.leaving(suspect, true) : [];
    });
  }

  #finally({ body, finalizer }: Finally, states: State[], jumps: Jumps): State[] {
    const inner = this.run(body, states);
    const next: State[] = [];
    const finalize = (state: State, target?: Target): void => {
      const outcome = this.#finalize(finalizer, state, target === "throw" || this.#unwinding);
      for (const [other, set] of outcome.jumps) {
        // A finalizer that leaves by itself drops the result that was on its way.
        const drops = target === "return" && other !== "return";
        jumpTo(jumps, other).addAll(
          set.toArray().map((after) => after.without(({ slot }) => drops && slot.variable.kind === "result")),
        );
      }
      const ended = outcome.ended.map((after) => after.with({ via: state.via }));
      if (target) jumpTo(jumps, target).addAll(ended);
      else next.push(...ended);
    };
    for (const state of inner.ended) finalize(state);
    for (const [target, set] of inner.jumps) for (const state of set.toArray()) finalize(state, target);
    return distinct(next);
  }

  #finalize(finalizer: Block, state: State, unwinding: boolean): Outcome {
    const outcomes = cached(this.#finalized, finalizer, () => new Map<string, Outcome>());
    return cached(outcomes, `${state.key}|${state.known}|${state.answers}|${unwinding}`, () => {
      const outer = { loops: this.#loops, unwinding: this.#unwinding };
      this.#loops = new Map();
      this.#unwinding = unwinding;
      const outcome = this.run(finalizer, [state]);
      this.#loops = outer.loops;
      this.#unwinding = outer.unwinding;
      return outcome;
    });
  }
}

function isOwned({ status }: State): boolean {
  return status === "owned";
}

function firstReaching(items: readonly Item[], position: number): number {
  return search(items.length, (at) => (items[at]?.last ?? position) >= position);
}

function waysOut(state: State, exits: Exits, block: Block, from: number, to: number, jumps: Jumps): Ways {
  const hasThrown = jumps.get("throw")?.has(state.threw ? state : state.with({ threw: true }));
  return (hasThrown ? exits.caught : exits).ofRun(block, from, to);
}

/** Sends a state to each target, but for those that it has `taken` already. */
function leaveBy(ways: Ways, state: State, jumps: Jumps, taken?: Ways): void {
  if (ways.jumps.size === 0) return;
  ways.jumps.forEach((op, target) => {
    if (!taken?.jumps.has(target))
      jumpTo(jumps, target).add(op.kind === "test" ? state : state.leaving(op, target === "throw"));
  });
}

function jumpTo(jumps: Jumps, target: Target): StateSet {
  let states = jumps.get(target);
  if (!states) jumps.set(target, (states = new StateSet()));
  return states;
}
