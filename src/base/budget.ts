// Limits that keep a lint run from hanging on generated or pathological code. docs/limits.md states them.

/** The most operations that one routine may be lowered to. */
export const MAX_OPERATIONS = 500_000;
/** The most steps that following all the values of one routine may take. */
const MAX_STEPS = 5_000_000;

export class OverBudget extends Error {}

export class Budget {
  #steps = 0;

  spend(): void {
    if (++this.#steps > MAX_STEPS) throw new OverBudget();
  }
}

/** The result of `work`, or `undefined` if it is over budget. */
export function withinBudget<T>(work: (budget: Budget) => T): T | undefined {
  try {
    return work(new Budget());
  } catch (error) {
    if (isOverBudget(error)) return undefined;
    throw error;
  }
}

/** Whether an error means that a routine is too large or too deeply nested to analyse. */
function isOverBudget(error: unknown): boolean {
  return error instanceof OverBudget || (error instanceof RangeError && /call stack/i.test(error.message));
}
