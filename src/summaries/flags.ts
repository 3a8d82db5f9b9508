// Yes-or-no questions about routines, which may depend on each other. Most answers are no, and stay so after an edit.
import type ts from "typescript";
import { perProject } from "../memo.js";
import type { Project } from "../project.js";
import type { Routine } from "../syntax.js";
import { Solver } from "./solver.js";

export interface Flag<R> {
  /** The answer for a routine that the asker has read, or is part of. */
  readonly of: (project: Project, routine: R) => boolean;
  /** The answer for the sake of the code at `reader`, which has not read the routine. After a yes, it has. */
  readonly at: (project: Project, reader: ts.Node, routine: R | undefined) => boolean;
}

/** `name` tells it from other questions. More yeses among the answers that `compute` is given must not make a no. */
export function flag<R extends Routine>(
  name: string,
  compute: (project: Project, routine: R) => boolean,
): Flag<R> {
  const solverOf = perProject(
    (project) =>
      new Solver<R, boolean>({
        keyOf: (routine) => routine,
        initial: false,
        compute: (routine) => compute(project, routine),
        isSame: (a, b) => a === b,
        keepsakeOf: (routine) => project.memory.keepsake(name, routine),
      }),
  );
  const of = (project: Project, routine: R): boolean => solverOf(project).get(routine);
  const at = (project: Project, reader: ts.Node, routine: R | undefined): boolean => {
    if (!routine) return false;
    const answer = of(project, routine);
    // Among functions that call each other, a kept yes would confirm itself.
    if (answer) project.memory.read(reader, routine);
    else project.memory.glance(reader, routine, of, answer);
    return answer;
  };
  return { of, at };
}
