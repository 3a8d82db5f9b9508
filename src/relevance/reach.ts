// The keys that some seeds lead to, through the relations of all the files of a program. An editor makes a new program
// for each edit, so the merged relations are kept, and so is each answer for as long as no edit bears on it.
import { append, cached } from "../base/collections.js";
import type { FileNames } from "../frontend/outline/file-names.js";
import { prefixOf } from "../frontend/outline/keys.js";
import type { Listed, Relation, Relations } from "../frontend/outline/relations.js";
import { forEachStep, type Tie } from "./call-steps.js";

/** What is followed from one key to the next, besides renames. */
export type Way = Tie | "heirs";

type Files = ReadonlyMap<Relations, FileNames>;

interface Step<To> {
  readonly file: Relations;
  readonly to: To;
  /** Another step from the same key. */
  readonly other: Step<To> | undefined;
}

/** It may have steps of files that have gone, so it must not hold their syntax. */
interface Merged {
  readonly files: Set<Relations>;
  /** The last step from each key. */
  readonly steps: Map<string, Step<unknown>>;
}

interface Answer {
  readonly seeds: string;
  readonly files: Files;
  readonly keys: ReadonlySet<string>;
}

interface Kept {
  readonly merged: Map<Listed, Merged>;
  readonly answers: Map<string, Answer>;
}

interface Change {
  readonly removed: readonly FileNames[];
  readonly added: readonly FileNames[];
}

/** With more files than this that differ from an earlier program's, the work is done afresh. */
const MAX_STALE = 32;

const kept = new WeakMap<object, Kept>();

export class Reach {
  readonly #kept: Kept;
  readonly #files = new Map<Relations, FileNames>();
  readonly #current = new Map<Listed, Merged>();
  readonly #changes = new WeakMap<Files, Change>();

  constructor(
    /** What the programs that follow each other in an editor have in common. */
    anchor: object,
    files: readonly FileNames[],
  ) {
    this.#kept = cached(kept, anchor, (): Kept => ({ merged: new Map(), answers: new Map() }));
    for (const file of files) this.#files.set(file.relations, file);
  }

  /** The keys that `key` leads to in one step. */
  next(relation: Exclude<Listed, "sites">, key: string): string[] {
    const found: string[] = [];
    this.#forEach<string>(relation, key, (next) => found.push(next));
    return found;
  }

  /** The seeds, and all that they lead to under any spelling. */
  from(seeds: readonly string[], way?: Way): Set<string> {
    const reached = new Set(seeds);
    const add = (next: string): unknown => reached.add(next);
    for (const key of reached) {
      const prefix = prefixOf(key);
      const name = key.slice(prefix.length);
      this.#forEach<string>("aliases", name, (alias) => reached.add(prefix + alias));
      if (isListed(way)) this.#forEach(way, key, add);
      if (!isTie(way)) continue;
      this.#forEach<number>(
        "sites",
        name,
        (at, { calls }) => calls[at] && forEachStep(calls[at], way, prefix, add),
      );
    }
    return reached;
  }

  /** The same, for a question that is asked of every program. */
  lasting(question: string, seeds: readonly string[], way?: Way): ReadonlySet<string> {
    const { answers } = this.#kept;
    const asked = [way, ...seeds].join();
    const last = answers.get(question);
    const keys = last?.seeds === asked && this.#stillHolds(last, way) ? last.keys : this.from(seeds, way);
    answers.set(question, { seeds: asked, files: this.#files, keys });
    return keys;
  }

  /** Whether the files that have come lead from an answer's keys to just what those that have gone did. */
  #stillHolds({ files, keys }: Answer, way: Way | undefined): boolean {
    const { removed, added } = cached(this.#changes, files, () => ({
      removed: missingFrom(this.#files, files),
      added: missingFrom(files, this.#files),
    }));
    if (removed.length + added.length > MAX_STALE) return false;
    const stepsIn = (some: readonly FileNames[]): Set<string> =>
      new Set(some.flatMap((file) => stepsFrom(keys, file, way)));
    const [before, after] = [stepsIn(removed), stepsIn(added)];
    return before.size === after.size && [...before].every((step) => after.has(step));
  }

  #forEach<To>(relation: Listed, key: string, visit: (to: To, file: FileNames) => unknown): void {
    const { steps } = this.#current.get(relation) ?? this.#merge(relation);
    for (let step = steps.get(key); step; step = step.other) {
      const file = this.#files.get(step.file);
      if (file) visit(step.to as To, file);
    }
  }

  #merge(relation: Listed): Merged {
    let merged = this.#kept.merged.get(relation);
    if (!merged || [...merged.files].filter((file) => !this.#files.has(file)).length > MAX_STALE) {
      this.#kept.merged.set(relation, (merged = { files: new Set(), steps: new Map() }));
    }
    const { files, steps } = merged;
    for (const { relations: file } of missingFrom(files, this.#files)) {
      files.add(file);
      (file[relation] as Relation<unknown>).forEach((from, to) =>
        steps.set(from, { file, to, other: steps.get(from) }),
      );
    }
    this.#current.set(relation, merged);
    return merged;
  }
}

function isListed(way: Way | undefined): way is Way & Listed {
  return way !== undefined && way !== "waits" && way !== "relays";
}

function isTie(way: Way | undefined): way is Tie {
  return way !== undefined && way !== "heirs";
}

function missingFrom(known: Files | ReadonlySet<Relations>, files: Files): FileNames[] {
  const missing: FileNames[] = [];
  files.forEach((file, relations) => known.has(relations) || missing.push(file));
  return missing;
}

/** The file that one edit adds, the next takes away. Each answer has its own keys, and so only one way. */
const stepsByKeys = new WeakMap<ReadonlySet<string>, WeakMap<FileNames, string[]>>();

/** The steps that a file allows from any of `keys`, as text. */
function stepsFrom(keys: ReadonlySet<string>, file: FileNames, way?: Way): string[] {
  const byFile = cached(stepsByKeys, keys, () => new WeakMap<FileNames, string[]>());
  return cached(byFile, file, () => {
    const { relations, calls } = file;
    const steps: string[] = [];
    const prefixes = prefixesByName(keys);
    relations.aliases.forEach((name, next) => prefixes.has(name) && steps.push(`${name}=${next}`));
    if (isListed(way)) relations[way].forEach((key, next) => keys.has(key) && steps.push(`${key}>${next}`));
    if (!isTie(way)) return steps;
    for (const call of calls) {
      const { name = "" } = call;
      for (const prefix of prefixes.get(name) ?? [])
        forEachStep(call, way, prefix, (next) => steps.push(`${prefix}${name}>${next}`));
    }
    return steps;
  });
}

const prefixesByKeys = new WeakMap<ReadonlySet<string>, Map<string, string[]>>();

/** The names in a set of keys, each with the prefixes that it has there. */
export function prefixesByName(keys: ReadonlySet<string>): ReadonlyMap<string, readonly string[]> {
  return cached(prefixesByKeys, keys, () => {
    const prefixes = new Map<string, string[]>();
    for (const key of keys) append(prefixes, key.slice(prefixOf(key).length), prefixOf(key));
    return prefixes;
  });
}
