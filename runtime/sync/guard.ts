import { suppress } from "../ownership/dispose.js";
import { TenureError } from "../ownership/error.js";
import type { Abortable } from "./abort.js";
import type { LockBackend } from "./backend.js";
import { checkCallback } from "./errors.js";
import type { Claim } from "./observer.js";
import { ALL_PERMITS } from "./permit-pool.js";
import { Waiter } from "./waiter.js";

/** The key of a member that exists only in types, and tells the guards of global locks apart. */
export declare const lockName: unique symbol;

/**
 * Which lock a guard is for, and how it takes it. Guards share one where they can, which keeps them small.
 * @internal
 */
export interface Access<T> {
  readonly lock: object;
  readonly backend: LockBackend<T>;
  readonly shared: boolean;
  readonly claim: Claim | undefined;
}

/**
 * Proof that a lock is held, and the only way to its data.
 *
 * Invariant: a live guard holds its lock, unless it is suspended, and then it refuses every use.
 * @resource unlock
 */
export class Guard<T, Name extends string = string> extends Waiter {
  declare readonly [lockName]?: Name;
  readonly #access: Access<T>;
  /** False while the lock is held. Otherwise the wait to end if the guard is disposed, or true if none. */
  #suspended: Abortable | boolean;

  /** @internal */
  constructor(access: Access<T>, suspended: boolean) {
    super();
    this.#access = access;
    this.#suspended = suspended;
  }

  /** @inert */
  get [Symbol.toStringTag](): string {
    return "Guard";
  }

  /**
   * The protected data.
   * @borrowed this
   */
  get value(): T {
    this.assertHeld();
    return this.#access.backend.value;
  }

  set value(value: T) {
    this.assertWritable();
    this.#access.backend.value = value;
  }

  /** Unlocks. A second call throws. */
  unlock(): void {
    if (this.#suspended !== false) this.assertHeld();
    this.kill("released");
    this.giveBack();
  }

  /**
   * Hands the lock, still held, to a new guard. This one is dead afterwards.
   * @consumes this
   * @owned
   */
  move(): Guard<T, Name> {
    this.assertHeld();
    this.kill("moved");
    const next = new Guard<T, Name>(this.#access, false);
    this.#access.backend.moved?.(next);
    this.#access.claim?.moved(next);
    return next;
  }

  /**
   * Unlocks, runs `fn`, and locks again in the same mode, even if `fn` throws. The guard is unusable meanwhile.
   * @unlocks this
   * @calls fn
   */
  async doUnlocked<R>(fn: () => R): Promise<Awaited<R>> {
    checkCallback(fn);
    this.suspend();
    let result: Awaited<R>;
    try {
      result = await fn();
    } catch (error) {
      try {
        if (this.isLive) await this.acquire();
      } catch (failure) {
        throw suppress(failure, error);
      }
      throw error;
    }
    if (this.isLive) await this.acquire();
    return result;
  }

  /** Unlocks, unless the guard is dead. A suspended guard gives up its wait and does not lock again. */
  [Symbol.dispose](): void {
    if (!this.isLive) return;
    this.kill("released");
    const suspended = this.#suspended;
    if (suspended === false) this.giveBack();
    else if (suspended !== true) {
      suspended.abort(new TenureError("ERR_USE_AFTER_RELEASE", "This Guard was released while it waited."));
    }
  }

  /** @internal */
  assertHeld(): void {
    this.assertLive();
    if (this.#suspended !== false) {
      throw new TenureError(
        "ERR_GUARD_SUSPENDED",
        "This Guard was used while doUnlocked() or a wait had given up its lock. Await it first.",
      );
    }
  }

  /** @internal */
  assertWritable(): void {
    this.assertHeld();
    if (this.#access.shared) throw new TenureError("ERR_READ_ONLY_GUARD", "A read guard cannot write.");
  }

  /** @internal */
  get access(): Access<T> {
    return this.#access;
  }

  /**
   * Gives up the lock but keeps the guard, until `acquire` or `grant`.
   * @internal
   */
  suspend(wait?: Abortable): void {
    this.assertHeld();
    this.#suspended = wait ?? true;
    this.giveBack();
  }

  /**
   * Takes the lock for a suspended guard. If that fails, the guard is dead.
   * @internal
   */
  acquire(signal?: AbortSignal, urgent?: boolean): Promise<this> {
    const { backend, shared, claim } = this.#access;
    let promise: Promise<this>;
    try {
      if (backend.tryAcquire(shared)) {
        this.#suspended = false;
        claim?.held(this);
        promise = Promise.resolve(this);
      } else {
        this.#suspended = this;
        promise = this.waitIn(backend, signal, urgent);
      }
    } catch (error) {
      this.fail(error);
      return Promise.reject(error);
    }
    claim?.waitsOn(promise);
    return promise;
  }

  /** @internal */
  override get shared(): boolean {
    return this.#access.shared;
  }

  /** @internal */
  demand(): number {
    return this.#access.shared ? 1 : ALL_PERMITS;
  }

  /** @internal */
  override grant(): void {
    this.#suspended = false;
    this.#access.claim?.held(this);
    super.grant();
  }

  /** @internal */
  protected leaveQueue(): void {
    this.#access.backend.cancel(this);
  }

  /** @internal */
  override describe(show: (value: unknown) => string): string {
    return this.#suspended ? "<suspended>" : show(this.#access.backend.value);
  }

  /**
   * Not a `#private` method, which would add a brand to every guard.
   * @internal
   */
  private giveBack(): void {
    const { backend, shared, claim } = this.#access;
    claim?.released();
    backend.release(shared);
  }
}
