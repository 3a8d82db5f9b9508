// Which of a routine's guards are alive at each of its operations. A lock is held while its guard lives, so this
// is the ownership analysis, watched.
import { withinBudget } from "../../base/budget.js";
import { append, cached, lowerBound } from "../../base/collections.js";
import { testsNear } from "../../engine/facts.js";
import { follow, type Trace } from "../../engine/follow.js";
import type { Options } from "../../engine/origin.js";
import type { State } from "../../engine/state.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { isUsingDeclaration } from "../../frontend/syntax/nodes.js";
import { type Op, reachOf } from "../../ir/graph.js";
import { AWAITED, HELD } from "../../ir/slots.js";
import { RELEASED } from "../../specs/effect.js";
import type { Project } from "../project.js";
import { type Hold, holdOf } from "./events.js";
import type { Guard } from "./guards.js";

/** What the paths that reach an operation say about one guard. */
interface Seen {
  held: boolean;
  certain: boolean;
  free: boolean;
  isOperand: boolean;
  /** The states, if the operation is given a closure. */
  states: State[];
}

/** With more guards than this, it pays to find out first in which part of the routine each one lives. */
const FEW_GUARDS = 4;

/** The locks held at each of the watched operations, which must be in order. */
export function holdsAt(
  project: Project,
  graph: RoutineGraph,
  guards: readonly Guard[],
  watched: readonly Op[],
): Map<Op, Hold[]> {
  const holds = new Map<Op, Hold[]>();
  const positions = watched.map((op) => op.first);
  const isWatched = new Set(watched);
  for (const guard of guards) {
    const seen = new Map<Op, Seen>();
    const [from, to] = guards.length > FEW_GUARDS ? extentOf(project, graph, guard) : [0, Infinity];
    const trace = trail(project, graph, guard, {
      watched: positions.slice(lowerBound(positions, from), lowerBound(positions, to + 1)),
      observe: (op, state) => (isWatched.has(op) ? note(seen, guard, op, state) : undefined),
    });
    for (const [op, { held, certain, free, isOperand, states }] of seen) {
      if (!held) continue;
      const endsHere = !trace || trace.tracker.releases.has(op) || isReleasedByClosure(trace, op, states);
      const hold = { ...holdOf(guard.mode, guard.node), onEveryPath: !free, isOperand, endsHere };
      // A call that is given the guard to release may do so before anything else.
      append(holds, op, { ...hold, isCertain: certain && !endsHere && !guard.mode.isOptional });
    }
  }
  return holds;
}

function trail(
  project: Project,
  graph: RoutineGraph,
  { origin }: Guard,
  options: Pick<Options, "watched" | "observe">,
): Trace | undefined {
  const tests = testsNear(graph, origin.op ? [origin.op] : graph.ops.slice(0, 1));
  return withinBudget((budget) =>
    follow(project, graph, origin, { ...options, purpose: "locks", budget, tests }),
  );
}

/** The first and last positions at which a guard may be alive. */
function extentOf(project: Project, graph: RoutineGraph, guard: Guard): [number, number] {
  const start = guard.origin.op?.first ?? 0;
  const earlier = new Set<Op>();
  const trace = trail(project, graph, guard, {
    observe: (op, state) => void (op.first <= start && isHeld(state) && earlier.add(op)),
  });
  const isOpenEnded = !trace || earlier.size > 0 || [...trace.returned, ...trace.thrown].some(isHeld);
  if (isOpenEnded) return [0, Infinity];
  return [start, Math.max(start, ...[...trace.tracker.releases].map((op) => reachOf(op, start)))];
}

function isReleasedByClosure({ tracker }: Trace, { reads }: Op, states: readonly State[]): boolean {
  const parts = states.flatMap((state) => reads.flatMap((slot) => tracker.partsOf(state, slot)));
  return parts.some(({ capture }) => capture && (capture.effect.normal | capture.effect.thrown) & RELEASED);
}

function isHeld({ status, refs, isEmpty }: State): boolean {
  const isPending = refs.length > 0 && refs.every(({ slot }) => slot.keys.includes(AWAITED));
  return (status === "owned" || status === "handed") && !isPending && !isEmpty;
}

function note(seen: Map<Op, Seen>, { isLent }: Guard, op: Op, state: State): void {
  const entry = cached(seen, op, () => ({
    held: false,
    certain: false,
    free: false,
    isOperand: false,
    states: [],
  }));
  if (!isHeld(state)) return void (entry.free = true);
  const isScoped = state.refs.some(({ slot }) => isUsingDeclaration(slot.variable.node));
  // Unknown code that is shown a guard does not unlock it, if a scope is going to.
  const isOwned = state.status === "owned" && (!state.doubt || isScoped || isLent === true);
  const isInScopedStore = state.refs.some(
    ({ slot }) => slot.depth > 0 && isUsingDeclaration(slot.variable.node),
  );
  if (op.reads.some(({ variable }) => variable.closure)) entry.states.push(state);
  entry.held = true;
  entry.certain ||= isOwned || isInScopedStore;
  entry.isOperand ||= state.refs.some(
    ({ slot, kind }) =>
      kind === "value" && slot.key !== HELD && op.reads.some((read) => read === slot || read.place === slot),
  );
}
