// The event loop and the clock, as the dispatcher needs them: real, even where a test has installed fakes.
// One turn that a fake swallowed would stall every queue for good.

type Schedule = (callback: () => void) => unknown;

interface Clock {
  now(): number;
  readonly [Symbol.toStringTag]?: string;
}

/**
 * Calls back once after pending I/O, for each `request`.
 * @internal
 */
export class Turns {
  readonly #onTurn: () => void;
  /** Taken at load time, so that fakes installed later see nothing of it. It is taken again if it fails. */
  #schedule = quickestSchedule();
  /** The call that is on its way. Any other that arrives is late, and ignored. */
  #awaited: (() => void) | undefined;
  /** What the running watch relies on, if there is one. */
  #watcher: unknown;

  constructor(onTurn: () => void) {
    this.#onTurn = onTurn;
  }

  request(): void {
    const turn = (): void => {
      if (this.#awaited !== turn) return;
      this.#awaited = undefined;
      this.#onTurn();
    };
    this.#schedule((this.#awaited = turn));
  }

  /** Work is waiting for the requested turn. If the event loop goes round twice without it, it is made here. */
  insist(): void {
    // No library fakes messages. Without them, the best hope is that the timers have been put back.
    const hasMessages = typeof MessageChannel === "function";
    const watcher = hasMessages || globalThis.setTimeout;
    const turn = this.#awaited;
    if (turn === undefined || this.#watcher === watcher) return;
    this.#watcher = watcher;
    const hop = hasMessages ? byMessage : quickestSchedule();
    const look = (hopsLeft: number): void => {
      if (this.#watcher !== watcher) return;
      if (this.#awaited === turn && hopsLeft > 0) return void hop(() => look(hopsLeft - 1));
      this.#watcher = undefined;
      // A later turn is watched in its place, as its own `insist` may have been passed over.
      if (this.#awaited !== turn) return this.insist();
      this.#schedule = quickestSchedule();
      turn();
    };
    look(2);
  }
}

/** Browsers delay nested timers, but not messages. */
function quickestSchedule(): Schedule {
  const { setImmediate, MessageChannel, setTimeout } = globalThis;
  if (typeof setImmediate === "function") return (callback) => setImmediate(callback);
  if (typeof MessageChannel === "function") return byMessage;
  // A worklet or a fresh `vm` context has no timers either, and so no way to give up its turn.
  return (callback) => (setTimeout ? setTimeout(callback) : Promise.resolve().then(callback));
}

/** A channel of its own each time, as Node delivers up to a thousand messages of one port without a pause. */
function byMessage(callback: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = (): void => {
    port1.close();
    callback();
  };
  port2.postMessage(undefined);
}

/**
 * The clock to go on with: `known` if it is the platform's own, and otherwise whichever is installed now.
 * @internal
 */
export function realClock(known?: Clock): Clock {
  return known?.[Symbol.toStringTag] === "Performance" ? known : (globalThis.performance ?? Date);
}
