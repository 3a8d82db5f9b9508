// What the engine asks about other code while it follows a value. `infer/` answers, often by running the engine again.
import type ts from "typescript";
import type { Frontend } from "../frontend/frontend.js";
import type { Binding } from "../frontend/lower/routine-graph.js";
import type { FunctionNode, Routine } from "../frontend/syntax/nodes.js";
import type { Constant } from "../ir/conditions.js";
import type { Exits } from "../ir/exits.js";
import type { CallOp } from "../ir/graph.js";
import type { ProgramNames } from "../relevance/program-names.js";
import type { Effect, Misuse } from "../specs/effect.js";
import type { Resource } from "../specs/resource.js";
import type { Origin } from "./origin.js";

export interface Knowledge extends Frontend {
  readonly names: ProgramNames;
  readonly effects: {
    of(input: Input): Effect;
    /** What goes wrong if the value is dead. */
    misuse(input: Input): Misuse | undefined;
  };
  readonly throwing: Readonly<Record<"seen" | "every" | "forLocks" | "plausible", Exits>> & {
    mayReject(expression: ts.Expression): boolean;
  };
  readonly kills: { mayKillInputs(routine: Routine | undefined): boolean };
  readonly acquisitions: { by(op: CallOp): readonly Origin[] };
}

/** A value that a function can reach when it starts. */
export interface Input {
  readonly routine: FunctionNode;
  readonly root: Binding;
  readonly keys: readonly string[];
  readonly resource: Resource;
  /** The arguments that are literals, by position. */
  readonly constants?: readonly (Constant | undefined)[];
}
