// What a value is followed with, and what following it can meet.
import type ts from "typescript";
import type { Budget } from "../base/budget.js";
import type { Test } from "../ir/conditions.js";
import type { Op } from "../ir/graph.js";
import type { Slot } from "../ir/slots.js";
import type { Effect, RefKind } from "../specs/effect.js";
import type { Resource } from "../specs/resource.js";
import type { Input } from "./knowledge.js";
import type { Ref, State } from "./state.js";

/** Where a followed value comes from. */
export interface Origin {
  /** The operation that makes it. Without one, it is there when the routine starts. */
  readonly op?: Op;
  readonly slots: readonly Slot[];
  readonly resource: Resource;
  /** How it starts. */
  readonly status: "owned" | "handed" | "dead";
  /** It is not certain that the routine owns it. */
  readonly doubt?: boolean;
  /** It holds nothing until it is used. */
  readonly isEmpty?: boolean;
  /** For messages: the call in the callee that made it. */
  readonly madeBy?: ts.Node;
}

export interface Options {
  /** `reports` drops a path once nothing can be reported on it. The others follow every path to its end. */
  readonly purpose: "reports" | "summary" | "locks";
  readonly budget: Budget;
  readonly everyCallThrows?: boolean;
  /** What a guess would pass over is reported too. */
  readonly strict?: boolean;
  /** Calls of unknown code that did not take the value, as the routine goes on to release it. */
  readonly borrowers?: ReadonlySet<Op>;
  /** Every call throws, for every purpose. What is right even so needs none of its calls resolved. */
  readonly assumesTheWorst?: boolean;
  readonly tests?: readonly Test[];
  /** Sorted positions at which to call `observe`. */
  readonly watched?: readonly number[];
  readonly observe?: (op: Op, state: State) => void;
}

/** What an operand holds of the followed value. */
export interface Part {
  /** The path inside the operand. */
  readonly keys: readonly string[];
  readonly kind: RefKind;
  readonly maybe?: boolean;
  readonly by?: Op;
  readonly path?: string;
  /** For a closure that is known by its code: how it reaches the value, and what calling it does. */
  readonly capture?: { readonly input?: Input; readonly ref: Ref; readonly effect: Effect };
}

export interface BadUse {
  readonly kind: "use" | "second-release";
  readonly op: Op;
  readonly operand: Slot;
  readonly part: Part;
  readonly state: State;
}

export interface Escape {
  readonly ref: Ref;
  readonly release: Op;
}
