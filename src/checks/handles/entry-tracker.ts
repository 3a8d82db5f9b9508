// Follows the handle that a collection has under one key through one routine. The engine takes all the entries of a
// collection for one; this adds the steps that tell them apart. A path forgets the entry at whatever else may reach it.
import ts from "typescript";
import type { Options, Origin } from "../../engine/origin.js";
import { type State, valueIn } from "../../engine/state.js";
import { Tracker } from "../../engine/tracker.js";
import type { Send } from "../../engine/walker.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import { describe, isDiscarded } from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import type { Op } from "../../ir/graph.js";
import { type Slot, Variable } from "../../ir/slots.js";
import { type Access, drops } from "./accesses.js";
import { isSameEntry } from "./collections.js";

/** What an operation does to a collection: one of the routine's own accesses, or those of the code that it runs. */
export interface Touch {
  readonly access: Access;
  readonly isOwn: boolean;
  readonly mayTake: boolean;
}

export interface Subject {
  /** The access whose key names the entry. If it drops the entry, no other does. */
  readonly access: Access;
  readonly entry: Slot;
  readonly touches: ReadonlyMap<Op, readonly Touch[]>;
  /** The calls of helpers that are sure to release the entry. */
  readonly releasers: readonly Op[];
}

/** The slot that stands for the entry. No operand leads to it, so only this file's steps reach it. */
export function entrySlotOf(graph: RoutineGraph, { collection, key }: Access): Slot {
  const name = `${describe(collection)}[${key ? describe(key) : "…"}]`;
  return new Variable(graph.elsewhere.ids, "elsewhere", name).slot.child("<entry>");
}

export class EntryTracker extends Tracker {
  readonly #entry: Slot;
  /** The variables and properties that the key and the collection are spelt with. */
  readonly #names = new Set<string>();

  constructor(
    project: Project,
    graph: RoutineGraph,
    origin: Origin,
    options: Options,
    private readonly subject: Subject,
  ) {
    super(project, graph, origin, options);
    this.#entry = subject.entry;
    const { collection, key } = subject.access;
    for (const root of key ? [collection, key] : [collection])
      walk(root, (node) => void (ts.isMemberName(node) && this.#names.add(node.text)));
  }

  isInCollection({ refs }: State): boolean {
    return refs.some(({ slot }) => slot.isWithin(this.#entry));
  }

  override nextStop(_state: State, position: number): number {
    return position;
  }

  override step(op: Op, state: State, send: Send, unwinding: boolean): void {
    const touches = this.subject.touches.get(op) ?? [];
    const own = touches.find(({ access, isOwn }) => isOwn && isSameEntry(access, this.subject.access));
    if (state.status === "unborn") return super.step(op, state, send, unwinding);
    if (this.subject.releasers.includes(op) && state.status === "owned" && this.isInCollection(state))
      return this.#stepReleaser(op, state, send, unwinding);
    const isDisturbed = touches.some((touch) => touch !== own && this.#disturbs(touch, state));
    const next = isDisturbed || this.#changesKey(op, state) ? this.#forget(state) : state;
    if (own) this.#stepOwn(own.access, op, next, send, unwinding);
    else super.step(op, next, send, unwinding);
  }

  /** The helper may or may not delete the entry as well. */
  #stepReleaser(op: Op, state: State, send: Send, unwinding: boolean): void {
    const release: Send = (next, target, when) =>
      send(target ? next : this.kill(next, op, "released", unwinding), target, when);
    super.step(op, this.#forget(state), release, unwinding);
  }

  #stepOwn(access: Access, op: Op, state: State, send: Send, unwinding: boolean): void {
    if (op.to && (op.kind === "member" || access.kind === "get")) {
      const parts = this.partsOf(state, this.#entry);
      for (const each of this.facts.write(this.put(this.clear(state, op.to), op, op.to, parts), op.to))
        send(each);
      return;
    }
    const from = op.kind === "store" ? op.from : op.kind === "call" ? op.args[1] : undefined;
    const kept =
      access.kind === "set" ? this.partsOf(state, from).filter(({ kind }) => kind === "value") : [];
    if (kept.length > 0) {
      const refs = kept.map(({ keys }) => valueIn(this.#entry.descend(keys)));
      return send(state.with({ refs: [...this.#remove(state).refs, ...refs] }));
    }
    if (access.kind === "has" || !this.isInCollection(state)) return super.step(op, state, send, unwinding);
    // The result of `delete` tells whether there was an entry, which the routine may go by.
    const isAsked =
      op.kind === "call" && access.kind === "delete" && !isDiscarded(op.node) && state.refs.length > 1;
    const isLost = access === this.subject.access && drops(access) && op !== this.origin.op && !isAsked;
    super.step(op, isLost ? this.#remove(state) : this.#forget(state), send, unwinding);
  }

  /** Whether an access by another key, or by other code, may get at the entry. */
  #disturbs({ access, isOwn, mayTake }: Touch, { status }: State): boolean {
    if (mayTake || access.kind === "take") return true;
    if (access.kind === "set") return status === "dead" || !isOwn || access.key === undefined;
    return drops(access) || (status === "dead" && access.kind === "other");
  }

  /** Until the routine has reached the entry, a new key names an entry as good as the old one. */
  #changesKey(op: Op, state: State): boolean {
    const name =
      op.kind === "store"
        ? op.key
        : op.kind === "copy" && op.to.variable.kind !== "temporary" && op.to.variable.name;
    const isUntouched = !this.origin.op && state.status === "owned" && state.refs.length === 1;
    return !isUntouched && typeof name === "string" && this.#names.has(name);
  }

  #remove(state: State): State {
    return state.without(({ slot }) => slot.isWithin(this.#entry));
  }

  #forget(state: State): State {
    return this.isInCollection(state) ? this.#remove(state).handed() : state;
  }
}
