import { isThenable, logFailure, suppress } from "./dispose.js";
import type { Released } from "./release-types.js";

/**
 * Runs and removes every step, last first, whatever they throw, and then throws the errors, joined as
 * `using` joins them. It stays synchronous until a step returns a promise.
 * @param failure - an error that is already on its way
 * @internal
 */
export function unwind(steps: (() => unknown)[], failure?: { error: unknown }): Released {
  const fail = (error: unknown): void => {
    failure = { error: failure ? suppress(error, failure.error) : error };
  };
  /** Runs steps until one must be waited for. */
  const advance = (): PromiseLike<unknown> | undefined => {
    for (let step = steps.pop(); step; step = steps.pop()) {
      try {
        const result = step();
        if (isThenable(result)) return result;
      } catch (error) {
        fail(error);
      }
    }
    if (failure) throw failure.error;
    return undefined;
  };
  const wait = async (first: PromiseLike<unknown>): Promise<void> => {
    for (let pending: typeof first | undefined = first; pending; pending = advance()) {
      await Promise.resolve(pending).catch(fail);
    }
  };
  const pending = advance();
  return pending && wait(pending);
}

/**
 * As `unwind`, for a caller that cannot wait: it throws `error` now. If a step is asynchronous and then
 * fails, that is logged, since nobody else could learn of it.
 * @internal
 */
export function abandon(steps: (() => unknown)[], error: unknown): never {
  logFailure(unwind(steps, { error }), error);
  throw error;
}
