import { type Access, Guard } from "./guard.js";
import { ALL_PERMITS, type Queued } from "./permit-pool.js";

const SEATS = 64;

type Seat<T, Name extends string> = (guard: Guard<T, Name>) => void;

/**
 * Neighbours in a queue that all want the write lock and cannot be cancelled. They share one place in it, and
 * each gets its guard only with the lock, so that a long queue keeps nothing alive but its promises.
 * @internal
 */
export class Crowd<T, Name extends string> implements Queued {
  /** When the last instance of a class is collected, V8 discards all the code that it optimised for that class. */
  static readonly keptAlive: object = new Crowd(undefined as never);

  previous: Queued | undefined;
  next: Queued | undefined;
  readonly urgent = false;
  readonly #access: Access<T>;
  readonly #seats = new Array<Seat<T, Name> | undefined>(SEATS);
  #joined = 0;
  #served = 0;

  constructor(access: Access<T>) {
    this.#access = access;
  }

  get hasRoom(): boolean {
    return this.#joined < SEATS;
  }

  get headcount(): number {
    return this.#joined - this.#served;
  }

  join(): Promise<Guard<T, Name>> {
    return new Promise((resolve) => (this.#seats[this.#joined++] = resolve));
  }

  demand(): number {
    return ALL_PERMITS;
  }

  /** Hands the lock to the member that has waited longest. */
  grant(): void {
    const resolve = this.#seats[this.#served] as Seat<T, Name>;
    this.#seats[this.#served++] = undefined;
    const guard = new Guard<T, Name>(this.#access, false);
    guard.markAwaited();
    resolve(guard);
  }
}
