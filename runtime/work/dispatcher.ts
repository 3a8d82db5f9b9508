import { List, type Member } from "./list.js";
import type { WorkPriority } from "./options.js";
import { realClock, Turns } from "./turns.js";

/**
 * A queue, as the dispatcher sees it.
 * @internal
 */
export interface Source extends Member<Source> {
  readonly priority: WorkPriority;
  /** Starts one job, or returns false if none can start. It never throws. */
  startNext(): boolean;
}

/** How long jobs may go on starting before the event loop gets a turn. */
const SLICE_MS = 4;

/**
 * Starts the jobs of all queues, by priority and in rotation. Jobs start from microtasks, which is quick but
 * would shut out I/O, so all queues share one time slice for each turn of the event loop.
 */
class Dispatcher {
  readonly #ready = { high: new List<Source>(), normal: new List<Source>(), low: new List<Source>() };
  readonly #turns = new Turns(() => this.#turn());
  #clock = realClock();
  /** When this turn's slice ends. It is set exactly while a call of `#turn` is on its way. */
  #deadline: number | undefined;
  #isDrainDue = false;
  /** Whether some job cannot start before the next turn. */
  #needsTurn = false;

  /** Says that `source` may have a job to start. The job never starts inside this call. */
  wake(source: Source): void {
    if (this.#needsTurn) this.#turns.insist();
    if (source.list !== undefined) return;
    this.#ready[source.priority].insert(source);
    if (this.#isDrainDue) return;
    this.#isDrainDue = true;
    void Promise.resolve().then(this.#drain);
  }

  readonly #drain = (): void => {
    const { high, normal, low } = this.#ready;
    const clock = realClock(this.#clock);
    if (clock !== this.#clock) {
      this.#clock = clock;
      this.#deadline &&= -Infinity;
    }
    const deadline = this.#deadline ?? this.#openSlice();
    this.#isDrainDue = true;
    while (high.first !== undefined || normal.first !== undefined) {
      if (clock.now() >= deadline) return this.#awaitTurn();
      if (!startOne(high)) startOne(normal);
    }
    this.#isDrainDue = false;
    if (low.first !== undefined) this.#awaitTurn();
  };

  #awaitTurn(): void {
    this.#needsTurn = true;
    this.#turns.insist();
  }

  #turn(): void {
    const { high, normal, low } = this.#ready;
    this.#deadline = undefined;
    this.#isDrainDue = this.#needsTurn = false;
    if (!high.first && !normal.first && !low.first) return;
    // Every turn starts a job of each priority, however soon its slice ends, so none starves.
    this.#openSlice();
    startOne(high);
    this.#drain();
    startOne(normal);
    startOne(low);
  }

  #openSlice(): number {
    this.#turns.request();
    return (this.#deadline = this.#clock.now() + SLICE_MS);
  }
}

function startOne(ready: List<Source>): boolean {
  for (let source = ready.first; source !== undefined; source = ready.first) {
    if (source.startNext()) {
      if (source !== ready.last) ready.insert(source);
      return true;
    }
    ready.remove(source);
  }
  return false;
}

/** @internal */
export const dispatcher: { wake(source: Source): void } = /* @__PURE__ */ new Dispatcher();
