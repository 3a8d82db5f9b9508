// The duties that a model starts besides an owned result: a state to leave, a clean-up to return, and their like.
import type ts from "typescript";
import { type Budget, withinBudget } from "../../base/budget.js";
import type { Finding } from "../../base/finding.js";
import { followClosely } from "../../engine/follow.js";
import type { Options } from "../../engine/origin.js";
import { enteredBy } from "../../frontend/calls/transitions.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { type CallSite, type RoutineNames, routinesIn } from "../../frontend/outline/file-names.js";
import { isClosure } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import { mayEndValuesIn } from "../../relevance/endings.js";
import { variantOf } from "../../specs/resource.js";
import { leakFinding, leakOf } from "../ownership/leaks.js";
import { missingCleanUps } from "./clean-ups.js";
import { releasesWithoutHold } from "./failed-locks.js";
import { statesLeftOpen } from "./states.js";
import { resultsNotTheirs } from "./taken-results.js";

export function protocolFindings(project: Project, file: ts.SourceFile, isStrict: boolean): Finding[] {
  return routinesIn(file).flatMap((routine) => {
    const sites = routine.calls.filter((site) => isWorthChecking(project, routine, site, isStrict));
    const findings = (budget: Budget): Finding[] => {
      const graph = project.graphOf(routine.routine);
      const options: Options = { purpose: "reports", budget, everyCallThrows: isStrict };
      return sites.flatMap(({ node }) => {
        const op = graph?.callAt(node);
        return graph && op
          ? [
              ...statesLeftOpen(project, graph, op, options),
              ...(isStrict ? strictLeaks(project, graph, op, options) : []),
              ...missingCleanUps(project, op, options),
              ...resultsNotTheirs(project, op),
              ...releasesWithoutHold(project, graph, op),
            ]
          : [];
      });
    };
    // The ownership pass says so if a routine is over budget.
    return (sites.length > 0 && withinBudget(findings)) || [];
  });
}

function isWorthChecking(
  { names, callees }: Project,
  routine: RoutineNames,
  site: CallSite,
  isStrict: boolean,
): boolean {
  if (!names.mayStartProtocol(site.name)) return false;
  if (!isStrict && !argumentsOf(site.node).some(isClosure) && !mayEndValuesIn(names, routine)) return false;
  const { model } = callees.of(site.node).contract;
  if (enteredBy(model) !== undefined) return mayEndValuesIn(names, routine);
  return Boolean(
    model.cleansUp ?? model.takesResultOf ?? (model.strict ? isStrict : model.acquires && model.throws),
  );
}

/** A result that `strict` wants released even where no path releases it. */
function strictLeaks(project: Project, graph: RoutineGraph, op: CallOp, options: Options): Finding[] {
  if (!project.callees.of(op.node).contract.model.strict) return [];
  return project.acquisitions.by(op).flatMap((origin) => {
    const resource = variantOf(origin.resource, { leak: "always" });
    const trace = followClosely(
      project,
      graph,
      { ...origin, resource },
      options,
      (each) => leakOf(each) !== undefined,
    );
    const leak = leakOf(trace);
    return (leak && leakFinding(trace, leak)) ?? [];
  });
}
