// Finds what a routine may kill. A value that it does not own is followed only for that reason.
import type ts from "typescript";
import { coversIndex, type Subject, THIS } from "../contracts/contract.js";
import type { Resource } from "../contracts/resources.js";
import { RELEASED } from "../flow/effect.js";
import { argumentsOf } from "../lower/accesses.js";
import type { CallOp, Op } from "../lower/graph.js";
import type { Binding, RoutineGraph } from "../lower/routine-graph.js";
import type { Slot } from "../lower/slots.js";
import { mayKillIn } from "../names/endings.js";
import { namesOf } from "../names/file-names.js";
import type { Project } from "../project.js";
import { type FunctionNode, parametersOf } from "../syntax.js";
import { type Input, MAX_KEYS } from "./effects.js";
import { Solver } from "./solver.js";
import { type Source, sourcesOf } from "./sources.js";

export interface Victim extends Source {
  readonly resource: Resource;
}

interface KilledInput {
  readonly root: Binding;
  readonly keys: readonly string[];
  readonly resource: Resource;
}

export class Kills {
  readonly #inputs = new Solver<FunctionNode, readonly KilledInput[]>({
    keyOf: (routine) => routine,
    initial: [],
    compute: (routine) => this.#infer(routine),
    isSame: (a, b) => a.length === b.length,
  });

  constructor(private readonly project: Project) {}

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
    const mayKill = mayKillIn(this.project.names, namesOf(routine));
    const graph = mayKill ? this.project.graphOf(routine) : undefined;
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
    const { resources, types, plain } = this.project;
    return (node && resources.of(types.roughly(node))) ?? plain;
  }

  /** The operands, or paths in them, that a call may kill. */
  killedBy(graph: RoutineGraph, op: CallOp): (readonly [Slot, Resource])[] {
    const { contract, receiverType, body, name } = this.project.callees.of(op.node);
    const own = receiverType && this.project.resources.of(receiverType);
    if (op.receiver && own?.release.includes(name)) return [[op.receiver, own]];

    const subjects = (["consumes", "transfers", "invalidates"] as const).flatMap((field) =>
      contract.subjects(field),
    );
    if (subjects.length > 0) return subjects.flatMap((subject) => this.#operands(op, subject, own));
    if (!body || contract.complete) return [];
    return this.#inputs.get(body).flatMap(({ root, keys, resource }) => {
      const index = parametersOf(body).findIndex((parameter) => parameter === root);
      const captured = op.callee?.variable.closure ? graph.variable(root).slot : undefined;
      const operand = index >= 0 ? op.args[index] : root === "this" ? (op.receiver ?? captured) : captured;
      return operand ? [[operand.descend(keys), resource] as const] : [];
    });
  }

  #operands(op: CallOp, subject: Subject, own: Resource | undefined): (readonly [Slot, Resource])[] {
    const { plain } = this.project;
    if (subject.index === THIS) return op.receiver ? [[op.receiver.descend(subject.keys), own ?? plain]] : [];
    return op.args.flatMap((slot, index) => {
      if (!slot || !coversIndex(subject, index, op.args.length)) return [];
      const resource = subject.keys.length === 0 ? this.#resourceAt(argumentsOf(op.node)[index]) : plain;
      return [[slot.descend(subject.keys), resource] as const];
    });
  }
}
