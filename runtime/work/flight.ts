import { ARef, type RefCountOps, TenureError } from "../ownership/index.js";
import { type Abortable, unwatchAbort, watchAbort } from "../sync/abort.js";
import { Timer } from "../sync/timer.js";
import type { List, Member } from "./list.js";
import { attempt } from "./report.js";
import { Request } from "./request.js";
import type { Slot } from "./slot.js";
import type { TagQueue } from "./tag-queue.js";

/** @internal */
export type AnyRequest = Request<unknown, unknown, unknown>;

/**
 * The state behind one submission. It settles exactly once, and keeps its slot until it has settled and
 * the last reference to it is gone.
 * @internal
 */
export class Flight implements Member<Flight>, Abortable, RefCountOps<AnyRequest> {
  list: List<Flight> | undefined = undefined;
  previous: Flight | undefined = undefined;
  next: Flight | undefined = undefined;
  slot: Slot | undefined = undefined;
  references = 0;
  isSettled = false;
  isAbandoned = false;
  readonly command: unknown;
  readonly result: Promise<unknown>;

  readonly #queue: TagQueue;
  readonly #timeout: number;
  readonly #signal: AbortSignal | undefined;
  #resolve!: (result: unknown) => void;
  #reject!: (error: unknown) => void;
  #request: AnyRequest | undefined = undefined;
  #timer: Timer | undefined = undefined;
  #wantsComplete = false;
  /** The reference that the layer lent to `queueRequest`, which is dead once that has settled. */
  #loan: ARef<AnyRequest> | undefined = undefined;

  constructor(queue: TagQueue, command: unknown, timeout: number, signal: AbortSignal | undefined) {
    this.command = command;
    this.#queue = queue;
    this.#timeout = timeout;
    this.#signal = signal;
    this.result = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    if (signal !== undefined) watchAbort(signal, this);
  }

  /** Gives the request a slot, and hands it to the driver. */
  issue(slot: Slot): void {
    const { index, depth, host } = this.#queue;
    slot.occupy(this);
    this.slot = slot;
    this.#request = new Request(this, slot.tag, index, slot.index % depth);
    if (this.#timeout !== Infinity) {
      const message = `Request ${slot.tag} did not end within ${this.#timeout} ms.`;
      this.#timer = new Timer(
        () => this.abort(new TenureError("ERR_REQUEST_TIMEOUT", message)),
        this.#timeout,
      );
    }
    this.#lend("queueRequest", (request) => host.driver.queueRequest((this.#loan = request)));
  }

  /** A new reference, if the driver owns the request. */
  reference(): ARef<AnyRequest> | undefined {
    if (this.isSettled || this.#request === undefined) return undefined;
    this.references++;
    // SAFETY: the line above added the count that this handle takes over.
    return ARef.fromRaw(this.#request, this);
  }

  /**
   * Whether the driver has no reference but this one. The loan to `queueRequest` does not count, as a reply can
   * come before that has settled, and the driver cannot give the loan back from there.
   */
  isOnly(request: ARef<unknown>): boolean {
    return this.references === (this.#loan?.isLive && this.#loan !== request ? 2 : 1);
  }

  incRef(): void {
    this.references++;
  }

  decRef(): void {
    if (--this.references > 0) return;
    if (this.isSettled) this.#vacate();
    else if (this.#wantsComplete) this.#queue.completeSoon(this);
  }

  askToComplete(): void {
    if (!this.#queue.host.driver.complete) {
      throw new TenureError(
        "ERR_INVALID_ARGUMENT",
        "Request.complete needs a driver with a complete method.",
      );
    }
    this.#wantsComplete = true;
  }

  complete(): void {
    // Looked up again meanwhile: the release of that reference brings it back here.
    if (this.references > 0) return;
    this.#wantsComplete = false;
    this.#lend("complete", (request) => this.#queue.host.driver.complete?.(request));
  }

  /** Returns false if the request had already settled. */
  resolve(result: unknown): boolean {
    this.#resolve(result);
    return this.#settle();
  }

  /** Returns false if the request had already settled. */
  reject(error: unknown): boolean {
    this.#reject(error);
    return this.#settle();
  }

  /** Settles it for a driver that need hold no reference. Returns false if it had already settled. */
  end(settle: (flight: Flight) => boolean): boolean {
    if (!settle(this)) return false;
    if (this.references === 0) this.#vacate();
    return true;
  }

  /** Fails the request in the driver's stead. */
  abort(reason: unknown): void {
    if (!this.reject(reason)) return;
    const request = this.#request;
    if (request === undefined) return;
    const { host } = this.#queue;
    this.isAbandoned = true;
    this.slot?.retireTag();
    attempt(
      () => host.driver.abandon?.(request, reason),
      (error) => host.report(error, "abandon"),
    );
    if (this.references === 0) this.#vacate();
  }

  #lend(method: string, call: (request: ARef<AnyRequest>) => unknown): void {
    const request = this.reference();
    if (request === undefined) return;
    attempt(
      () => call(request),
      (error) => (this.isSettled ? this.#queue.host.report(error, method) : this.abort(error)),
      () => request[Symbol.dispose](),
    );
  }

  #settle(): boolean {
    if (this.isSettled) return false;
    this.isSettled = true;
    this.#timer?.cancel();
    if (this.#signal !== undefined) unwatchAbort(this.#signal, this);
    this.#queue.forget(this);
    return true;
  }

  #vacate(): void {
    const { slot } = this;
    if (slot === undefined) return;
    this.slot = slot.flight = undefined;
    this.#queue.recycle(slot);
  }
}
