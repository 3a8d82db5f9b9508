// Finds a leak of what a promise's executor puts in a variable of the routine around it, as the timer of a race is.
// The executor runs at once, so the value is that routine's. It is a leak only if the routine releases it on some path.
import ts from "typescript";
import { code, type Finding, spanOf } from "../../base/finding.js";
import { followClosely, type Trace } from "../../engine/follow.js";
import type { Options } from "../../engine/origin.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { type CallSite, namesOf, type RoutineNames } from "../../frontend/outline/file-names.js";
import { isAssignment, isClosure, receiverOf, routineOf } from "../../frontend/syntax/nodes.js";
import { declarationOfName, referencesOf } from "../../frontend/syntax/variables.js";
import type { Project } from "../../infer/project.js";
import { mayEndValuesIn } from "../../relevance/endings.js";
import { variantOf } from "../../specs/resource.js";
import { leakFinding, leakOf } from "../ownership/leaks.js";

export function leaksFromExecutor(
  project: Project,
  routine: RoutineNames,
  promise: CallSite,
  options: Options,
): Finding[] {
  const { names, acquisitions } = project;
  const [executor] = argumentsOf(promise.node);
  if (!executor || !isClosure(executor)) return [];
  return namesOf(executor).calls.flatMap((site) => {
    const variable = names.mayAcquire(site.name) ? variableOf(site, routine) : undefined;
    const graph = variable && mayEndValuesIn(names, routine) ? project.graphOf(routine.routine) : undefined;
    const op = graph?.callAt(promise.node);
    const inner = op && project.graphOf(executor)?.callAt(site.node);
    const made = inner && acquisitions.by(inner).find(({ resource, doubt }) => resource.declared && !doubt);
    if (!variable || !graph || !op || !made) return [];

    const resource = variantOf(made.resource, { leak: "if-released" });
    const origin = { op, slots: [graph.variable(variable.parent).slot], resource, status: "owned" as const };
    const trace = followClosely(project, graph, origin, options, (each: Trace) => leakOf(each) !== undefined);
    const leak = leakOf(trace);
    const finding = leak?.state.threw ? leakFinding(trace, leak) : undefined;
    return finding
      ? { ...finding, span: spanOf(site.node), data: { ...finding.data, name: code(variable.text) } }
      : [];
  });
}

/** The routine's variable that a call's result is assigned to, if no other function has to do with it. */
function variableOf({ node }: CallSite, { routine }: RoutineNames): ts.Identifier | undefined {
  const assignment = receiverOf(node);
  const target = isAssignment(assignment) && ts.isIdentifier(assignment.left) ? assignment.left : undefined;
  const declared = target && declarationOfName(target);
  if (!declared || routineOf(declared) !== routine) return undefined;
  return referencesOf(declared).every((use) => use === target || routineOf(use) === routine)
    ? declared
    : undefined;
}
