// Carries sets of states through a graph. It stops only at the operations that concern them and steps over the
// rest, so following a value costs what the value is used, and not what the routine is long.
import { cached, search } from "../collections.js";
import type { Block, Catch, Finally, Item, Op, Target } from "../lower/graph.js";
import type { Exits, Ways } from "./exits.js";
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
  /** The state, or its variants, each with the ways out that count for it. */
  waysFor(state: State): readonly (readonly [State, Exits])[];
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
      default: {
        const next: State[] = [];
        const send: Send = (state, target, when) => {
          if (!target) next.push(state);
          else if (!when || (!jumps.get(target)?.has(state) && when())) jumpTo(jumps, target).add(state);
        };
        for (const state of states) this.semantics.step(item, state, send, this.#unwinding);
        return distinct(next);
      }
    }
  }

  #block(block: Block, entering: State[], jumps: Jumps): State[] {
    const { items, labelled } = block;
    let states = entering;
    for (let index = 0; index < items.length && (labelled || states.length > 0);) {
      const item = items[index++];
      if (!item) break;
      if (item.kind === "label") {
        states = jumps.get(item)?.addAll(states).toArray() ?? states;
        jumps.delete(item);
        continue;
      }
      states = states.filter((state) => !this.semantics.isFinished(state, item.first));
      if (states.length === 0) continue;
      const stop = states.reduce(
        (least, state) => Math.min(least, this.semantics.nextStop(state, item.first)),
        Infinity,
      );
      if (stop <= item.last) {
        states = this.#walk(item, states, jumps);
      } else if (labelled) {
        states = this.#stepOver(states, (exits) => exits.of(item), jumps);
      } else {
        const from = index - 1;
        const to = (index = search(items.length, (at) => (items[at]?.last ?? stop) >= stop));
        states = this.#stepOver(states, (exits) => exits.ofRun(block, from, to), jumps);
      }
    }
    return states;
  }

  #stepOver(states: State[], waysBy: (exits: Exits) => Ways, jumps: Jumps): State[] {
    const next: State[] = [];
    for (const state of states) {
      this.semantics.spend();
      // A later variant only adds the ways that an earlier one lacks.
      let earlier: Ways | undefined;
      for (const [variant, exits] of this.semantics.waysFor(state)) {
        const hasThrown = jumps.get("throw")?.has(variant.with({ threw: true }));
        const ways = waysBy(hasThrown ? exits.caught : exits);
        if (ways.ends && !earlier?.ends) next.push(variant);
        for (const [target, op] of ways.jumps) {
          if (earlier?.jumps.has(target)) continue;
          jumpTo(jumps, target).add(op.kind === "test" ? variant : variant.leaving(op, target === "throw"));
        }
        earlier = ways;
      }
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

  #catch({ body, handler }: Catch, states: State[], jumps: Jumps): State[] {
    const outer = jumps.get("throw");
    jumps.delete("throw");
    const ended = this.#walk(body, states, jumps);
    const thrown = jumps.get("throw")?.toArray() ?? [];
    if (outer) jumps.set("throw", outer);
    else jumps.delete("throw");
    return distinct([...ended, ...this.#walk(handler, thrown, jumps)]);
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

function jumpTo(jumps: Jumps, target: Target): StateSet {
  return cached(jumps, target, () => new StateSet());
}
