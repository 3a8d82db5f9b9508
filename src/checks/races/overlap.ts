// Whether two runs of some code can overlap. Where a caller may keep them apart by means that cannot be seen, it is
// taken to: a decorator, or unknown code that is given a job and answers with a promise.
import ts from "typescript";
import { isAdded } from "../../base/collections.js";
import { timingOf } from "../../frontend/calls/timing.js";
import { callsOfName } from "../../frontend/outline/by-name.js";
import { namesOf } from "../../frontend/outline/file-names.js";
import { isInTests } from "../../frontend/outline/tests.js";
import {
  type FunctionNode,
  hasBody,
  isAsync,
  isDiscarded,
  parametersOf,
  routineOf,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import { usesOf } from "../../frontend/syntax/uses.js";
import { callAround } from "../../infer/locks/guards.js";
import type { Project } from "../../infer/project.js";
import type { CallNode } from "../../ir/graph.js";
import { isPrivate } from "../locks/references.js";
import { readAt, writeAt } from "./accesses.js";
import { lockSetAt } from "./lock-sets.js";
import { isContinuation, type Task, taskOf } from "./tasks.js";

/** `"once"` is for what the program runs as it starts. That says nothing of a function which others may call too. */
type Runs = "overlapping" | "in turn" | "once";

const MAX_CALLERS = 32;

/** `state` is the name of what is raced for, which is no flag that keeps others out. */
export function mayOverlap(project: Project, node: ts.Node, state: string | undefined): boolean {
  return new Callers(project, state).runsAt(node) === "overlapping";
}

class Callers {
  readonly #seen = new Set<ts.Node>();

  constructor(
    private readonly project: Project,
    private readonly state: string | undefined,
  ) {}

  runsAt(node: ts.Node): Runs {
    const routine = routineOf(node);
    if (!hasBody(routine) || ts.isConstructorDeclaration(routine)) return "once";
    if (this.#isBehindFlag(taskOf(this.project, routine), node)) return "in turn";
    if (this.#seen.size > MAX_CALLERS || !isAdded(this.#seen, routine)) return "once";
    if (ts.canHaveDecorators(routine) && ts.getDecorators(routine)) return "in turn";
    if (isHook(this.project, routine)) return "in turn";
    const around = callAround(routine);
    return around ? this.#runsOfCallback(routine, around.call, around.index) : this.#runsOfNamed(routine);
  }

  #runsOfCallback(routine: FunctionNode, call: CallNode, index: number): Runs {
    const { project } = this;
    if (index < 0 || isContinuation(project, routine)) return isKept(call) ? "in turn" : this.runsAt(call);
    const op = project.graphOf(routineOf(call))?.callAt(call);
    const callee = project.callees.of(call);
    const timing = op && timingOf(op, callee, index);
    if (timing === "often-later" || (timing === "each" && isAsync(routine))) return "overlapping";
    if (timing) return this.#runsOfCall(call);
    // A handler is given what it is to handle, where a job in a queue needs nothing. `once(f)` gives a wrapper to keep.
    const isHandler = parametersOf(routine).length > 0 && (index > 0 || isDiscarded(call));
    return isHandler && !project.returnsPromise(callee) ? "overlapping" : "in turn";
  }

  #runsOfNamed(routine: FunctionNode): Runs {
    const { program, callees } = this.project;
    const { name } = namesOf(routine);
    if (name === undefined)
      return ts.isReturnStatement(withWrappers(routine).parent) ? "overlapping" : "in turn";
    const runs = callsOfName(program, name)
      .filter(({ node }) => !isInTests(node) && callees.targetsOf(node).bodies.includes(routine))
      .map(({ node }) => this.#runsOfCall(node));
    if (runs.includes("overlapping")) return "overlapping";
    if (runs.includes("in turn")) return "in turn";
    return isPrivate(routine, name) ? "once" : "overlapping";
  }

  #runsOfCall(call: CallNode): Runs {
    return isKept(call) || lockSetAt(this.project, call).length > 0 ? "in turn" : this.runsAt(call);
  }

  /** `if (this.busy) return; this.busy = true;`, with no suspension between the two. */
  #isBehindFlag(task: Task, node: ts.Node): boolean {
    const { project } = this;
    const flags = task.sourcesOf(task.testsBefore(node)).flatMap((part) => readAt(project, task, part) ?? []);
    const namesWrittenBy = (step: ts.Node, owner = task): (string | undefined)[] => {
      const body = ts.isCallExpression(step) && owner === task ? project.callees.of(step).body : undefined;
      const inner = body && taskOf(project, body);
      const early = inner?.steps.filter(({ end }) => end <= (inner.suspensions[0]?.at ?? Infinity)) ?? [];
      return [writeAt(project, owner, step)?.name, ...early.flatMap((each) => namesWrittenBy(each, inner))];
    };
    return flags.some(
      ({ name, node: test }) =>
        name !== undefined &&
        name !== this.state &&
        task.steps.some(
          (step) =>
            step.end > test.end &&
            (step.end <= node.pos || (contains(step, node) && step !== node)) &&
            task.suspensionsBetween(test, step).length === 0 &&
            namesWrittenBy(step).includes(name),
        ),
    );
  }
}

/** A method that is given to a library's constructor. A stream waits for one call of `write` before it makes the next. */
function isHook({ callees }: Project, routine: FunctionNode): boolean {
  const { parent: hooks } = ts.isPropertyAssignment(routine.parent) ? routine.parent : routine;
  return (
    ts.isObjectLiteralExpression(hooks) &&
    ts.isNewExpression(hooks.parent) &&
    callees.of(hooks.parent).body === undefined
  );
}

/** Whether a call's promise is put where later callers find it, to share it or to wait for their turn. */
function isKept(call: CallNode): boolean {
  if (ts.isAwaitExpression(withWrappers(call).parent)) return false;
  return usesOf(call).some(
    (use) =>
      use.kind === "stored" ||
      (use.kind === "passed" && use.name === "set") ||
      (use.kind === "method" && use.name === "then" && isKept(use.call)),
  );
}
