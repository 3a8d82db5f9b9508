// Answers that come from types alone. No sealed body bears on them, so they outlast the summaries that asked for them,
// and an edited function can be analysed again with little help from the checker, which is slow until it has warmed up.
import { cached } from "../collections.js";
import { withoutPlainCalls } from "./derivations.js";
import type { Changed, Reached } from "./impact.js";
import type { Part } from "./parts.js";
import type { Answers } from "./portable.js";

interface Derived {
  readonly words: readonly string[];
  /** Those that are more than the name in a plain call. */
  readonly values: readonly string[];
  readonly answers: Answers;
}

/** Each half-typed name leaves a derivation behind. A file that has gathered this many starts again. */
const MAX_DERIVATIONS = 10_000;

export class Typings {
  readonly #byFile = new Map<string, Map<string, Derived>>();
  readonly #byPart = new WeakMap<object, Answers>();

  /** The answers that hold for any expression of a file with this derivation, until an edit reaches a name in it. */
  ofDerivation(fileName: string, derivation: string): Answers {
    const derived = cached(this.#byFile, fileName, () => new Map<string, Derived>());
    if (derived.size > MAX_DERIVATIONS) derived.clear();
    return cached(derived, derivation, () => ({
      words: wordsIn(derivation),
      values: wordsIn(withoutPlainCalls(derivation)),
      answers: new Map(),
    })).answers;
  }

  /** The answers that hold until a part is edited, or refers to a surface that is. */
  ofPart(part: Part): Answers {
    return cached(this.#byPart, part, (): Answers => new Map());
  }

  has(part: Part): boolean {
    return this.#byPart.has(part);
  }

  /** An answer that holds a node of an edited surface lapses by itself. */
  forget({ sources, names }: Reached): void {
    for (const source of sources) if (typeof source !== "string") this.#byPart.delete(source);
    if (names.length === 0) return;
    for (const [file, derived] of this.#byFile) {
      const changes = names.filter(({ fileName = file }) => fileName === file);
      const retyped = wordsOf(changes.filter(({ keepsResult }) => !keepsResult));
      const called = wordsOf(changes.filter(({ keepsResult }) => keepsResult));
      derived.forEach(({ words, values }, derivation) => {
        if (words.some((word) => retyped.has(word)) || values.some((word) => called.has(word)))
          derived.delete(derivation);
      });
    }
  }
}

function wordsOf(changes: readonly Changed[]): Set<string> {
  return new Set(changes.flatMap(({ name }) => wordsIn(name)));
}

function wordsIn(text: string): string[] {
  return text.match(/[\p{ID_Continue}$]+/gu) ?? [];
}
