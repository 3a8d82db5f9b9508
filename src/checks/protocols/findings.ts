// The duties that a model starts besides an owned result: a state to leave, a clean-up to return, and their like.
import type ts from "typescript";
import { type Budget, withinBudget } from "../../base/budget.js";
import type { Finding } from "../../base/finding.js";
import type { Options } from "../../engine/origin.js";
import { enteredBy } from "../../frontend/calls/transitions.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { type CallSite, type RoutineNames, routinesIn } from "../../frontend/outline/file-names.js";
import { isClosure } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import { mayEndValuesIn } from "../../relevance/endings.js";
import { missingCleanUps } from "./clean-ups.js";
import { evictedResources } from "./evictions.js";
import { leaksFromExecutor } from "./executors.js";
import { releasesWithoutHold } from "./failed-locks.js";
import { statesNeverLeft } from "./keyed-states.js";
import { statesLeftOpen } from "./states.js";
import { strictLeaks } from "./strict-leaks.js";
import { resultsNotTheirs } from "./taken-results.js";

export function protocolFindings(project: Project, file: ts.SourceFile, isStrict: boolean): Finding[] {
  return routinesIn(file).flatMap((routine) => {
    const sites = routine.calls.filter((site) => isWorthChecking(project, routine, site, isStrict));
    const promises = routine.calls.filter(({ name }) => name === "Promise");
    const findings = (budget: Budget): Finding[] => {
      const options: Options = { purpose: "reports", budget, everyCallThrows: isStrict };
      return [
        ...sites.flatMap((site) => findingsAt(project, routine, site, options)),
        ...promises.flatMap((site) => leaksFromExecutor(project, routine, site, options)),
      ];
    };
    // The ownership pass says so if a routine is over budget.
    const followed = (sites.length + promises.length > 0 && withinBudget(findings)) || [];
    return [...followed, ...routine.calls.flatMap((site) => statesNeverLeft(project, site))];
  });
}

function findingsAt(
  project: Project,
  { routine }: RoutineNames,
  { node }: CallSite,
  options: Options,
): Finding[] {
  const graph = project.graphOf(routine);
  const op = graph?.callAt(node);
  if (!graph || !op) return [];
  return [
    ...statesLeftOpen(project, graph, op, options),
    ...(options.everyCallThrows ? strictLeaks(project, graph, op, options) : []),
    ...missingCleanUps(project, op, options),
    ...evictedResources(project, op),
    ...resultsNotTheirs(project, op),
    ...releasesWithoutHold(project, graph, op),
  ];
}

function isWorthChecking(
  { names, callees }: Project,
  routine: RoutineNames,
  site: CallSite,
  isStrict: boolean,
): boolean {
  if (!names.mayStartProtocol(site.name)) return false;
  const mayMatter =
    isStrict ||
    argumentsOf(site.node).some(isClosure) ||
    mayEndValuesIn(names, routine) ||
    names.mayEvict(site.name);
  if (!mayMatter) return false;
  const { model } = callees.of(site.node).contract;
  if (enteredBy(model) !== undefined) return mayEndValuesIn(names, routine);
  return Boolean(
    model.cleansUp ??
    model.evicts ??
    model.takesResultOf ??
    (model.strict ? isStrict : model.acquires && model.throws),
  );
}
