import { invalidArgument } from "../../ownership/arguments.js";
import { TenureError } from "../../ownership/error.js";
import { Handle } from "../../ownership/handle.js";
import { liveSignalOf, type WaitOptions } from "../abort.js";
import { contextError } from "../errors.js";
import type { Guard } from "../guard.js";
import { Ticket, type TicketBackend } from "./ww-backend.js";
import { checkClass, type WwClass } from "./ww-class.js";
import { WwMutex } from "./ww-mutex.js";

/**
 * One attempt, with all its retries, to lock several wound/wait mutexes. It keeps the age that it was
 * made with. `ExecContext` runs the retry loop for you.
 * @resource release
 */
export class WwAcquireCtx extends Handle {
  readonly #class: WwClass;
  readonly #ticket: Ticket;
  readonly #guards = new Map<WwMutex<unknown>, Guard<unknown>>();

  constructor(wwClass: WwClass) {
    checkClass(wwClass);
    super();
    this.#class = wwClass;
    this.#ticket = new Ticket(wwClass.nextStamp());
  }

  /** @inert */
  get [Symbol.toStringTag](): string {
    return "WwAcquireCtx";
  }

  /**
   * Waits for the mutex. The result is `undefined` if this context already holds it. If waiting could
   * deadlock, it rejects with `ERR_BACK_OFF`: call `unlockAll`, then `lockSlow` on this mutex, and start again.
   * @acquires mutex context=this
   * @backsOff
   * @borrowed this
   */
  async lock<T>(mutex: WwMutex<T>, options?: WaitOptions): Promise<Guard<T> | undefined> {
    const signal = liveSignalOf(options);
    return this.guardOf(mutex) && !this.#ticket.waiting ? undefined : await this.#lock(mutex, signal);
  }

  /**
   * Waits for the mutex that caused a back-off. The context must hold nothing, so it cannot back off.
   * @acquires mutex context=this
   * @borrowed this
   */
  async lockSlow<T>(mutex: WwMutex<T>, options?: WaitOptions): Promise<Guard<T>> {
    if (this.guardOf(mutex) || this.#ticket.held > 0) {
      throw contextError("lockSlow() needs a context that holds nothing. Call unlockAll() first.");
    }
    return await this.#lock(mutex, liveSignalOf(options));
  }

  /**
   * Takes the mutex if nobody holds it, this context included.
   * @acquires mutex try context=this
   * @borrowed this
   */
  tryLock<T>(mutex: WwMutex<T>): Guard<T> | undefined {
    if (this.guardOf(mutex)) return undefined;
    const guard = mutex.tryAcquire(false, this.#backendOf(mutex));
    if (guard) this.#guards.set(mutex, guard);
    return guard;
  }

  /** Unlocks all that the context holds, and ends its wait if it has one. It keeps its age. */
  unlockAll(): void {
    this.assertLive();
    this.#ticket.waiting?.abort(contextError("The context was unlocked while it waited."));
    for (const guard of [...this.#guards.values()].reverse()) guard[Symbol.dispose]();
    this.#guards.clear();
  }

  /** Unlocks all that the context holds, and ends it. A second call throws. */
  release(): void {
    this.unlockAll();
    this.kill("released");
  }

  [Symbol.dispose](): void {
    if (this.isLive) this.release();
  }

  /**
   * The context's live guard of the mutex. Throws if the mutex is not one for this context.
   * @internal
   */
  guardOf<T>(mutex: WwMutex<T>): Guard<T> | undefined {
    this.assertLive();
    if (!(mutex instanceof WwMutex)) throw invalidArgument("a WwMutex", mutex, WwMutex);
    if (mutex.wwClass !== this.#class) {
      const [theirs, ours] = [mutex.wwClass, this.#class].map(({ name }) => JSON.stringify(name));
      throw new TenureError(
        "ERR_WRONG_WW_CLASS",
        `The mutex belongs to the WwClass ${theirs}, but the context to another, ${ours}.`,
      );
    }
    const guard = this.#guards.get(mutex) as Guard<T> | undefined;
    // eslint-disable-next-line tenure/no-escape -- The caller may unlock it early, which leaves a dead entry.
    return guard?.isLive ? guard : undefined;
  }

  /** @internal */
  override describe(show: (value: unknown) => string): string {
    return `class: ${show(this.#class.name)}, held: ${this.#ticket.held}`;
  }

  #lock<T>(mutex: WwMutex<T>, signal: AbortSignal | undefined): Promise<Guard<T>> {
    this.#ticket.assertIdle();
    const guard = mutex.newGuard(false, 0, this.#backendOf(mutex));
    this.#guards.set(mutex, guard);
    return guard.acquire(signal);
  }

  #backendOf<T>(mutex: WwMutex<T>): TicketBackend<T> {
    return mutex.through(this.#ticket, (guard) => this.#guards.set(mutex, guard as Guard<T>));
  }
}
