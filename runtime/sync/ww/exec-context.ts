import { TenureError } from "../../ownership/error.js";
import { liveSignalOf, type WaitOptions } from "../abort.js";
import { checkCallback, contextError } from "../errors.js";
import type { Guard } from "../guard.js";
import { WwAcquireCtx } from "./ww-acquire-ctx.js";
import { backOffError, isBackOff } from "./ww-backend.js";
import { checkClass, type WwClass } from "./ww-class.js";
import type { WwMutex } from "./ww-mutex.js";

/** One run of the locking callback. */
interface Attempt {
  readonly context: WwAcquireCtx;
  readonly options: WaitOptions | undefined;
  /** The mutexes that the callback has asked for and got. */
  readonly locked: Set<WwMutex<unknown>>;
  /** Settles when the last call of `lock` has had its turn. */
  turn: Promise<void> | undefined;
  /** The mutex that it had to back off from. */
  contended: WwMutex<unknown> | undefined;
  open: boolean;
}

/** Locks any set of wound/wait mutexes, in any order, and retries until it has them all. */
export class ExecContext {
  readonly #class: WwClass;
  #attempt: Attempt | undefined;

  constructor(wwClass: WwClass) {
    checkClass(wwClass);
    this.#class = wwClass;
  }

  /**
   * Runs `lock` until it ends without a back-off, then runs `use` once, then unlocks everything.
   * `lock` may run many times, so it should change nothing.
   * @retries lock
   * @calls lock use
   */
  async lockAll<L, R>(
    lock: (context: ExecContext) => L,
    use: (context: ExecContext, locked: Awaited<L>) => R,
    options?: WaitOptions,
  ): Promise<Awaited<R>> {
    checkCallback(lock);
    checkCallback(use);
    liveSignalOf(options);
    if (this.#attempt)
      throw contextError("This ExecContext is already running lockAll(). Make one for each task.");
    const context = new WwAcquireCtx(this.#class);
    try {
      let slow: WwMutex<unknown> | undefined;
      for (;;) {
        const attempt: Attempt = {
          context,
          options,
          locked: new Set(),
          turn: undefined,
          contended: undefined,
          open: true,
        };
        this.#attempt = attempt;
        const outcome = await this.#try(attempt, lock);
        if (outcome) {
          if (slow && !attempt.locked.has(slow)) context.guardOf(slow)?.unlock();
          return await use(this, outcome.result);
        }
        context.unlockAll();
        slow = attempt.contended;
        if (slow) await context.lockSlow(slow, options);
      }
    } finally {
      this.#attempt = undefined;
      context.release();
    }
  }

  /**
   * Locks the mutex, from the first callback of `lockAll`. Asking twice is harmless, and calls that
   * overlap take turns. Let its back-off error pass.
   * @acquires mutex context=this
   * @backsOff
   */
  async lock(mutex: WwMutex<unknown>): Promise<void> {
    const attempt = this.#attempt;
    if (!attempt?.open) throw outsideLocking();
    const previous = attempt.turn;
    let pass: (() => void) | undefined;
    attempt.turn = new Promise((resolve) => (pass = resolve));
    try {
      if (previous) await previous;
      if (attempt.contended) throw backOffError();
      if (!attempt.open) throw outsideLocking();
      await attempt.context.lock(mutex, attempt.options);
      attempt.locked.add(mutex);
    } catch (error) {
      if (isBackOff(error)) attempt.contended ??= mutex;
      throw error;
    } finally {
      pass?.();
    }
  }

  /**
   * Calls `fn` with the guard of a mutex that this context has locked, and returns its result.
   * @lends fn
   */
  withLocked<T, R>(mutex: WwMutex<T>, fn: (guard: Guard<T>) => R): R {
    checkCallback(fn);
    const guard = this.#attempt?.context.guardOf(mutex);
    if (!guard || !this.#attempt?.locked.has(mutex)) {
      throw new TenureError(
        "ERR_LOCK_NOT_HELD",
        "This context does not hold that mutex. Lock it in the first callback of lockAll().",
      );
    }
    return fn(guard);
  }

  /** Gives nothing after a back-off, even one that the callback swallowed or wrapped. */
  async #try<L>(
    attempt: Attempt,
    lock: (context: ExecContext) => L,
  ): Promise<{ result: Awaited<L> } | undefined> {
    try {
      const result = await lock(this);
      await attempt.turn;
      return attempt.contended ? undefined : { result };
    } catch (error) {
      if (attempt.contended) return undefined;
      throw error;
    } finally {
      attempt.open = false;
    }
  }
}

function outsideLocking(): TenureError {
  return contextError("lock() works only while the first callback of lockAll() is running.");
}
