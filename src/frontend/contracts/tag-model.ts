// Reads JSDoc tags into the form that models have, so that the rest of the analyser knows one vocabulary.
import type ts from "typescript";
import type { AcquireModel, MemberModel, TypeModel } from "../../specs/model.js";
import { each } from "../../specs/models/entries.js";
import { membersByName } from "../syntax/members.js";
import { parametersOf, signatureOf, spellingOf } from "../syntax/nodes.js";
import { findTag, type Tag, tagsOf } from "./tags.js";

type Writable<T> = { -readonly [K in keyof T]: T[K] };

/** Tags that list subjects. */
export const LIST_TAGS = ["consumes", "keeps", "uses", "invalidates", "calls", "lends", "defers"] as const;
/** Tags that name one lock each, and may be repeated. */
export const LOCK_TAGS = ["requires", "excludes"] as const;
/** Tags that name one subject. */
export const SUBJECT_TAGS = [
  "releases",
  "unlocks",
  "waits",
  "retries",
  "begins",
  "commits",
  "rollsBack",
] as const;
const FLAG_TAGS = ["idempotent", "inert", "owned", "pinned", "sleeps", "backsOff"] as const;
const OTHER_TAGS = ["borrowed", "acquires", "resource", "lock", "guardedBy", "unpin", "conflicts", "unsafe"];

/** Matches the text of every file that may have one of Tenure's tags. */
export const ANY_TAG = new RegExp(
  `@(?:${[...LIST_TAGS, ...LOCK_TAGS, ...SUBJECT_TAGS, ...FLAG_TAGS, ...OTHER_TAGS].join("|")})\\b`,
);

/** The words of a tag's first line, up to the ` - ` that starts a comment. */
export function wordsOf(tag: Tag): string[] {
  const [line = ""] = tag.text.split(/\r?\n|(?:^|\s)[-–—](?:\s|$)/, 1);
  return line.split(/[\s,]+/).flatMap((word) => word.replace(/^[`{]+|[`}]+$/g, "") || []);
}

export function isOneOf<T extends string>(name: string, names: readonly T[]): name is T {
  return (names as readonly string[]).includes(name);
}

/** What the tags on a function, method or property say, or `undefined` if it has none of ours. */
export function memberModelOfTags(declaration: ts.Node): MemberModel | undefined {
  const model: Writable<MemberModel> = {};
  for (const tag of tagsOf(declaration)) {
    const { name } = tag;
    const words = wordsOf(tag);
    const [first] = words;
    if (isOneOf(name, FLAG_TAGS)) model[name] = true;
    else if (name === "borrowed") model.borrowed = first ?? true;
    else if (first === undefined) continue;
    else if (isOneOf(name, LIST_TAGS)) {
      // Other tools give `@uses` and its like other meanings.
      const subjects = words.filter((word) => isSubjectOf(declaration, word));
      if (subjects.length > 0) model[name] = [...(model[name] ?? []), ...subjects];
    } else if (isOneOf(name, LOCK_TAGS)) model[name] = [...(model[name] ?? []), first];
    else if (isOneOf(name, SUBJECT_TAGS)) model[name] = first;
    else if (name === "acquires") model.acquires = acquireModel(first, words);
    if (name === "waits" && words.includes("outcome")) model.outcome = true;
  }
  return Object.keys(model).length === 0 ? undefined : model;
}

function isSubjectOf(declaration: ts.Node, word: string): boolean {
  const [root = ""] = word.split(".");
  return (
    /^(?:this|last|\d+)$/.test(root) ||
    parametersOf(signatureOf(declaration)).some(({ name }) => spellingOf(name) === root)
  );
}

function acquireModel(lock: string, words: readonly string[]): AcquireModel {
  const valueOf = (key: string): string | undefined =>
    words.find((word) => word.startsWith(`${key}=`))?.slice(key.length + 1);
  return {
    lock,
    shared: words.includes("shared", 1),
    try: words.includes("try", 1),
    key: valueOf("key"),
    subclass: valueOf("subclass"),
    context: valueOf("context"),
  };
}

/** The word of `@resource` that makes releasing optional. */
export const OPTIONAL = "optional";

/** The words of `@lock`. */
export const LOCK_WORDS = ["spin", "counting", "pool"] as const;

/** What the tags on a class or interface say, or `undefined` if it is neither a resource nor a lock. */
export function typeModelOfTags(declaration: ts.Node): TypeModel | undefined {
  const model: Writable<TypeModel> = {};
  for (const tag of tagsOf(declaration)) {
    const words = wordsOf(tag).map((word) => word.replace(/(?<=.)\(\)$/, ""));
    if (tag.name === "resource") {
      model.resource = [...(model.resource ?? []), ...words.filter((word) => word !== OPTIONAL)];
      if (words.includes(OPTIONAL)) model.leak = "never";
    } else if (tag.name === "lock") {
      const [word] = words;
      if (word === undefined || isOneOf(word, LOCK_WORDS)) model.lock = word ?? "classed";
    }
  }
  const commits = (key: string): boolean =>
    membersByName(declaration)
      .get(key)
      ?.some((member) => findTag(member, "commits")) ?? false;
  const committers = model.resource?.filter(commits) ?? [];
  if (committers.length > 0) model.members = each(committers, { commits: "this" });
  return Object.keys(model).length === 0 ? undefined : model;
}
