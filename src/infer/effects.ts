// Infers from its body what a function does to a value that it is given, or that it captures.
import ts from "typescript";
import { withinBudget } from "../base/budget.js";
import { idOf } from "../base/collections.js";
import { Solver } from "../base/solver.js";
import { testsNear } from "../engine/facts.js";
import { follow, followClosely, type Trace } from "../engine/follow.js";
import type { Input } from "../engine/knowledge.js";
import type { Origin } from "../engine/origin.js";
import type { Ref, State } from "../engine/state.js";
import { THIS } from "../frontend/contracts/contract.js";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import { type FunctionNode, isAsync, isGenerator, parametersOf } from "../frontend/syntax/nodes.js";
import { AWAITED, type Slot } from "../ir/slots.js";
import {
  DOUBT,
  type Effect,
  ELSEWHERE,
  HANDED,
  IGNORES,
  isMixed,
  LIVE,
  MAY_TAKE,
  mayDispose,
  type Misuse,
  type Output,
  RELEASED,
  RESULT,
} from "../specs/effect.js";
import type { Project } from "./project.js";

/** Objects that refer to each other have no end of paths, so a value that lies deeper in an argument is not followed. */
export const MAX_KEYS = 3;
const UNKNOWN: Effect = { ...MAY_TAKE, overwrites: true };

export class Effects {
  readonly #effects = new Solver<Input, Effect>({
    keyOf,
    initial: { ...IGNORES, normal: 0 },
    compute: (input) => this.#infer(input) ?? UNKNOWN,
    isSame: (a, b) => describe(a) === describe(b),
  });
  readonly #misuses = new Solver<Input, Misuse | undefined>({
    keyOf,
    initial: undefined,
    compute: (input) => this.#inferMisuse(input),
    isSame: (a, b) => a?.kind === b?.kind && a?.sure === b?.sure,
  });

  constructor(private readonly project: Project) {}

  of(input: Input): Effect {
    if (input.keys.length > MAX_KEYS) return UNKNOWN;
    const effect = this.#effects.get({ ...input, constants: undefined });
    // A function that releases only sometimes may be told when by a flag.
    const isDecidable = isMixed(effect.normal) && input.constants?.some(Boolean);
    return isDecidable ? this.#effects.get(input) : effect;
  }

  /** What goes wrong if the value is dead. */
  misuse(input: Input): Misuse | undefined {
    return input.keys.length > MAX_KEYS ? undefined : this.#misuses.get({ ...input, constants: undefined });
  }

  #originOf(
    { routine, root, keys, resource }: Input,
    status: Origin["status"],
  ): [RoutineGraph, Origin, Slot] | undefined {
    const graph = this.project.graphOf(routine);
    const slot = graph?.variable(root).slot.descend(keys);
    return graph && slot && [graph, { slots: [slot], resource, status }, slot];
  }

  #infer(input: Input): Effect | undefined {
    const found = this.#originOf(input, "owned");
    if (!found) return undefined;
    const [graph, origin, slot] = found;
    if (graph.usage(slot.variable).positions.length === 0)
      return { ...IGNORES, deferred: isAsync(input.routine) };
    return withinBudget((budget) => {
      const options = { purpose: "summary", budget } as const;
      if (!graph.hasHandlers && !input.constants) {
        // Most functions only use the value, and it then makes no difference which of their calls can throw.
        const rough = effectOf(
          input,
          slot,
          follow(this.project, graph, origin, { ...options, everyCallThrows: true }),
        );
        if (rough.normal === LIVE && !mayDispose(rough) && rough.outputs.length === 0)
          return { ...rough, thrown: 0 };
      }
      const given = (input.constants ?? []).flatMap((constant, index) => {
        const parameter = graph.parameter(index);
        return constant && parameter && parameter !== slot.variable
          ? [[parameter.slot, constant] as const]
          : [];
      });
      if (given.length === 0) {
        return effectOf(
          input,
          slot,
          followClosely(this.project, graph, origin, options, ({ returned, thrown }) =>
            [returned, thrown].map(fatesOf).some((fates) => isMixed(fates) && fates & (RELEASED | HANDED)),
          ),
        );
      }
      const asked = given.flatMap(([{ variable }]) => graph.tests.get(variable) ?? []);
      const tests = [...new Set([...asked, ...testsNear(graph, [])])];
      return effectOf(input, slot, follow(this.project, graph, origin, { ...options, tests }, given));
    });
  }

  #inferMisuse(input: Input): Misuse | undefined {
    const [graph, origin] = this.#originOf(input, "dead") ?? [];
    if (!graph || !origin) return undefined;
    const trace = withinBudget((budget) =>
      followClosely(
        this.project,
        graph,
        origin,
        { purpose: "summary", budget },
        ({ tracker }) => tracker.badUses.size > 0,
      ),
    );
    const uses = [...(trace?.tracker.badUses.values() ?? [])];
    const first = uses.find(({ kind }) => kind === "use") ?? uses[0];
    return first && { kind: first.kind, sure: trace?.returned.length === 0 };
  }
}

