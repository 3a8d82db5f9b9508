import { secondCopyHint } from "../ownership/arguments.js";
import { ARef, TenureError } from "../ownership/index.js";
import { invalid } from "./errors.js";
import type { Flight } from "./flight.js";

/** Whose a request is: the layer's, or the driver's with no reference out, with one, or with several. */
export type RequestState = "layer" | "driver" | "unique" | "shared";

/**
 * The outcome of ending a request. `delivered` is false if the request had been abandoned, so that nobody was
 * waiting. If other references are out, the request goes on, and the handle comes back.
 */
export type EndResult<Handle> =
  { readonly ok: true; readonly delivered: boolean } | { readonly ok: false; readonly handle: Handle };

declare const ends: unique symbol;

/** One submission to a `TagSet`, as its driver sees it. A reused tag gets a new `Request`. */
export class Request<Command, Result, Data = undefined> {
  /** Only for the compiler. */
  declare readonly [ends]: (result: Result) => void;
  /** Names this request on the wire, and in `TagSet.lookup`. The slot's next request has another tag. */
  readonly tag: number;
  /** The index of its queue. */
  readonly queue: number;
  /** The index of its slot in that queue, below the depth. */
  readonly slot: number;
  /** What was submitted. */
  readonly command: Command;
  readonly #flight: Flight;

  /** @internal */
  constructor(flight: Flight, tag: number, queue: number, slot: number) {
    this.#flight = flight;
    this.tag = tag;
    this.queue = queue;
    this.slot = slot;
    this.command = flight.command as Command;
  }

  /**
   * Ends the request with a result, if this is the only reference to it, apart from the one lent to `queueRequest`.
   * @consumes request
   * @keeps result
   * @owned
   */
  static end<C, R, D>(
    request: ARef<Request<C, R, D>>,
    result: NoInfer<R>,
  ): EndResult<ARef<Request<C, R, D>>> {
    return Request.#end(request, (flight) => flight.resolve(result));
  }

  /**
   * Ends the request with an error, if this is the only reference to it.
   * @consumes request
   * @owned
   */
  static fail<C, R, D>(request: ARef<Request<C, R, D>>, error: unknown): EndResult<ARef<Request<C, R, D>>> {
    return Request.#end(request, (flight) => flight.reject(error));
  }

  /**
   * Gives up this reference, and has the driver's `complete` called once all the others are gone too.
   * @consumes request
   */
  static complete<C, R, D>(request: ARef<Request<C, R, D>>): void {
    Request.#flightOf(request).askToComplete();
    request.release();
  }

  static #end<H extends ARef<unknown>>(request: H, settle: (flight: Flight) => boolean): EndResult<H> {
    const flight = Request.#flightOf(request);
    if (!flight.isOnly(request)) return { ok: false, handle: request.move() };
    const delivered = settle(flight);
    request.release();
    return { ok: true, delivered };
  }

  static #flightOf(request: ARef<unknown>): Flight {
    const value = request instanceof ARef ? request.value : undefined;
    if (value instanceof Request) return value.#flight;
    throw invalid("The request", "an ARef of a Request", request, secondCopyHint(request, ARef));
  }

  /**
   * The slot's preallocated data. It passes to the next request once this one has ended and has no references.
   * @borrowed this
   */
  get data(): Data {
    const { slot } = this.#flight;
    if (slot !== undefined) return slot.data as Data;
    throw new TenureError(
      "ERR_USE_AFTER_RELEASE",
      `The data of request ${this.tag} was used after the request ended.`,
    );
  }

  get state(): RequestState {
    const { references, isSettled } = this.#flight;
    if (references === 0) return isSettled ? "layer" : "driver";
    return references === 1 ? "unique" : "shared";
  }

  /** Whether the layer has failed the request, so that nobody waits for its result. */
  get isAbandoned(): boolean {
    return this.#flight.isAbandoned;
  }
}
