import type { Guard } from "../../sync/guard.js";
import type { Claim } from "../../sync/observer.js";
import { captureStack } from "../stack.js";
import type { Ledger } from "./ledger.js";
import { classOf, oneShotOf } from "./lock-class.js";
import type { OneShot } from "./one-shot.js";
import type { OrderGraph, Use } from "./order-graph.js";
import type { Task } from "./task.js";

/**
 * One wait for a lock, whether or not the lock was free.
 * @internal
 */
export interface Request {
  readonly claim: LockClaim;
  /** When it ended, as a `tick`. Locks taken after that were never held during it. */
  endedAt: number;
}

/**
 * Follows one guard: which task holds it, and how sure that is.
 * @internal
 */
export class LockClaim implements Claim, Use {
  readonly lock: object;
  readonly className: string;
  readonly shared: boolean;
  readonly subclass: number;
  readonly context: object | undefined;
  readonly keys: readonly unknown[] | undefined;
  readonly oneShot: OneShot | undefined;
  readonly graph: OrderGraph;
  readonly stack: (() => string) | undefined;
  holder: Task | undefined;
  /** The promise whose result the guard is, if there is one. */
  carrier: Task | undefined;
  /** When the lock was taken, as a `tick`, while it is held. */
  since: number | undefined;
  /**
   * Set while the holder is only presumed: the guard was moved, or its function ended without returning
   * it. It may be in a field, or with a detached task. These requests count only if the presumed holder unlocks.
   */
  doubted: Set<Request> | undefined;
  readonly #ledger: Ledger;
  #guard: Guard<unknown> | undefined;
  /** The guard is taking its lock back, and the promise that says so does not hand it to anyone. */
  #resuming = false;

  constructor(
    ledger: Ledger,
    graph: OrderGraph,
    lock: object,
    shared: boolean,
    subclass: number,
    context?: object,
    keys?: readonly unknown[],
  ) {
    this.#ledger = ledger;
    this.graph = graph;
    this.lock = lock;
    this.className = classOf(lock);
    this.oneShot = oneShotOf(lock);
    this.shared = shared;
    this.subclass = subclass;
    this.context = context;
    this.keys = keys;
    // A stack costs more than all the rest, so a busy class records it only where it may be about to show a new order.
    const isWanted = graph.spendStack(this) || ledger.nearby().some((hold) => !graph.knows(hold, this));
    this.stack = isWanted ? captureStack(LockClaim) : undefined;
  }

  waitsOn(promise: Promise<unknown>): void {
    this.#ledger.request(this.#request(), promise);
  }

  blocks(): void {
    this.#resuming = false;
    this.#ledger.block(this.#request());
  }

  held(guard: Guard<unknown>): void {
    if (!this.#guard) {
      this.#watch(guard);
      this.#ledger.give(this, this.#ledger.tasks.current());
    }
    this.#ledger.take(this);
  }

  moved(guard: Guard<unknown>): void {
    this.#watch(guard);
    this.#ledger.doubt(this);
  }

  released(): void {
    this.#resuming = this.#guard?.isLive === true;
    this.#ledger.drop(this);
    if (!this.#resuming) this.#ledger.give(this, undefined);
  }

  #request(): Request {
    if (!this.shared) this.graph.addWriter(this.className);
    if (this.keys && this.keys.length > 1) this.graph.addKeyOrder("ascending", this, this);
    return { claim: this, endedAt: Infinity };
  }

  /** A promise looks for `then` on its result just before it settles, which shows where the guard goes. */
  sawThen(guard: Guard<unknown>): void {
    if (this.#resuming) this.#resuming = this.since === undefined;
    else if (this.since !== undefined && this.#guard === guard) this.#ledger.carry(this);
  }

  #watch(guard: Guard<unknown>): void {
    this.#guard = guard;
    Reflect.defineProperty(guard, "then", WATCHED_THEN);
  }
}

const WATCHED_THEN: PropertyDescriptor = {
  configurable: true,
  enumerable: false,
  // A guard assigns `undefined` to it at the start of every wait.
  set(): void {},
  get(this: Guard<unknown>): undefined {
    (this.access.claim as LockClaim).sawThen(this);
  },
};
