import { Handle } from "../ownership/handle.js";
import { unwatchAbort, watchAbort } from "./abort.js";

type Resolve = (result: unknown) => void;

/** What only a few waits need, kept apart so that the common ones stay small. */
interface Terms {
  readonly resolve: Resolve;
  readonly signal: AbortSignal | undefined;
  readonly urgent: boolean;
}

/**
 * A handle that may have to be waited for. It stands in the queue itself, so a wait allocates only a promise.
 * Its fields are plain and few for the sake of speed, which bench/mutex.js watches.
 */
export abstract class Waiter extends Handle {
  /**
   * Ends the search that a pending promise makes through the prototypes of its result. Only a handle that
   * waits has it: `Promise.resolve` is quicker with an object that has no `then` at all.
   * @internal
   */
  declare private then: undefined;
  /** @internal */
  declare previous: Waiter | undefined;
  /** @internal */
  declare next: Waiter | undefined;
  /**
   * The wait in progress.
   * @internal
   */
  declare private _wait: Resolve | Terms | undefined;

  protected constructor() {
    super();
    this.previous = this.next = this._wait = undefined;
  }

  /**
   * How many permits it asks for, in a queue that counts them.
   * @internal
   */
  abstract demand(): number;

  /**
   * Tells its queue to forget it.
   * @internal
   */
  protected abstract leaveQueue(): void;

  /** @internal */
  get shared(): boolean {
    return false;
  }

  /** @internal */
  get urgent(): boolean {
    return typeof this._wait === "object" && this._wait.urgent;
  }

  /** @internal */
  get headcount(): number {
    return 1;
  }

  /**
   * A pending promise is going to be resolved with this handle.
   * @internal
   */
  markAwaited(): void {
    this.then = undefined;
  }

  /**
   * The promise that `grant` or `fail` will settle. The caller puts the handle in a queue.
   * @internal
   */
  beginWait(): Promise<this> {
    this.markAwaited();
    return new Promise((resolve) => (this._wait = resolve as Resolve));
  }

  /** @internal */
  waitIn(
    queue: { enqueue(waiter: Waiter): void },
    signal: AbortSignal | undefined,
    urgent = false,
  ): Promise<this> {
    const promise = this.beginWait();
    if (signal || urgent) this._wait = { resolve: this._wait as Resolve, signal, urgent };
    if (signal) watchAbort(signal, this);
    try {
      queue.enqueue(this);
    } catch (error) {
      this.fail(error);
    }
    return promise;
  }

  /** @internal */
  grant(): void {
    this.endWait(this);
  }

  /** @internal */
  fail(error: unknown): void {
    if (this.isLive) this.kill("released");
    // Keeping `reject` as well would hold one more closure for every waiter.
    if (this._wait) this.endWait(Promise.reject(error));
  }

  /** @internal */
  abort(reason: unknown): void {
    this.leaveQueue();
    this.fail(reason);
  }

  /** @internal */
  private endWait(result: unknown): void {
    const wait = this._wait;
    if (wait === undefined) return;
    this._wait = undefined;
    if (typeof wait === "function") return wait(result);
    if (wait.signal) unwatchAbort(wait.signal, this);
    wait.resolve(result);
  }
}
