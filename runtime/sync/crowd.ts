import { type Access, Guard } from "./guard.js";
import { ALL_PERMITS, type Queued } from "./permit-pool.js";

interface Seat<T, Name extends string> {
  readonly resolve: (guard: Guard<T, Name>) => void;
  next: Seat<T, Name> | undefined;
}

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
  headcount = 0;
  readonly #access: Access<T>;
  #first: Seat<T, Name> | undefined;
  #last: Seat<T, Name> | undefined;
  /** Seats a new member. One executor serves all their promises. */
  readonly #seat = (resolve: Seat<T, Name>["resolve"]): void => {
    const seat = { resolve, next: undefined };
    if (this.#last) this.#last.next = seat;
    else this.#first = seat;
    this.#last = seat;
  };

  constructor(access: Access<T>) {
    this.#access = access;
  }

  join(): Promise<Guard<T, Name>> {
    this.headcount++;
    return new Promise(this.#seat);
  }

  demand(): number {
    return ALL_PERMITS;
  }

  /** Hands the lock to the member that has waited longest. */
  grant(): void {
    const { resolve, next } = this.#first as Seat<T, Name>;
    this.#first = next;
    this.headcount--;
    const guard = new Guard<T, Name>(this.#access, false);
    guard.markAwaited();
    resolve(guard);
  }
}
