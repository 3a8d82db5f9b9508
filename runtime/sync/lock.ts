import { checkArgument } from "../ownership/arguments.js";
import { liveSignalOf, type WaitOptions } from "./abort.js";
import type { LockBackend } from "./backend.js";
import { checkCallback } from "./errors.js";
import { type Access, Guard } from "./guard.js";
import { hooks } from "../ownership/hooks.js";

/** The options of every lock. */
export interface LockOptions {
  /** Names the lock's class. Without it, the class is the place where the lock is made. */
  readonly name?: string | undefined;
}

/**
 * Data that only a live guard can reach, over a back end that decides who holds the lock.
 * @lock
 */
export class Lock<T, Name extends string = string> {
  declare readonly name: string | undefined;
  readonly #exclusive: Access<T>;

  constructor(backend: LockBackend<T>, options?: LockOptions) {
    checkArgument(
      (["tryAcquire", "enqueue", "cancel", "release"] as const).every(
        (key) => typeof backend?.[key] === "function",
      ),
      "A back end needs tryAcquire, enqueue, cancel and release.",
    );
    this.name = nameOf(options);
    this.#exclusive = { lock: this, backend, shared: false, claim: undefined };
    hooks.locks?.created(this, this.name);
  }

  /**
   * Waits for the lock.
   * @acquires this
   * @owned
   */
  lock(options?: WaitOptions): Promise<Guard<T, Name>> {
    return this.#write(options);
  }

  /**
   * As `lock`, for a task that holds another lock of this class. Subclasses are ordered like classes.
   * @acquires this subclass=subclass
   * @owned
   */
  lockNested(subclass: number, options?: WaitOptions): Promise<Guard<T, Name>> {
    return this.acquire(false, subclass, options);
  }

  /**
   * Takes the lock if that needs no wait.
   * @acquires this try
   * @owned
   */
  tryLock(): Guard<T, Name> | undefined {
    return this.tryAcquire(false);
  }

  /**
   * Runs `fn` under the lock, and unlocks when its result has settled.
   * @acquires this
   * @lends fn
   */
  withLock<R>(fn: (guard: Guard<T, Name>) => R, options?: WaitOptions): Promise<Awaited<R>> {
    hooks.locks?.lends();
    return this.lend(false, fn, options);
  }

  /**
   * For a subclass whose back end can block the thread. `take` returns with the lock taken, or throws.
   * @acquires this subclass=subclass
   * @calls take
   * @owned
   */
  protected lockBlocking(take: () => void, subclass = 0): Guard<T, Name> {
    const access = this.#accessFor(false, subclass);
    access.claim?.blocks();
    take();
    return holding(access);
  }

  /** @internal */
  acquire(shared: boolean, subclass: number, options: WaitOptions | undefined): Promise<Guard<T, Name>> {
    try {
      const signal = liveSignalOf(options);
      return this.newGuard(shared, subclass).acquire(signal);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** @internal */
  tryAcquire(shared: boolean, context?: ContextBackend<T>): Guard<T, Name> | undefined {
    if (!(context ?? this.#exclusive.backend).tryAcquire(shared)) return undefined;
    return holding(this.#accessFor(shared, 0, context));
  }

  /** @internal */
  async lend<R>(
    shared: boolean,
    fn: (guard: Guard<T, Name>) => R,
    options?: WaitOptions,
  ): Promise<Awaited<R>> {
    checkCallback(fn);
    const guard = await (shared ? this.acquire(true, 0, options) : this.#write(options));
    try {
      return await fn(guard);
    } finally {
      guard[Symbol.dispose]();
    }
  }

  /**
   * A guard that does not hold the lock yet.
   * @internal
   */
  newGuard(shared: boolean, subclass: number, context?: ContextBackend<T>): Guard<T, Name> {
    return new Guard(this.#accessFor(shared, subclass, context), true);
  }

  #accessFor(shared: boolean, subclass: number, context?: ContextBackend<T>): Access<T> {
    checkArgument(Number.isInteger(subclass) && subclass >= 0, "The subclass must be an integer, 0 or more.");
    const claim = hooks.locks?.claim(this, shared, subclass, context?.ticket);
    if (!shared && !claim && !context) return this.#exclusive;
    return { lock: this, backend: context ?? this.#exclusive.backend, shared, claim };
  }

  #write(options: WaitOptions | undefined): Promise<Guard<T, Name>> {
    const access = this.#exclusive;
    const isPlain = options === undefined && hooks.locks === undefined;
    return (isPlain && access.backend.lockPlainly?.<Name>(access)) || this.acquire(false, 0, options);
  }
}

/**
 * The checked name of a lock's options.
 * @internal
 */
export function nameOf(options: LockOptions | undefined): string | undefined {
  checkArgument(
    typeof (options ?? {}) === "object" && typeof (options?.name ?? "") === "string",
    "The options must be `{ name }`, with a string.",
  );
  return options?.name;
}

/**
 * A guard for a lock that has just been taken.
 * @internal
 */
export function holding<T, Name extends string>(access: Access<T>): Guard<T, Name> {
  const guard = new Guard<T, Name>(access, false);
  access.claim?.held(guard);
  return guard;
}

/** Stands in for the back end of a lock that is taken through a wound/wait context. */
type ContextBackend<T> = LockBackend<T> & { readonly ticket: object };
