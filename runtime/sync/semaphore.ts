import { checkArgument } from "../ownership/arguments.js";
import { liveSignalOf, type WaitOptions } from "./abort.js";
import { checkCallback } from "./errors.js";
import { PermitPool } from "./permit-pool.js";
import { Waiter } from "./waiter.js";

/** The options of a wait for permits. */
export interface PermitOptions extends WaitOptions {
  /** How many permits to take. The default is 1. */
  readonly weight?: number | undefined;
}

/**
 * Some of a semaphore's permits.
 * @resource release
 */
export class Permit extends Waiter {
  /**
   * How many permits it stands for.
   * @inert
   */
  readonly weight: number;
  readonly #pool: PermitPool;

  /** @internal */
  constructor(pool: PermitPool, weight: number) {
    super();
    this.#pool = pool;
    this.weight = weight;
  }

  /** @inert */
  get [Symbol.toStringTag](): string {
    return "Permit";
  }

  /** Gives the permits back. A second call throws. */
  release(): void {
    this.kill("released");
    this.#pool.give(this.weight);
  }

  /**
   * Hands the permits to a new handle. This one is dead afterwards.
   * @consumes this
   * @owned
   */
  move(): Permit {
    this.kill("moved");
    return new Permit(this.#pool, this.weight);
  }

  [Symbol.dispose](): void {
    if (this.isLive) this.release();
  }

  /** @internal */
  override describe(): string {
    return `weight: ${this.weight}`;
  }

  /** @internal */
  demand(): number {
    return this.weight;
  }

  /** @internal */
  protected leaveQueue(): void {
    this.#pool.cancel(this);
  }
}

/**
 * A fixed number of permits, handed out first come, first served.
 * @lock counting
 */
export class Semaphore {
  /** How many permits there are in all. */
  readonly capacity: number;
  readonly #pool: PermitPool;

  constructor(capacity: number) {
    checkArgument(
      Number.isSafeInteger(capacity) && capacity > 0,
      "The capacity must be an integer, 1 or more.",
    );
    this.capacity = capacity;
    this.#pool = new PermitPool(capacity);
  }

  /** How many permits nobody holds. */
  get available(): number {
    return this.#pool.available;
  }

  /**
   * Waits for permits: one, or `weight` of them.
   * @acquires this
   * @owned
   */
  acquire(options?: PermitOptions): Promise<Permit>;
  /**
   * Waits for `weight` permits.
   * @acquires this
   * @owned
   */
  acquire(weight: number, options?: WaitOptions): Promise<Permit>;
  acquire(first?: number | PermitOptions, second?: WaitOptions): Promise<Permit> {
    try {
      const signal = liveSignalOf(typeof first === "number" ? second : (first ?? second));
      const weight = typeof first === "number" ? first : (first?.weight ?? 1);
      const taken = this.tryAcquire(weight);
      if (taken) return Promise.resolve(taken);
      return new Permit(this.#pool, weight).waitIn(this.#pool, signal);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Takes `weight` permits if they are free and nobody is waiting.
   * @acquires this try
   * @owned
   */
  tryAcquire(weight = 1): Permit | undefined {
    checkArgument(
      Number.isInteger(weight) && weight >= 0 && weight <= this.capacity,
      "The weight must be an integer from 0 to the semaphore's capacity.",
    );
    return this.#pool.take(weight) ? new Permit(this.#pool, weight) : undefined;
  }

  /**
   * Runs `fn` with permits, and gives them back when its result has settled.
   * @acquires this
   * @calls fn
   */
  async withPermit<R>(fn: () => R, options?: PermitOptions): Promise<Awaited<R>> {
    checkCallback(fn);
    const permit = await this.acquire(options);
    try {
      return await fn();
    } finally {
      permit.release();
    }
  }
}
