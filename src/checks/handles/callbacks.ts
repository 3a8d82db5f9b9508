// Finds a parameter that is used after a callback has released it. The ownership check follows a parameter only if the
// routine's own calls release it.
import type ts from "typescript";
import { withinBudget } from "../../base/budget.js";
import type { Finding } from "../../base/finding.js";
import { followClosely } from "../../engine/follow.js";
import type { Origin } from "../../engine/origin.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { routinesIn } from "../../frontend/outline/file-names.js";
import { type FunctionNode, parametersOf } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import { dropExcusedUses } from "../ownership/excuses/uses.js";
import { misuseFindings } from "../ownership/misuses.js";

export function releasedByCallbacks(project: Project, file: ts.SourceFile): Finding[] {
  return routinesIn(file).flatMap(({ routine, functions }) => {
    const mayHave = parametersOf(routine).length > 0;
    const killers = mayHave ? functions.filter((inner) => project.kills.mayKillInputs(inner)) : [];
    const graph = killers.length > 0 ? project.graphOf(routine) : undefined;
    if (!graph) return [];
    const found = withinBudget((budget) =>
      killers
        .flatMap((killer) => parametersKilledBy(project, graph, killer))
        .flatMap((origin) => {
          const options = { purpose: "reports", budget } as const;
          const trace = followClosely(
            project,
            graph,
            origin,
            options,
            ({ tracker }) => tracker.badUses.size > 0,
          );
          dropExcusedUses(trace);
          return misuseFindings(trace);
        }),
    );
    return found ?? [];
  });
}

function parametersKilledBy(project: Project, graph: RoutineGraph, killer: FunctionNode): Origin[] {
  const inner = project.graphOf(killer);
  return (inner ? project.kills.victimsIn(inner, () => true) : []).flatMap(({ op, slot, resource }) => {
    const parameter = parametersOf(graph.routine).find((each) => each === slot.variable.node);
    return parameter && !op && resource.isHandle
      ? { slots: [graph.variable(parameter).slot.descend(slot.keys)], resource, status: "handed" as const }
      : [];
  });
}
