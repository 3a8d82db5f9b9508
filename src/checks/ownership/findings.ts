// Follows every value that a file acquires or kills, and gathers what went wrong.
import ts from "typescript";
import { withinBudget } from "../../base/budget.js";
import { type Finding, spanOf } from "../../base/finding.js";
import { lentOnly } from "../../engine/calls/handles.js";
import { endsWellInScope, followClosely, type Trace } from "../../engine/follow.js";
import type { Options, Origin } from "../../engine/origin.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { type RoutineNames, routinesIn } from "../../frontend/outline/file-names.js";
import { declaredName, type Routine } from "../../frontend/syntax/nodes.js";
import { releasedInEachRound } from "../../infer/habits.js";
import type { Project } from "../../infer/project.js";
import type { Op } from "../../ir/graph.js";
import type { Slot } from "../../ir/slots.js";
import { escapeFindings, lentEscapes } from "./escapes.js";
import { dropExcusedUses } from "./excuses/uses.js";
import { fieldFindings } from "./fields/findings.js";
import { givenLeaks } from "./given.js";
import { acquisitionsWorthFollowing, isWorthLowering } from "./interest.js";
import { isLastStep } from "./last-steps.js";
import { leakFinding, leakOf } from "./leaks.js";
import { misuseFindings } from "./misuses.js";

export function ownershipFindings(
  project: Project,
  file: ts.SourceFile,
  settings: Pick<Options, "everyCallThrows" | "strict">,
): Finding[] {
  const findingsIn = (names: RoutineNames): Finding[] =>
    withinBudget((budget) => {
      if (!isWorthLowering(project, names, settings.strict === true)) return [];
      const graph = project.graphOf(names.routine);
      return graph && routineFindings(project, graph, { purpose: "reports", budget, ...settings });
    }) ?? [overBudget(names.routine)];
  const fields = withinBudget(() => fieldFindings(project, file, settings.strict === true)) ?? [];
  return [...routinesIn(file).flatMap(findingsIn), ...fields];
}

/** The values that a routine has to release. `tenure coverage` lists these as followed. */
export function ownedIn(project: Project, graph: RoutineGraph, isStrict: boolean): Origin[] {
  const origins = [...acquisitionsWorthFollowing(project, graph, isStrict), ...elementsIn(graph)];
  return isStrict ? origins.map(lentOnly) : origins;
}

function routineFindings(project: Project, graph: RoutineGraph, options: Options): Finding[] {
  const acquisitions = ownedIn(project, graph, options.strict === true);
  const owned = new Set<Slot>(
    acquisitions.flatMap(({ slots, resource }) => (resource.needs?.length === 0 ? [] : slots)),
  );
  const borrowed = project.kills
    .victimsIn(graph, (op) => mayBeMissed(graph, op))
    .filter(
      ({ op, slot }) => !owned.has(slot) && slot !== graph.self.slot && !(op?.kind === "copy" && op.constant),
    )
    .map(({ op, slot, resource }): Origin => ({ op, slots: [slot], resource, status: "handed" }));

  const findings = [...acquisitions, ...borrowed].flatMap((origin) => {
    if (endsWellInScope(project, graph, origin, options)) return [];
    return findingsOf(followClosely(project, graph, origin, options, isSuspect));
  });
  return [
    ...findings,
    ...lentEscapes(project, graph),
    ...graph.calls.flatMap((op) => givenLeaks(project, op, options)),
  ];
}

/** The elements of `for await` loops that the routine releases. */
function elementsIn({ ops }: RoutineGraph): Origin[] {
  return ops.flatMap((op) => {
    const resource = op.kind === "next" && op.awaited ? releasedInEachRound(op.node) : undefined;
    return resource && op.to ? { op, slots: [op.to], resource, status: "owned" as const } : [];
  });
}

function findingsOf(trace: Trace): Finding[] {
  dropExcusedUses(trace);
  const leak = leakOf(trace);
  const unreleased = leak && leakFinding(trace, leak);
  return [...misuseFindings(trace), ...escapeFindings(trace), ...(unreleased ? [unreleased] : [])];
}

/** Flags only take paths away. That makes a finding only where it shows that unknown code did not take the value. */
function isSuspect(trace: Trace): boolean {
  const { badUses, escapes, reclaimed } = trace.tracker;
  return badUses.size + escapes.size > 0 || reclaimed || leakOf(trace) !== undefined;
}

/** Whether anything could still want what an operation kills. If not, there is no need to resolve it. */
function mayBeMissed(graph: RoutineGraph, op: Op): boolean {
  if (op.kind === "dispose" || op.context.finalizing) return true;
  if (isLastStep(op.node)) return false;
  return op.reads.some(({ place: { variable } }) => {
    const isAlias = variable.definitions.some((definition) => definition.kind === "copy" && definition.from);
    const isCopied =
      variable.kind !== "this" &&
      variable.mentions.some((other) => other.first < op.first && other.kind !== "test");
    return (
      isAlias ||
      isCopied ||
      variable.closure !== undefined ||
      graph.usage(variable).lastUse > op.first ||
      (variable.kind === "this" && variable.mentions.length > 2)
    );
  });
}

export function overBudget(routine: Routine): Finding {
  const anchor = ts.isSourceFile(routine) ? routine.statements[0] : (routine.name ?? routine.getFirstToken());
  const span = spanOf(anchor ?? routine);
  const name = ts.isSourceFile(routine)
    ? "The top level of this file"
    : `\`${declaredName(routine) ?? "this function"}\``;
  return { kind: "overBudget", span: { ...span, end: Math.min(span.end, span.start + 40) }, data: { name } };
}
