// Whether a routine may release anything, by spelling. Where it cannot, nothing is used after release and nothing
// escapes, and only a value that surely has to be released can leak. The others need not be found, or followed.
import type ts from "typescript";
import { cached } from "../collections.js";
import { soundsLikeEnding } from "../contracts/resources.js";
import type { CallOp, Op } from "../lower/graph.js";
import type { RoutineGraph } from "../lower/routine-graph.js";
import type { Slot } from "../lower/slots.js";
import { fileNames } from "../names/file-names.js";
import type { Project } from "../project.js";

export function mayEndValues(project: Project, graph: RoutineGraph): boolean {
  return graph.ops.some(
    (op) => mayEnd(project, op) || op.reads.some((slot) => isEndingClosure(project, slot)),
  );
}

function mayEnd(project: Project, op: Op): boolean {
  if (op.kind === "call") return callMayEnd(project, op);
  return op.kind === "dispose" || (op.kind === "spread" && op.awaited === true);
}

function callMayEnd({ names }: Project, op: CallOp): boolean {
  const isReleaser = op.callee?.variable.kind === "local" && !op.callee.variable.closure;
  const isGivenKiller = op.args.some((slot) => slot && names.mayKill(slot.place.key || slot.variable.name));
  return (
    isReleaser ||
    isGivenKiller ||
    op.context.finalizing !== undefined ||
    soundsLikeEnding(op.name ?? "") ||
    names.mayKillAt(op.node, op.name)
  );
}

const answers = new WeakMap<Project, Map<ts.Node, boolean>>();

function isEndingClosure(project: Project, { variable: { closure } }: Slot): boolean {
  if (!closure) return false;
  const { killsAs } = project.names;
  return cached(
    cached(answers, project, () => new Map<ts.Node, boolean>()),
    closure,
    () =>
      fileNames(closure.getSourceFile()).routines.some(
        ({ routine, calls, kills }) =>
          routine.pos >= closure.pos &&
          routine.end <= closure.end &&
          ([...kills].some(killsAs) || [...calls].some(soundsLikeEnding)),
      ),
  );
}
