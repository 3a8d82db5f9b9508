// Follows every value that a file acquires or kills, and gathers what went wrong.
import ts from "typescript";
import { type Budget, withinBudget } from "../budget.js";
import { type Finding, spanOf } from "../finding.js";
import { endsWellInScope, followClosely, type Trace } from "../flow/follow.js";
import type { Origin } from "../flow/origin.js";
import type { CallOp, Op } from "../lower/graph.js";
import type { RoutineGraph } from "../lower/routine-graph.js";
import type { Slot } from "../lower/slots.js";
import { fileNames } from "../names/file-names.js";
import type { Project } from "../project.js";
import { declaredName, type Routine } from "../syntax.js";
import { mayEndValues } from "./endings.js";
import { escapeFindings, lentEscapes } from "./escapes.js";
import { forgottenField } from "./fields.js";
import { givenLeaks } from "./given.js";
import { leakFinding, leakOf } from "./leaks.js";
import { misuseFindings } from "./misuses.js";

export function ownershipFindings(
  project: Project,
  file: ts.SourceFile,
  everyCallThrows: boolean,
): Finding[] {
  const { mayAcquire, killsAs, mayLend } = project.names;
  return fileNames(file).routines.flatMap(({ routine, calls, kills }) => {
    if (![...calls].some((name) => mayAcquire(name) || mayLend(name)) && ![...kills].some(killsAs)) return [];
    const graph = project.graphOf(routine);
    const findings =
      graph && withinBudget((budget) => routineFindings(project, graph, budget, everyCallThrows));
    return findings ?? [overBudget(routine)];
  });
}

function routineFindings(
  project: Project,
  graph: RoutineGraph,
  budget: Budget,
  everyCallThrows: boolean,
): Finding[] {
  const acquisitions = mayEndValues(project, graph)
    ? project.acquisitions.in(graph)
    : graph.calls.flatMap((op) => (isPassedOn(project, op) ? [] : project.acquisitions.dutiesOf(op)));
  const owned = new Set<Slot>(acquisitions.flatMap(({ slots }) => slots));
  const borrowed = project.kills
    .victimsIn(graph, (op) => mayBeMissed(graph, op))
    .filter(
      ({ op, slot }) => !owned.has(slot) && slot !== graph.self.slot && !(op?.kind === "copy" && op.constant),
    )
    .map(({ op, slot, resource }): Origin => ({ op, slots: [slot], resource, status: "handed" }));

  const options = { purpose: "reports", budget, everyCallThrows } as const;
  const isSuspect = (trace: Trace): boolean =>
    trace.tracker.badUses.size + trace.tracker.escapes.size > 0 ||
    [...trace.returned, ...trace.thrown, ...trace.tracker.lost].some(({ status }) => status === "owned");
  const findings = [...acquisitions, ...borrowed].flatMap((origin) => {
    if (endsWellInScope(project, graph, origin, options)) return [];
    const trace = followClosely(project, graph, origin, options, isSuspect);
    const leak = leakOf(trace);
    const unreleased = leak ? leakFinding(trace, leak) : forgottenField(trace);
    return [...misuseFindings(trace), ...escapeFindings(trace), ...(unreleased ? [unreleased] : [])];
  });
  return [
    ...findings,
    ...lentEscapes(project, graph),
    ...graph.calls.flatMap((op) => givenLeaks(project, op, options)),
  ];
}

/** `return open()`. */
function isPassedOn({ names }: Project, op: CallOp): boolean {
  const isReturned = op.to.variable.mentions.some(({ to }) => to?.variable.kind === "result");
  return isReturned && !op.context.guarded && !names.mayBeLockMember(op.name);
}

/** Whether anything could still want what an operation kills. If not, there is no need to resolve it. */
function mayBeMissed(graph: RoutineGraph, op: Op): boolean {
  if (op.kind === "dispose" || op.context.finalizing) return true;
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
