// Finds what a routine may kill. A value that it does not own is followed only for that reason.
import type ts from "typescript";
import { flag } from "../base/flags.js";
import { Solver } from "../base/solver.js";
import type { Input } from "../engine/knowledge.js";
import type { Callee } from "../frontend/calls/callees.js";
import { coversIndex, type Subject, THIS } from "../frontend/contracts/contract.js";
import { argumentsOf } from "../frontend/lower/accesses.js";
import type { Binding, RoutineGraph } from "../frontend/lower/routine-graph.js";
import { type CallSite, namesOf } from "../frontend/outline/file-names.js";
import { type FunctionNode, parametersOf, type Routine } from "../frontend/syntax/nodes.js";
import type { CallOp, Op } from "../ir/graph.js";
import type { Slot } from "../ir/slots.js";
import { RELEASED } from "../specs/effect.js";
import type { Resource } from "../specs/resource.js";
import { MAX_KEYS } from "./effects.js";
import type { Project } from "./project.js";
import { type Source, sourcesOf } from "./sources.js";

export interface Victim extends Source {
  readonly resource: Resource;
}

interface KilledInput {
  readonly root: Binding;
  readonly keys: readonly string[];
  readonly resource: Resource;
}

/** Whether a routine may kill something of its caller's. This resolves calls, and lowers nothing. */
const killsInputs = flag(({ names, kills }: Project, routine: Routine) => {
  const { disposes, calls } = namesOf(routine);
  return disposes || calls.some((site) => names.mayKillInputAt(site) && kills.mayKillBy(site));
});

export class Kills {
  readonly #inputs = new Solver<FunctionNode, readonly KilledInput[]>({
    keyOf: (routine) => routine,
    initial: [],
    compute: (routine) => this.#infer(routine),
    isSame: (a, b) => a.length === b.length,
  });

  constructor(private readonly project: Project) {}

  mayKillInputs(routine: Routine | undefined): boolean {
    return killsInputs(this.project, routine);
  }

  /** Whether a call may kill one of its operands. This resolves calls, and lowers nothing. */
  mayKillBy({ node, name }: CallSite): boolean {
    if (!this.project.names.mayKillAt(node, name)) return false;
    const callee = this.project.callees.of(node);
    const { contract } = callee;
    if (this.project.releasedBy(callee) || killedSubjects(callee).length > 0) return true;
    return (
      !contract.complete &&
      this.project.callees.targetsOf(node).bodies.some((body) => killsInputs(this.project, body))
    );
  }

  /** The values that the operations which `matter` may kill, by where they come from. */
  victimsIn(graph: RoutineGraph, matters: (op: Op) => boolean): Victim[] {
    const seen = new Set<Slot>();
    return graph.ops.flatMap((op) => {
      const mayKill =
        op.kind === "dispose" || (op.kind === "call" && this.project.names.mayKillAt(op.node, op.name));
      if (!mayKill || !matters(op)) return [];
      const killed =
        op.kind === "dispose" ? [[op.from, this.#resourceAt(op.node)] as const] : this.killedBy(graph, op);
      return killed.flatMap(([slot, resource]) =>
        sourcesOf(this.project, slot, seen).map((source) => ({ ...source, resource })),
      );
    });
  }

  #infer(routine: FunctionNode): KilledInput[] {
    const graph = this.project.graphOf(routine);
    return (graph ? this.victimsIn(graph, () => true) : []).flatMap(({ op, slot, resource }) => {
      const { variable, keys } = slot;
      const root = variable.kind === "this" ? "this" : variable.node;
      if (op || !root || keys.length > MAX_KEYS) return [];
      return keys.length === 0 || this.#leavesDead({ routine, root, keys, resource })
        ? { root, keys, resource }
        : [];
    });
  }

  /** Whether a caller can be left with a property that is surely dead, or with stale borrows of it. */
  #leavesDead(input: Input): boolean {
    const { normal, thrown, invalidates } = this.project.effects.of(input);
    const mayBeTold = parametersOf(input.routine).length > 0 && (normal & RELEASED) !== 0;
    return normal === RELEASED || thrown === RELEASED || mayBeTold || invalidates === true;
  }

  #resourceAt(node: ts.Node | undefined): Resource {
    return (node && this.project.resourceAt(node)) ?? this.project.plain;
  }

  /** The operands, or paths in them, that a call may kill. */
  killedBy(graph: RoutineGraph, op: CallOp): (readonly [Slot, Resource])[] {
    const callee = this.project.callees.of(op.node);
    const { contract } = callee;
    // What all the implementations kill, the first does.
    const [body] = this.project.callees.targetsOf(op.node).bodies;
    const released = this.project.releasedBy(callee);
    if (op.receiver && released) return [[op.receiver, released]];
    const subjects = killedSubjects(callee);
    if (subjects.length > 0) return subjects.flatMap((subject) => this.#operands(op, subject, callee));
    if (!body || contract.complete || !killsInputs(this.project, body)) return [];
    return this.#inputs.get(body).flatMap(({ root, keys, resource }) => {
      const index = parametersOf(body).findIndex((parameter) => parameter === root);
      const captured = op.callee?.variable.closure ? graph.variable(root).slot : undefined;
      const operand = index >= 0 ? op.args[index] : root === "this" ? (op.receiver ?? captured) : captured;
      return operand ? [[operand.descend(keys), resource] as const] : [];
    });
  }

  #operands(op: CallOp, subject: Subject, callee: Callee): (readonly [Slot, Resource])[] {
    const { plain } = this.project;
    if (subject.index === THIS)
      return op.receiver
        ? [[op.receiver.descend(subject.keys), this.project.resourceOfReceiver(callee) ?? plain]]
        : [];
    return op.args.flatMap((slot, index) => {
      if (!slot || !coversIndex(subject, index, op.args.length)) return [];
      const resource = subject.keys.length === 0 ? this.#resourceAt(argumentsOf(op.node)[index]) : plain;
      return [[slot.descend(subject.keys), resource] as const];
    });
  }
}

function killedSubjects({ contract }: Callee): Subject[] {
  return (["consumes", "transfers", "invalidates"] as const).flatMap((field) => contract.subjects(field));
}
