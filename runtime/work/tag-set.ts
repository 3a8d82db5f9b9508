import { assertFunction } from "../ownership/arguments.js";
import { type ARef, TenureError } from "../ownership/index.js";
import { unwind } from "../ownership/release-stack.js";
import type { SyncRelease } from "../ownership/release-types.js";
import { liveSignalOf, type WaitOptions } from "../sync/abort.js";
import type { RequestDriver } from "./driver.js";
import { checkDelay, checkInteger, invalid } from "./errors.js";
import { Flight } from "./flight.js";
import { report } from "./report.js";
import type { Request } from "./request.js";
import { Slot } from "./slot.js";
import { type TagHost, TagQueue } from "./tag-queue.js";

export type TagSetOptions<Data> = {
  /** How many requests each queue can have with the driver at once. */
  readonly depth: number;
  /** How many queues there are. The default is 1. */
  readonly queues?: number;
  /** The milliseconds that the driver has to end a request. The default is `Infinity`. */
  readonly timeout?: number;
  /** Every tag fits in this many bits. The default is 32. */
  readonly tagBits?: number;
  /** Makes one slot's data. All of it is made at once. */
  readonly createData?: (queue: number, slot: number) => Data;
  /** Releases one slot's data after the shutdown, as soon as no reference can reach it. */
  readonly releaseData?: SyncRelease<Data>;
  /** Receives a driver's error that no submitter can, with the method's name. The default logs it to the console. */
  readonly onError?: (error: unknown, method: string) => void;
} & (undefined extends Data ? unknown : { readonly createData: unknown });

export interface SubmitOptions extends WaitOptions {
  /** The index of the queue. The default is the least busy one. */
  readonly queue?: number;
  /** Replaces the tag set's timeout. */
  readonly timeout?: number;
}

/** All slots are made at once, so a mistyped size must not get as far as exhausting memory. */
const MAX_SLOTS = 1_048_576;

/**
 * Queues of fixed depth in front of a driver. Each request gets a tag, and ends exactly once.
 * @resource shutdown
 */
export class TagSet<Command, Result, Data = undefined> {
  readonly #queues: TagQueue[] = [];
  readonly #slots: Slot[] = [];
  readonly #host: TagHost;
  readonly #timeout: number;
  #isShutDown = false;

  /** @keeps driver */
  constructor(driver: RequestDriver<Command, Result, Data>, options: TagSetOptions<Data>) {
    assertFunction((driver as Partial<typeof driver> | undefined)?.queueRequest, "the driver's queueRequest");
    if (Object(options) !== options) throw invalid("The options", "an object with a depth", options);
    const { depth, queues = 1, timeout = Infinity, tagBits = 32, createData, releaseData } = options;
    const { onError = (error, method): void => console.error(`A TagSet's ${method} failed:`, error) } =
      options;
    checkInteger("queues", queues, 1, MAX_SLOTS);
    checkInteger("depth", depth, 1, Math.floor(MAX_SLOTS / queues));
    // Each slot needs two tags at the least, to tell a late reply from the next request's.
    checkInteger(
      `For ${queues * depth} slots, tagBits`,
      tagBits,
      Math.ceil(Math.log2(queues * depth)) + 1,
      53,
    );
    checkOptionalFunctions(driver, ["commit", "complete", "abandon"]);
    checkOptionalFunctions(options, ["createData", "releaseData", "onError"]);
    this.#timeout = checkTimeout(timeout);
    this.#host = {
      driver,
      releaseData: (data) => releaseData?.(data as Data),
      report: (error, source) => report(onError, error, source),
    };

