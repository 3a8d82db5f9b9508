// Yes-or-no questions about routines, which may depend on each other.
import { perContext } from "./memo.js";
import { Solver } from "./solver.js";

/** The answer for no routine is no. */
export type Flag<C, R> = (context: C, routine: R | undefined) => boolean;

/** More yeses among the answers that `compute` is given must not make a no. */
export function flag<C extends object, R>(compute: (context: C, routine: R) => boolean): Flag<C, R> {
  const solverOf = perContext(
    (context: C) =>
      new Solver<R, boolean>({
        keyOf: (routine) => routine,
        initial: false,
        compute: (routine) => compute(context, routine),
        isSame: (a, b) => a === b,
      }),
  );
  return (context, routine) => routine !== undefined && solverOf(context).get(routine);
}
