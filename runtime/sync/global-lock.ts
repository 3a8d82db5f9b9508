import { checkArgument } from "../ownership/arguments.js";
import { Mutex } from "./mutex.js";

/**
 * Makes a mutex whose name is part of its type and of its guards' types, so that offering another
 * lock's guard to a `LockedBy` does not compile. Call it once for each name, at the top of a module.
 */
export function globalLock<Name extends string, T = void>(
  name: Name,
  ...value: [value: T] | (undefined extends T ? [] : never)
): Mutex<T, Name>;
export function globalLock<Name extends string, T>(name: Name, value?: T): Mutex<T | undefined, Name> {
  checkArgument(typeof name === "string" && name !== "", "A global lock needs a name.");
  return new Mutex(value, { name });
}