    try {
      for (let queue = 0; queue < queues; queue++) {
        for (let slot = 0; slot < depth; slot++) {
          this.#slots.push(new Slot(this.#slots.length, queues * depth, tagBits, createData?.(queue, slot)));
        }
        this.#queues.push(new TagQueue(this.#host, queue, this.#slots.slice(-depth)));
      }
    } catch (error) {
      this.#releaseData(this.#slots, { error });
    }
  }

  /**
   * How many tags are in use. An abandoned request keeps its tag until its references are gone.
   * @inert
   */
  get busy(): number {
    return this.#queues.reduce((sum, queue) => sum + queue.busy, 0);
  }

  /**
   * How many submissions have no tag yet.
   * @inert
   */
  get waiting(): number {
    return this.#queues.reduce((sum, queue) => sum + queue.waiting, 0);
  }

  /**
   * Waits for a free tag, gives the command to the driver, and settles as the request ends.
   * @keeps command
   */
  async submit(command: Command, options?: SubmitOptions): Promise<Result> {
    const signal = liveSignalOf(options);
    const timeout = checkTimeout(options?.timeout ?? this.#timeout);
    const queue = this.#pickQueue(options?.queue);
    if (this.#isShutDown)
      throw new TenureError("ERR_SHUT_DOWN", "The tag set is shut down, and takes no more requests.");
    const flight = new Flight(queue, command, timeout, signal);
    queue.submit(flight);
    return (await flight.result) as Result;
  }

  /**
   * A new reference to the request with this tag, if the driver owns it. Any other number gives `undefined`,
   * as does every tag after a shutdown.
   * @owned
   * @inert
   */
  lookup(tag: number): ARef<Request<Command, Result, Data>> | undefined {
    return this.#flightOf(tag)?.reference() as ARef<Request<Command, Result, Data>> | undefined;
  }

  /**
   * Ends the request with this tag, whatever references are out. They stay valid, and keep its slot.
   * Returns false if nobody waits for the result: the reply is late, or a duplicate.
   * @keeps result
   * @inert
   */
  end(tag: number, result: Result): boolean {
    return this.#flightOf(tag)?.end((flight) => flight.resolve(result)) ?? false;
  }

  /**
   * As `end`, and the submitter gets the error.
   * @inert
   */
  fail(tag: number, error: unknown): boolean {
    return this.#flightOf(tag)?.end((flight) => flight.reject(error)) ?? false;
  }

  /**
   * Fails every request that has not ended, with `ERR_SHUT_DOWN` and this `cause`, and refuses later ones.
   * @idempotent
   */
  shutdown(cause?: unknown): void {
    if (this.#isShutDown) return;
    this.#isShutDown = true;
    const message = "The tag set was shut down before the request ended.";
    const reason = new TenureError("ERR_SHUT_DOWN", message, cause === undefined ? undefined : { cause });
    this.#releaseData(this.#queues.flatMap((queue) => queue.close(reason)));
  }

  [Symbol.dispose](): void {
    this.shutdown();
  }

  #flightOf(tag: number): Flight | undefined {
    if (typeof tag !== "number") throw invalid("A tag", "a number", tag);
    const slot = this.#slots[tag % this.#slots.length];
    return slot?.tag === tag ? slot.flight : undefined;
  }

  #releaseData(slots: readonly Slot[], failure?: { error: unknown }): void {
    const steps = slots.map((slot) => (): unknown => this.#host.releaseData(slot.data));
    const pending = unwind(steps, failure);
    if (!pending) return;
    // The types refuse an asynchronous release, but JavaScript can pass one.
    pending.catch((error: unknown) => this.#host.report(error, "releaseData"));
    if (failure) throw failure.error;
  }

  #pickQueue(index: number | undefined): TagQueue {
    if (index === undefined) {
      return this.#queues.reduce((a, b) => (b.busy + b.waiting < a.busy + a.waiting ? b : a));
    }
    checkInteger("queue", index, 0, this.#queues.length - 1);
    return this.#queues[index] as TagQueue;
  }
}

function checkOptionalFunctions<T>(owner: T, names: readonly (keyof T & string)[]): void {
  for (const name of names) if (owner[name] !== undefined) assertFunction(owner[name], name);
}

function checkTimeout(timeout: number): number {
  if (timeout !== Infinity) checkDelay("timeout", timeout);
  return timeout;
}
