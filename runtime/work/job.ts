import type { Epoch } from "./epochs.js";
import type { Lane } from "./lane.js";
import { List, type Member } from "./list.js";
import { Waiters } from "../sync/waiters.js";

/**
 * What a queue needs of a handle.
 * @internal
 */
export interface Reference {
  readonly value: unknown;
  readonly isLive: boolean;
  move(): Reference;
  release(): unknown;
}

/**
 * One of the lists in which a queue keeps its pending jobs.
 * @internal
 */
export class JobList extends List<Job> {
  readonly lane: Lane;

  constructor(lane: Lane) {
    super();
    this.lane = lane;
  }
}

/** What a job needs only once somebody has waited for it. */
class Watch extends Waiters {
  /** Each time the job is enqueued it gets the next ticket, which lets a wait ignore later runs. */
  ticket = 0;
  runningTicket = 0;
  cancellers = 0;
}

/**
 * The state behind a `Work` or a spawned closure, and its node in the queue. It can be pending once and running
 * once at the same time, on different queues. A long queue's cost is mostly that of collecting garbage, so
 * every field counts.
 * @internal
 */
export class Job implements Member<Job> {
  list: JobList | undefined = undefined;
  previous: Job | undefined = undefined;
  next: Job | undefined = undefined;
  /** The handle and the epoch of the pending run. */
  handle: Reference | undefined = undefined;
  epoch: Epoch | undefined = undefined;
  isRunning = false;
  /** The object that embeds it, and the field, such as `Device.flush`. Both are known from the first enqueue. */
  container: object | undefined = undefined;
  field: string | undefined = undefined;
  readonly run: (handle: never) => unknown;
  #watch: Watch | undefined = undefined;

  constructor(run: (handle: never) => unknown) {
    this.run = run;
  }

  /** The queue on which it is pending. */
  get lane(): Lane | undefined {
    return this.list?.lane;
  }

  /** What errors call it. */
  get name(): string {
    return this.field ?? (this.run.name || "A spawned closure");
  }

  get isCancelling(): boolean {
    return this.#watch !== undefined && this.#watch.cancellers > 0;
  }

  markPending(handle: Reference | undefined): void {
    this.handle = handle;
    if (this.#watch !== undefined) this.#watch.ticket++;
  }

  markStarted(): void {
    this.isRunning = true;
    if (this.#watch !== undefined) this.#watch.runningTicket = this.#watch.ticket;
    leaveQueue(this);
  }

  markWithdrawn(): void {
    leaveQueue(this);
    this.#watch?.check();
  }

  markFinished(): void {
    this.isRunning = false;
    this.#watch?.check();
  }

  /** Waits for the run in progress and the pending one, but for none that is enqueued later. */
  settled(signal: AbortSignal | undefined): Promise<void> {
    const watch = (this.#watch ??= new Watch());
    const { ticket } = watch;
    const isDone = (): boolean =>
      (this.list === undefined || watch.ticket > ticket) && (!this.isRunning || watch.runningTicket > ticket);
    return watch.until(isDone, signal);
  }

  /** Cancels the pending run and waits for the one in progress. Meanwhile the job cannot be enqueued. */
  async cancelAndWait(signal: AbortSignal | undefined): Promise<boolean> {
    const watch = (this.#watch ??= new Watch());
    const { lane } = this;
    watch.cancellers++;
    try {
      if (lane !== undefined) await lane.withdraw(this)?.release();
    } finally {
      if (this.isRunning) await this.settled(signal).finally(() => watch.cancellers--);
      else watch.cancellers--;
    }
    return lane !== undefined;
  }
}

function leaveQueue(job: Job): void {
  job.list?.remove(job);
  job.handle = job.epoch = undefined;
}
