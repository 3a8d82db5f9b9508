// Where each tag may stand and what it takes, as data.
import ts from "typescript";
import { type Span, spanOf } from "../../base/finding.js";
import { LOCK_WORDS } from "../../frontend/contracts/tag-model.js";
import type { Tag } from "../../frontend/contracts/tags.js";
import type { HostKind } from "./hosts.js";

/** What the words of a tag name. The first four are a parameter or `this`, and differ in its likely type. */
export type Takes = "resource" | "object" | "callback" | "lock" | "method" | "type" | "nothing";

export interface Form {
  readonly on: readonly HostKind[];
  readonly takes: Takes;
  /** Every word is a subject, and not only the first. */
  readonly isList?: boolean;
  /** It needs no subject. */
  readonly mayBeBare?: boolean;
  /** The words that it knows besides its subjects. */
  readonly words?: readonly string[];
  /** Documentation that has never heard of Tenure uses this name too, so only evidence makes it ours. */
  readonly isCommon?: boolean;
}

const FUNCTION: readonly HostKind[] = ["function"];
const RUNS: readonly HostKind[] = ["function", "getter"];
const MEMBER: readonly HostKind[] = ["function", "getter", "field"];
const TYPE: readonly HostKind[] = ["type"];

export const FORMS: ReadonlyMap<string, Form> = new Map<string, Form>([
  ["resource", { on: TYPE, takes: "method", isList: true, words: ["optional"], isCommon: true }],
  ["idempotent", { on: MEMBER, takes: "nothing", isCommon: true }],
  ["inert", { on: MEMBER, takes: "nothing" }],
  ["consumes", { on: FUNCTION, takes: "resource", isList: true }],
  ["keeps", { on: FUNCTION, takes: "resource", isList: true }],
  ["uses", { on: FUNCTION, takes: "resource", isList: true, isCommon: true }],
  ["owned", { on: FUNCTION, takes: "nothing" }],
  ["borrowed", { on: MEMBER, takes: "resource", mayBeBare: true }],
  ["invalidates", { on: FUNCTION, takes: "object", isList: true, isCommon: true }],
  ["pinned", { on: [...MEMBER, "type"], takes: "nothing", isCommon: true }],
  ["unpin", { on: TYPE, takes: "nothing" }],
  ["conflicts", { on: TYPE, takes: "type", isList: true, isCommon: true }],
  ["calls", { on: FUNCTION, takes: "callback", isList: true, isCommon: true }],
  ["lends", { on: FUNCTION, takes: "callback", isList: true }],
  ["defers", { on: FUNCTION, takes: "callback", isList: true }],
  ["begins", { on: FUNCTION, takes: "object", isCommon: true }],
  ["commits", { on: FUNCTION, takes: "object", isCommon: true }],
  ["rollsBack", { on: FUNCTION, takes: "object" }],
  ["lock", { on: TYPE, takes: "nothing", words: LOCK_WORDS, isCommon: true }],
  ["acquires", { on: RUNS, takes: "lock", words: ["shared", "try", "key=", "subclass=", "context="] }],
  ["releases", { on: FUNCTION, takes: "lock", isCommon: true }],
  ["requires", { on: RUNS, takes: "lock", isCommon: true }],
  ["excludes", { on: RUNS, takes: "lock", isCommon: true }],
  ["guardedBy", { on: ["field", "variable", "getter"], takes: "lock" }],
  ["unlocks", { on: FUNCTION, takes: "resource" }],
  ["waits", { on: FUNCTION, takes: "resource", words: ["outcome"], isCommon: true }],
  ["sleeps", { on: RUNS, takes: "nothing", isCommon: true }],
  ["backsOff", { on: FUNCTION, takes: "nothing" }],
  ["retries", { on: FUNCTION, takes: "callback", isCommon: true }],
]);

/** A name, or a path of names. */
export const PATH = /^[\p{L}_$#][\p{L}\p{N}_$]*(?:\.(?:#?[\p{L}\p{N}_$]+|\*))*$/u;

/** Whether two words differ by case, or by one letter that is added, dropped, changed or swapped. */
export function isSlipOf(word: string, meant: string): boolean {
  const [a, b] = [word.toLowerCase(), meant.toLowerCase()];
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
  const skips = [
    [1, 1],
    [1, 0],
    [0, 1],
  ] as const;
  return swapped || skips.some(([inA, inB]) => a.slice(at + inA) === b.slice(at + inB));
}

/** A declaration's name, or else its first token, which is where a report on it stands. */
export function nameSpan(node: ts.Node): Span {
  const name = ts.getNameOfDeclaration(node as ts.Declaration);
  const first = name ?? node.getChildren().find((child) => !ts.isJSDoc(child));
  return spanOf(first ?? node);
}

/** The first line of a tag. */
export function tagSpan({ node }: Tag): Span {
  const file = node.getSourceFile();
  const [line = ""] = file.text.slice(node.pos, node.end).split(/\r?\n|\*\//, 1);
  return { file, start: node.pos, end: node.pos + line.trimEnd().length };
}
