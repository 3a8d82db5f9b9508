// Runs a tracker over a routine. Most values need no more than a first, cheap run.
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import type { Constant } from "../ir/conditions.js";
import type { Slot } from "../ir/slots.js";
import { testsNear } from "./facts.js";
import type { Knowledge } from "./knowledge.js";
import type { Options, Origin } from "./origin.js";
import type { State } from "./state.js";
import { start, Tracker } from "./tracker.js";
import { Walker } from "./walker.js";

/** All that became of a value. */
export interface Trace {
  readonly tracker: Tracker;
  readonly returned: readonly State[];
  readonly thrown: readonly State[];
}

/** Each run finds only the first call of unknown code on a path that turns out to have borrowed the value. */
const MAX_BORROWERS = 4;

/** Follows a value through the whole routine. `given` holds parameters whose values are known. */
export function follow(
  project: Knowledge,
  graph: RoutineGraph,
  origin: Origin,
  options: Options,
  given: readonly (readonly [Slot, Constant])[] = [],
): Trace {
  return run(new Tracker(project, graph, origin, options), given);
}

export function run(tracker: Tracker, given: readonly (readonly [Slot, Constant])[] = []): Trace {
  const entering = given.reduce(
    (states, [slot, constant]) => states.flatMap((state) => tracker.facts.write(state, slot, constant)),
    [start(tracker)],
  );
  const { ended, jumps } = new Walker(tracker).run(tracker.graph.body, entering);
  const isBorn = (state: State): boolean => state.status !== "unborn";
  const returned = [...(jumps.get("return")?.toArray() ?? []), ...ended].filter(isBorn);
  return { tracker, returned, thrown: jumps.get("throw")?.toArray().filter(isBorn) ?? [] };
}

/**
 * Follows a value with no regard to flags, and again with them if `isSuspect` finds something in the result that
 * they could explain.
 */
export function followClosely(
  project: Knowledge,
  graph: RoutineGraph,
  origin: Origin,
  options: Options,
  isSuspect: (trace: Trace) => boolean,
): Trace {
  let trace = follow(project, graph, origin, options);
  for (
    let round = 0;
    round < MAX_BORROWERS && options.purpose === "reports" && trace.tracker.borrowers.size > 0;
    round++
  ) {
    options = { ...options, borrowers: new Set([...(options.borrowers ?? []), ...trace.tracker.borrowers]) };
    trace = follow(project, graph, origin, options);
  }
  if (!isSuspect(trace)) return trace;
  const { releases, badUses, touched } = trace.tracker;
  const anchors = [...releases, ...badUses.keys(), ...(origin.op ? [origin.op] : []), ...touched];
  const tests = testsNear(graph, anchors);
  return tests.length === 0 ? trace : follow(project, graph, origin, { ...options, tests });
}

/** Whether a value lives and dies in the scope that makes it, with nothing to report. */
export function endsWellInScope(
  project: Knowledge,
  graph: RoutineGraph,
  origin: Origin,
  options: Options,
): boolean {
  const scope = origin.op?.context.scope ?? graph.body;
  const tracker = new Tracker(project, graph, origin, { ...options, assumesTheWorst: true });
  const { ended, jumps } = new Walker(tracker).run(scope, [start(tracker)]);
  const leaving = [...ended, ...[...jumps.values()].flatMap((set) => set.toArray())];
  const isOver = (state: State): boolean =>
    state.status === "unborn" ||
    (scope === graph.body && state.status !== "owned") ||
    tracker.isFinished(state, scope.last + 1);
  return tracker.badUses.size + tracker.escapes.size + tracker.lost.length === 0 && leaving.every(isOver);
}
