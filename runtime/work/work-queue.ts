import { assertFunction, secondCopyHint } from "../ownership/arguments.js";
import { ARef, Arc, Pin, TenureError } from "../ownership/index.js";
import { liveSignalOf, type WaitOptions } from "../sync/abort.js";
import { hooks } from "../ownership/hooks.js";
import { checkDelay, invalid } from "./errors.js";
import { findJob } from "./has-work.js";
import { Job, type Reference } from "./job.js";
import { Lane } from "./lane.js";
import { settingsOf, type WorkQueueOptions } from "./options.js";
import { Waiters } from "../sync/waiters.js";
import { WorkControl, type WorkHandle, type WorkId } from "./work.js";

/** Why work was not queued: it is already pending, `cancelAndWait` is waiting for it, or the queue is closed. */
type Refusal = "pending" | "cancelling" | "closed";

export type EnqueueResult<H> =
  { readonly ok: true } | { readonly ok: false; readonly reason: Refusal; readonly handle: H };

/** The id may be left out only where 0 would do. */
type IdArgument<H> = 0 extends WorkId<H> ? [id?: WorkId<H>] : [id: WorkId<H>];

/**
 * Runs work later, a limited number of runs at a time. An idle queue holds nothing, so it need not be closed.
 * @resource close optional
 */
export class WorkQueue {
  readonly #lane: Lane;
  #state: "open" | "closing" | "closed" = "open";
  #closeWaiters: Waiters | undefined;

  constructor(options: WorkQueueOptions = {}) {
    this.#lane = new Lane(settingsOf(options));
    hooks.locks?.created(this.#lane, options.name, this);
  }

  /** @inert */
  get name(): string {
    return this.#lane.settings.name;
  }

  /** @inert */
  get maxActive(): number {
    return this.#lane.settings.maxActive;
  }

  /** @inert */
  get isFrozen(): boolean {
    return this.#lane.isFrozen;
  }

  /**
   * Queues the work with this id, and keeps the handle until the run has settled.
   * If the work is already pending, it releases the handle and returns false.
   * @consumes handle
   * @intrinsic enqueue
   */
  enqueue<H extends WorkHandle<object>>(handle: H, ...id: IdArgument<H>): boolean;
  enqueue(handle: Reference, id = 0): boolean {
    return this.#enqueue(handle, 0, id);
  }

  /**
   * As `enqueue`, but the work joins the queue after `delay` milliseconds. It is pending meanwhile.
   * @consumes handle
   * @intrinsic enqueue
   */
  enqueueDelayed<H extends WorkHandle<object>>(handle: H, delay: number, ...id: IdArgument<H>): boolean;
  enqueueDelayed(handle: Reference, delay: number, id = 0): boolean {
    checkDelay("The delay", delay);
    return this.#enqueue(handle, delay, id);
  }

  /**
   * As `enqueue`, but a refusal hands back a fresh handle.
   * @consumes handle
   * @owned
   * @intrinsic enqueue
   */
  tryEnqueue<H extends WorkHandle<object>>(handle: H, ...id: IdArgument<H>): EnqueueResult<H>;
  tryEnqueue(handle: Reference, id = 0): EnqueueResult<Reference> {
    const job = jobOf(handle, id);
    const reason = this.#refusal(job, 0);
    if (reason !== undefined) return { ok: false, reason, handle: handle.move() };
    this.#lane.add(job, handle.move(), 0);
    return { ok: true };
  }

  /**
   * Queues a closure, at once or after `delay` milliseconds.
   * @defers run
   */
  spawn(run: () => unknown, options?: { readonly delay?: number }): WorkControl {
    assertFunction(run, "the work to spawn");
    if (typeof options !== "object" && options !== undefined)
      throw invalid("The options", "`{ delay }`", options);
    const delay = options?.delay ?? 0;
    checkDelay("The delay", delay);
    if (this.#state === "closed") throw this.#closedError();
    const job = new Job(run);
    hooks.locks?.createdOneShot(job, "spawned work");
    if (this.#refusal(job, delay) === undefined) this.#lane.add(job, undefined, delay);
    return new WorkControl(job);
  }

  /** Waits for the work that is queued or running now, but not for delayed work or work that comes later. */
  flush(options?: WaitOptions): Promise<void> {
    return this.#wait(options, (signal) => this.#lane.flush(signal));
  }

  /** Waits until nothing is queued or running, which includes work that is queued meanwhile. */
  drain(options?: WaitOptions): Promise<void> {
    return this.#wait(options, async (signal) => {
      while (!this.#lane.isEmpty) await this.#lane.flush(signal);
    });
  }

  /** Starts no more runs until `thaw`, and waits for those in progress. The queue must be `freezable`. */
  freeze(options?: WaitOptions): Promise<void> {
    return this.#wait(options, async (signal) => {
      this.#checkFreezable();
      if (this.#state !== "open") throw this.#closedError();
      await this.#lane.freeze(signal);
    });
  }

  /** Lets a frozen queue go on. */
  thaw(): void {
    this.#checkFreezable();
    this.#lane.thaw();
  }

  /**
   * Cancels delayed work, thaws and drains the queue, and from then on refuses work.
   * An abort ends the wait, but not the closing.
   * @idempotent
   */
  close(options?: WaitOptions): Promise<void> {
    return this.#wait(options, (signal) => {
      const waiters = (this.#closeWaiters ??= new Waiters());
      if (this.#state === "open") void this.#close().then(() => waiters.check());
      return waiters.until(() => this.#state === "closed", signal);
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #close(): Promise<void> {
    this.#state = "closing";
    this.#lane.thaw();
    this.#lane.cancelDelayed();
    while (!this.#lane.isEmpty) await this.#lane.flush(undefined);
    this.#state = "closed";
  }

  #enqueue(handle: Reference, delay: number, id: number): boolean {
    const job = jobOf(handle, id);
    if (this.#refusal(job, delay) === undefined) {
      this.#lane.add(job, handle.move(), delay);
      return true;
    }
    this.#lane.discard(job, handle.move());
    if (this.#state === "closed") throw this.#closedError();
    return false;
  }

  /** A closing queue still takes what its work chains on, but nothing delayed, or periodic work would never end. */
  #refusal(job: Job, delay: number): Refusal | undefined {
    if (this.#state !== "open" && (this.#state === "closed" || delay > 0)) return "closed";
    (job.lane ?? this.#lane).reviveTimers();
    if (job.lane !== undefined) return "pending";
    return job.isCancelling ? "cancelling" : undefined;
  }

  #wait(
    options: WaitOptions | undefined,
    wait: (signal: AbortSignal | undefined) => Promise<void>,
  ): Promise<void> {
    const done = (async (): Promise<void> => await wait(liveSignalOf(options)))();
    hooks.locks?.claim(this.#lane).waitsOn(done);
    return done;
  }

  #checkFreezable(): void {
    if (this.#lane.settings.freezable) return;
    throw new TenureError(
      "ERR_QUEUE_KIND",
      `${this.name} is not freezable. Make a queue with { freezable: true }.`,
    );
  }

  #closedError(): TenureError {
    return new TenureError("ERR_QUEUE_CLOSED", `${this.name} is closed, and takes no more work.`);
  }
}

function jobOf(handle: Reference, id: number): Job {
  if (handle instanceof Arc || handle instanceof Pin || handle instanceof ARef)
    return findJob(handle.value, id);
  throw invalid(
    "The handle to enqueue",
    "an Arc, an ARef or a pinned Owned (see Pin.of)",
    handle,
    secondCopyHint(handle, Arc, Pin, ARef),
  );
}
