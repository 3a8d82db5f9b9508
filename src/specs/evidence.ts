import type ts from "typescript";
import { code, lineOf, spanOf } from "../base/finding.js";
import type { GuessId } from "./guesses/index.js";

/** Why something is believed of a type or a call. The strongest kind comes first. */
export type Evidence =
  | { readonly kind: "tag" }
  | { readonly kind: "model"; readonly model?: string }
  /** A method of its class releases something that the object acquired. */
  | { readonly kind: "class"; readonly method: string; readonly what: string; readonly place: string }
  /** Elsewhere, results of the same function are mostly released. */
  | { readonly kind: "habit"; readonly source: string; readonly place: string }
  /** The function that has it releases it on some path. */
  | { readonly kind: "own word"; readonly place: string }
  | { readonly kind: "dispose symbol" }
  /** A dispose symbol, on a type that this guess takes to need no release as a rule. */
  | { readonly kind: "guess"; readonly id: GuessId };

/** Whether it comes from reading the program, and not from a declaration. */
export function isLearnt({ kind }: Evidence): boolean {
  return kind === "class" || kind === "habit" || kind === "own word";
}

/** The evidence as a clause. */
export function describeEvidence(evidence: Evidence): string {
  switch (evidence.kind) {
    case "tag":
      return "a tag says so";
    case "model":
      return evidence.model === undefined
        ? "a model or a tag says so"
        : `the model ${code(evidence.model)} says so`;
    case "class":
      return `${code(`${evidence.method}()`)} releases ${evidence.what} from ${evidence.place}`;
    case "habit":
      return `other results of ${code(evidence.source)} are released, as at ${evidence.place}`;
    case "own word":
      return `it is released at ${evidence.place}`;
    case "dispose symbol":
      return "it has a dispose method";
    case "guess":
      return `it has a dispose method, which the guess ${code(evidence.id)} takes to be optional`;
  }
}

/** "log.ts:12". */
export function placeOfNode(node: ts.Node): string {
  const span = spanOf(node);
  return `${span.file.fileName.replace(/.*\//, "")}:${lineOf(span)}`;
}
