import { isThenable } from "../ownership/dispose.js";
import { hooks } from "../ownership/hooks.js";
import { Timer } from "../sync/timer.js";
import { dispatcher, type Source } from "./dispatcher.js";
import { type Epoch, Epochs } from "./epochs.js";
import { type Job, JobList, type Reference } from "./job.js";
import type { List } from "./list.js";
import type { Settings, WorkPriority } from "./options.js";
import { report } from "./report.js";
import { Waiters } from "../sync/waiters.js";

/**
 * The scheduling behind one `WorkQueue`. A pending job is in exactly one of its four lists.
 * @internal
 */
export class Lane implements Source {
  list: List<Source> | undefined = undefined;
  previous: Source | undefined = undefined;
  next: Source | undefined = undefined;
  readonly priority: WorkPriority;
  readonly settings: Settings;

  readonly #delayed = new JobList(this);
  readonly #batch = new JobList(this);
  readonly #ready = new JobList(this);
  /** Jobs whose turn came while their previous run was still in progress. */
  readonly #parked = new JobList(this);

  readonly #timers = new Map<Job, Timer>();
  readonly #epochs = new Epochs();
  #active = 0;
  #batchTimer: Timer | undefined;
  /** The `setTimeout` with which all its timers are set. */
  #timerMaker: unknown;
  /** The `freeze` calls since the last thaw that were not aborted. */
  #freezes: { count: number; readonly waiters: Waiters } | undefined;

  constructor(settings: Settings) {
    this.settings = settings;
    this.priority = settings.priority;
  }

  get isFrozen(): boolean {
    return this.#freezes !== undefined;
  }

  get isEmpty(): boolean {
    return this.#epochs.isEmpty;
  }

