// The keys that some seeds lead to, through the relations of all the files of a program. An editor makes a new program
// for each edit, so the merged relations are kept, and so is each answer for as long as no edit bears on it.
import { cached } from "../collections.js";
import { PREFIXES, prefixOf } from "./keys.js";
import type { RelationName, Relations } from "./relations.js";

interface Step {
  readonly file: Relations;
  readonly to: string;
  /** Another step from the same key. */
  readonly other: Step | undefined;
}

interface Merged {
  readonly files: Set<Relations>;
  /** The last step from each key. */
  readonly steps: Map<string, Step>;
}

interface Answer {
  readonly seeds: string;
  readonly files: ReadonlySet<Relations>;
  readonly keys: ReadonlySet<string>;
}

interface Kept {
  readonly merged: Map<RelationName, Merged>;
  readonly answers: Map<string, Answer>;
}

interface Change {
  readonly removed: readonly Relations[];
  readonly added: readonly Relations[];
}

/** With more files than this that differ from an earlier program's, the work is done afresh. */
const MAX_STALE = 32;

const kept = new WeakMap<object, Kept>();

export class Reach {
  readonly #kept: Kept;
  readonly #current = new Map<RelationName, Merged>();
  readonly #changes = new WeakMap<ReadonlySet<Relations>, Change>();

  constructor(
    /** What the programs that follow each other in an editor have in common. */
    anchor: object,
    private readonly files: ReadonlySet<Relations>,
  ) {
    this.#kept = cached(kept, anchor, (): Kept => ({ merged: new Map(), answers: new Map() }));
  }

  /** The keys that `key` leads to in one step. */
  next(relation: RelationName, key: string): string[] {
    const found: string[] = [];
    this.#forEach(relation, key, (next) => found.push(next));
    return found;
  }

  /** The seeds, and all that they lead to under any spelling. */
  from(seeds: readonly string[], relation?: RelationName): Set<string> {
    const reached = new Set(seeds);
    const add = (next: string): unknown => reached.add(next);
    for (const key of reached) {
      const prefix = prefixOf(key);
      this.#forEach("aliases", key.slice(prefix.length), (name) => reached.add(prefix + name));
      if (relation) this.#forEach(relation, key, add);
    }
    return reached;
  }

  /** The same, for a question that is asked of every program. */
  lasting(question: string, seeds: readonly string[], relation?: RelationName): ReadonlySet<string> {
    const { answers } = this.#kept;
    const asked = [relation, ...seeds].join();
    const last = answers.get(question);
    const keys =
      last?.seeds === asked && this.#stillHolds(last, relation) ? last.keys : this.from(seeds, relation);
    answers.set(question, { seeds: asked, files: this.files, keys });
    return keys;
  }

  /** Whether the files that have come lead from an answer's keys to just what those that have gone did. */
  #stillHolds({ files, keys }: Answer, relation: RelationName | undefined): boolean {
    const { removed, added } = this.#changeFrom(files);
    if (removed.length + added.length > MAX_STALE) return false;
    const [before, after] = [stepsFrom(keys, removed, relation), stepsFrom(keys, added, relation)];
    return before.size === after.size && [...before].every((step) => after.has(step));
  }

  #changeFrom(earlier: ReadonlySet<Relations>): Change {
    return cached(this.#changes, earlier, () => ({
      removed: missingFrom(this.files, earlier),
      added: missingFrom(earlier, this.files),
    }));
  }

  #forEach(relation: RelationName, key: string, visit: (next: string) => unknown): void {
    const { steps } = this.#current.get(relation) ?? this.#merge(relation);
    for (let step = steps.get(key); step; step = step.other) if (this.files.has(step.file)) visit(step.to);
  }

  #merge(relation: RelationName): Merged {
    let merged = this.#kept.merged.get(relation);
    if (!merged || missingFrom(this.files, merged.files).length > MAX_STALE) {
      this.#kept.merged.set(relation, (merged = { files: new Set(), steps: new Map() }));
    }
    const { files, steps } = merged;
    for (const file of missingFrom(files, this.files)) {
      files.add(file);
      file[relation].forEach((from, to) => steps.set(from, { file, to, other: steps.get(from) }));
    }
    this.#current.set(relation, merged);
    return merged;
  }
}

function missingFrom(set: ReadonlySet<Relations>, files: ReadonlySet<Relations>): Relations[] {
  const missing: Relations[] = [];
  for (const file of files) if (!set.has(file)) missing.push(file);
  return missing;
}

/** The steps that some files allow from any of `keys`, as text. */
function stepsFrom(
  keys: ReadonlySet<string>,
  files: readonly Relations[],
  relation?: RelationName,
): Set<string> {
  const steps = new Set<string>();
  for (const file of files) {
    file.aliases.forEach((name, next) => {
      if (PREFIXES.some((prefix) => keys.has(prefix + name))) steps.add(`${name}=${next}`);
    });
    if (!relation) continue;
    file[relation].forEach((key, next) => {
      if (keys.has(key)) steps.add(`${key}>${next}`);
    });
  }
  return steps;
}
