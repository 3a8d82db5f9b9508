import { invalidArgument } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import type { Guard } from "./guard.js";
import { Lock } from "./lock.js";
import { checkGuard, type ReadGuard, type ReadonlyValue } from "./read-guard.js";

/** Data that lives outside its lock, and that only a guard of that one lock opens. */
export class LockedBy<T, Name extends string = string> {
  readonly #lock: Lock<unknown, Name>;
  #value: T;

  /** @keeps value */
  constructor(value: T, lock: Lock<unknown, Name>) {
    if (!(lock instanceof Lock))
      throw invalidArgument("the value, and then the lock that protects it", lock, Lock);
    this.#lock = lock;
    this.#value = value;
  }

  /**
   * The data, for as long as the guard is held.
   * @uses guard
   * @borrowed guard
   */
  access(guard: Guard<unknown, Name>): T;
  /**
   * The data, to be read for as long as the guard is held.
   * @uses guard
   * @borrowed guard
   */
  access(guard: ReadGuard<unknown, Name>): ReadonlyValue<T>;
  access(guard: ReadGuard<unknown, Name>): T | ReadonlyValue<T> {
    this.#check(guard);
    return this.#value;
  }

  /**
   * Stores new data, and returns the old.
   * @uses guard
   * @keeps value
   */
  replace(guard: Guard<unknown, Name>, value: T): T {
    this.#check(guard);
    guard.assertWritable();
    const old = this.#value;
    this.#value = value;
    return old;
  }

  #check(guard: unknown): void {
    checkGuard(guard);
    if (guard.access.lock === this.#lock) return;
    const name = this.#lock.name === undefined ? "one lock" : `the lock ${JSON.stringify(this.#lock.name)}`;
    throw new TenureError(
      "ERR_WRONG_LOCK",
      `This data is protected by ${name}, but the guard is of another.`,
    );
  }
}
