// The variables of a routine, and the slots: the places below them.
import type ts from "typescript";
import type { Op } from "./graph.js";
import { Place } from "./place.js";

export type VariableKind =
  | "temporary"
  | "local"
  | "parameter"
  | "this"
  /** Declared outside the routine. */
  | "free"
  | "result"
  /** Stands for every place that outlives the routine and has no name in it. */
  | "elsewhere";

/** The key below a promise at which its value is. */
export const AWAITED = "<awaited>";
/** The key below an object at which what it keeps is. */
export const KEPT = "<kept>";
/** The key below a lock at which the fact that it is held is. */
export const HELD = "<held>";
export interface Usage {
  /** The positions of the operations that name or capture it. */
  readonly positions: readonly number[];
  /** After this position it is never read. */
  readonly lastUse: number;
  /** From this position on, a closure that captures it may be anywhere. */
  readonly capturedAt: number;
  /** Up to this position it holds an object that no other code knows. */
  readonly privateUntil: number;
}

const NO_OPS: readonly Op[] = [];

export class Variable {
  readonly slot: Slot;
  /** The operations that name it, in order. Those that capture it are in its `usage`. */
  mentions = NO_OPS;
  definitions = NO_OPS;
  /** The writes to paths below it. */
  stores = NO_OPS;
  /** For a temporary that was read from a property, that path. */
  place?: Slot;
  /** The function or class that it always holds, where that can capture the routine's variables. */
  closure?: ts.Node;
  /** For a temporary: it holds an object that nothing else knows yet. */
  fresh = false;
  /** What `RoutineGraph` has worked out about it. */
  usage?: Usage;
  isVolatile?: boolean;

  constructor(
    readonly ids: { next: number },
    readonly kind: VariableKind,
    readonly name: string,
    /** The declaration, or the expression whose value a temporary holds. */
    readonly node?: ts.Node,
  ) {
    this.slot = new Slot(this, undefined, "");
  }
}

/** A place below one of a routine's variables. */
export class Slot extends Place<Variable> {
  declare readonly parent: Slot | undefined;
  readonly variable = this.root;
  readonly id = this.root.ids.next++;

  /** The lasting name of this slot: for a temporary that was read from `this.page`, that path. */
  get place(): Slot {
    const { place } = this.variable;
    if (!place) return this;
    return this.parent ? this.parent.place.child(this.key) : place;
  }
}