function keyOf(input: Input): string {
  const { routine, root } = input;
  return `${idOf(routine)} ${root === "this" ? root : idOf(root)} ${valueKeyOf(input)}`;
}

function valueKeyOf({ keys, resource, constants }: Input): string {
  const given = constants?.map((constant) => (constant ? JSON.stringify([constant.value]) : ""));
  return `${resource.id} ${keys.join(".")} ${given?.join() ?? ""}`;
}

function describe(effect: Effect): string {
  return JSON.stringify(effect, (key, value: unknown) => (key === "node" ? undefined : value));
}

function fatesOf(states: readonly State[]): number {
  return states.reduce(
    (bits, { status, doubt }) =>
      bits | (status === "dead" ? RELEASED : status === "handed" ? HANDED : doubt ? DOUBT : LIVE),
    0,
  );
}

function effectOf({ routine }: Input, entry: Slot, { tracker, returned, thrown }: Trace): Effect {
  const living = returned.filter(({ status }) => status !== "dead");
  const outputs = outputsOf(routine, living);
  const verb = returned.find(({ status }) => status === "dead")?.death?.verb;
  const touches = tracker.touched.size > 0;
  const returnsPending = outputs.some(
    ({ index, keys, kind }) => index === RESULT && kind === "promise" && keys.length === 0,
  );
  const effect: Effect = {
    touches,
    normal: fatesOf(returned),
    thrown: fatesOf(thrown),
    verb,
    outputs: outputs.filter(({ index, kind }) => !(index === ELSEWHERE && kind === "promise")),
    late: returnsPending || (isAsync(routine) && tracker.isUsedLate),
    deferred: isAsync(routine),
    overwrites: [...returned, ...thrown].some((state) => !state.refs.some(({ slot }) => slot === entry)),
    invalidates: tracker.invalidated,
  };
  if (!isGenerator(routine) || !touches) return effect;
  // Nothing happens until the generator is run, and it need not be run to its end.
  const keepsIt = (effect.normal | effect.thrown) & ~LIVE;
  return {
    ...MAY_TAKE,
    normal: keepsIt ? HANDED : LIVE,
    outputs: keepsIt ? [] : [{ index: RESULT, keys: [], kind: "closure" }],
  };
}

/** Where the routine has put the value on the paths on which it returns. */
function outputsOf(routine: FunctionNode, states: readonly State[]): Output[] {
  const found = new Map<string, { output: Output; paths: Set<State> }>();
  for (const state of states) {
    for (const ref of state.refs) {
      const output = ref.by && ref.kind !== "stale" ? outputOf(routine, ref) : undefined;
      if (!output) continue;
      const key = `${output.index} ${output.keys.join(".")} ${output.kind}`;
      const entry = found.get(key) ?? { output, paths: new Set<State>() };
      found.set(key, entry);
      entry.paths.add(state);
    }
  }
  return [...found]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { output, paths }]) =>
      paths.size < states.length && output.index === RESULT && output.kind === "value"
        ? { ...output, maybe: true }
        : output,
    );
}

function outputOf(routine: FunctionNode, { slot, kind, maybe, by }: Ref): Output {
  const { variable, keys } = slot;
  const output = { kind, maybe, node: by?.node, keys };
  if (variable.kind === "result") {
    const isWrapped =
      isAsync(routine) &&
      keys[0] !== AWAITED &&
      !(keys.length === 0 && (kind === "promise" || kind === "settles"));
    return { ...output, index: RESULT, keys: isWrapped ? [AWAITED, ...keys] : keys };
  }
  const capturesThis = ts.isArrowFunction(routine) && !ts.isPropertyDeclaration(routine.parent);
  if (variable.kind === "this" && !capturesThis) return { ...output, index: THIS };
  const index = parametersOf(routine).findIndex((parameter) => parameter === variable.node);
  return index >= 0 ? { ...output, index } : { ...output, index: ELSEWHERE, keys: [] };
}
