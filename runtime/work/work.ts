import { assertFunction } from "../ownership/arguments.js";
import type { ARef, Arc, Owned, Pin, Released, UniqueArc } from "../ownership/index.js";
import { liveSignalOf, type WaitOptions } from "../sync/abort.js";
import { hooks } from "../ownership/hooks.js";
import { Job } from "./job.js";

/** A handle that a queue can take over: one that keeps its value alive and in place. */
export type WorkHandle<T> =
  Arc<T, Released> | ARef<T> | Pin<Owned<T, Released> | Arc<T, Released> | UniqueArc<T, Released>>;

/** Watches and cancels one piece of work, on whichever queue it is. */
export class WorkControl {
  readonly #job: Job;

  /** @internal */
  constructor(job: Job) {
    this.#job = job;
  }

  /** @internal */
  static jobOf(control: WorkControl): Job {
    return control.#job;
  }

  /** Whether it is queued or delayed, and has not started. */
  get isPending(): boolean {
    return this.#job.lane !== undefined;
  }

  /** Whether a run has started and not settled. The work can be pending again meanwhile. */
  get isRunning(): boolean {
    return this.#job.isRunning;
  }

  /** Takes pending work off its queue and releases the queue's handle. Returns whether it was pending. */
  cancel(): boolean {
    const job = this.#job;
    const { lane } = job;
    lane?.discard(job, lane.withdraw(job));
    return lane !== undefined;
  }

  /**
   * Cancels, and waits for a run in progress. The work cannot be enqueued meanwhile, so this stops even
   * work that enqueues itself. Resolves to whether it was pending.
   */
  cancelAndWait(options?: WaitOptions): Promise<boolean> {
    const done = cancelAndWait(this.#job, options);
    hooks.locks?.claim(this.#job).waitsOn(done);
    return done;
  }

  /** Waits for the run in progress and the pending one, whose delay it cuts short. */
  flush(options?: WaitOptions): Promise<void> {
    const { lane } = this.#job;
    const done = flush(this.#job, options);
    hooks.locks?.claim(this.#job).waitsOn(done);
    // With one slot, the work cannot start before everything that is ahead of it has finished.
    if (lane?.settings.maxActive === 1) hooks.locks?.claim(lane).waitsOn(done);
    return done;
  }
}

async function cancelAndWait(job: Job, options: WaitOptions | undefined): Promise<boolean> {
  return await job.cancelAndWait(liveSignalOf(options));
}

async function flush(job: Job, options: WaitOptions | undefined): Promise<void> {
  const signal = liveSignalOf(options);
  job.lane?.expedite(job);
  await job.settled(signal);
}

/**
 * With a `void` member first, the compiler need not infer what a run returns. That would be circular for
 * a run that returns the result of enqueueing its own object.
 */
type Run<H> = ((handle: H) => void) | ((handle: H) => PromiseLike<unknown>);

declare const signature: unique symbol;

/**
 * A piece of work, embedded as a readonly field in the `T` that it serves and declared with `implHasWork`.
 * `Id` tells the fields of one class apart, and `H` is the kind of handle that is enqueued.
 * @intrinsic Work
 */
export class Work<T, Id extends number = 0, H extends WorkHandle<T> = Arc<T>> extends WorkControl {
  /** Only for the compiler. */
  declare readonly [signature]: { readonly id: Id; readonly container: T; accept(handle: H): void };

  /**
   * `run` borrows the queue's handle, which is released once the run has settled. To keep it, the run moves
   * it on, with `move()` or by enqueueing it.
   * @defers run
   */
  constructor(run: Run<H>) {
    assertFunction(run, "the run of a Work");
    const job = new Job(run);
    super(job);
    hooks.locks?.created(job, undefined, this);
  }
}

/** The fields of `T` that hold a `Work` of `T` with this id. */
export type WorkField<T, Id> = {
  [K in keyof T & string]: NonNullable<T[K]> extends {
    readonly [signature]: { readonly id: Id; readonly container: infer Container };
  }
    ? T extends Container
      ? K
      : never
    : never;
}[keyof T & string];

/** The ids of the `Work` fields that can run with the handle `H`. */
export type WorkId<H> = H extends { readonly value: infer T }
  ? { [K in keyof T]-?: IdFor<NonNullable<T[K]>, H> }[keyof T]
  : never;

type IdFor<Field, H> = Field extends {
  readonly [signature]: { readonly id: infer Id; accept(handle: infer Accepted): void };
}
  ? H extends Accepted
    ? Id
    : never
  : never;