  /** Makes a job pending, and takes over its handle. */
  add(job: Job, handle: Reference | undefined, delay: number): void {
    job.markPending(handle);
    if (delay === 0) return this.#admit(job);
    this.#delayed.insert(job);
    this.#timers.set(
      job,
      this.#setTimer(() => this.#endDelay(job), delay),
    );
  }

  /** Fake timers that are switched off take their timers with them, which would leave that work pending for good. */
  reviveTimers(): void {
    if (this.#timerMaker === undefined || this.#timerMaker === setTimeout) return;
    this.#timerMaker = setTimeout;
    this.#batchTimer?.revive();
    for (const timer of this.#timers.values()) timer.revive();
  }

  /** Takes a pending job off the queue, and gives its handle to the caller. */
  withdraw(job: Job): Reference | undefined {
    const { handle, epoch } = job;
    this.#clearTimer(job);
    job.markWithdrawn();
    if (this.#batch.first === undefined) this.#openBatch();
    if (epoch !== undefined) this.#epochs.leave(epoch);
    // In an ordered queue the job may have held up the rest.
    this.#wake();
    return handle;
  }

  /** Ends a pending job's wait for its delay or its batch. */
  expedite(job: Job): void {
    if (job.list === this.#delayed) this.#endDelay(job);
    if (job.list === this.#batch) this.#openBatch();
  }

  cancelDelayed(): void {
    for (let job = this.#delayed.first; job !== undefined; job = this.#delayed.first) {
      this.#release(job, this.withdraw(job), this.#epochs.enter());
    }
  }

  flush(signal: AbortSignal | undefined): Promise<void> {
    this.#openBatch();
    return this.#epochs.flush(signal);
  }

  async freeze(signal: AbortSignal | undefined): Promise<void> {
    const freezes = (this.#freezes ??= { count: 0, waiters: new Waiters() });
    freezes.count++;
    try {
      await freezes.waiters.until(() => this.#active === 0 || this.#freezes !== freezes, signal);
    } catch (reason) {
      if (--freezes.count === 0 && this.#freezes === freezes) this.thaw();
      throw reason;
    }
  }

  thaw(): void {
    const freezes = this.#freezes;
    this.#freezes = undefined;
    freezes?.waiters.check();
    this.#wake();
  }

  /** Releases a handle for a caller that cannot wait: a flush waits for an asynchronous release instead. */
  discard(job: Job, handle: Reference | undefined): void {
    const released = handle?.release();
    if (isThenable(released)) this.#track(job, released, this.#epochs.enter());
  }

  startNext(): boolean {
    if (this.#active >= this.settings.maxActive || this.#freezes !== undefined) return false;
    for (let job = this.#ready.first; job !== undefined; job = this.#ready.first) {
      if (!job.isRunning) {
        this.#start(job);
        return true;
      }
      if (this.settings.ordered) break;
      this.#parked.insert(job);
    }
    return false;
  }

  #endDelay(job: Job): void {
    this.#clearTimer(job);
    this.#admit(job);
  }

  #clearTimer(job: Job): void {
    this.#timers.get(job)?.cancel();
    this.#timers.delete(job);
  }

  #admit(job: Job): void {
    job.epoch = this.#epochs.enter();
    if (this.settings.batchDelay > 0) {
      this.#batch.insert(job);
      this.#batchTimer ??= this.#setTimer(() => this.#openBatch(), this.settings.batchDelay);
    } else {
      this.#ready.insert(job);
      this.#wake();
    }
  }

  #openBatch(): void {
    if (this.#batchTimer === undefined) return;
    this.#batchTimer.cancel();
    this.#batchTimer = undefined;
    while (this.#batch.first !== undefined) this.#ready.insert(this.#batch.first);
    this.#wake();
  }

  #wake(): void {
    if (this.#ready.first !== undefined) dispatcher.wake(this);
  }

  #start(job: Job): void {
    const { handle, run } = job;
    const epoch = job.epoch as Epoch;
    job.markStarted();
    this.#active++;
    try {
      const result = hooks.locks === undefined ? run(handle as never) : runObserved(this, job, handle);
      if (isThenable(result)) {
        Promise.resolve(result).then(
          () => this.#finish(job, handle, epoch),
          (error: unknown) => {
            this.#report(job, error);
            this.#finish(job, handle, epoch);
          },
        );
        return;
      }
    } catch (error) {
      this.#report(job, error);
    }
    this.#finish(job, handle, epoch);
  }

  /** The run is over before its handle is released, so a release callback may wait for the work. */
  #finish(job: Job, handle: Reference | undefined, epoch: Epoch): void {
    this.#active--;
    job.markFinished();
    if (job.lane !== undefined) job.lane.#resume(job);
    this.#freezes?.waiters.check();
    this.#wake();
    this.#release(job, handle, epoch);
  }

  #resume(job: Job): void {
    if (job.list === this.#parked) this.#ready.insert(job, this.#ready.first);
    this.#wake();
  }

  /** Releases a handle that was not moved on, and then leaves the epoch. */
  #release(job: Job, handle: Reference | undefined, epoch: Epoch): void {
    try {
      const released = handle?.isLive ? handle.release() : undefined;
      if (isThenable(released)) return this.#track(job, released, epoch);
    } catch (error) {
      this.#report(job, error);
    }
    this.#epochs.leave(epoch);
  }

  #track(job: Job, released: PromiseLike<unknown>, epoch: Epoch): void {
    void Promise.resolve(released)
      .catch((error: unknown) => this.#report(job, error))
      .then(() => this.#epochs.leave(epoch));
  }

  #report(job: Job, error: unknown): void {
    report(this.settings.onError, error, job.name);
  }

  #setTimer(callback: () => void, delay: number): Timer {
    this.reviveTimers();
    this.#timerMaker = setTimeout;
    return new Timer(callback, delay, this.settings.keepAlive);
  }
}

/** To the lock validator a run holds its queue and its work, and whoever waits for either takes it. */
function runObserved(lane: Lane, job: Job, handle: Reference | undefined): unknown {
  const { run } = job;
  return hooks.locks?.runHolding([lane, job], () => run(handle as never));
}
