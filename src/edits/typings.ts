// Answers that come from types alone. No sealed body bears on them, so they outlast the summaries that asked for them,
// and an edited function can be analysed again with little help from the checker, which is slow until it has warmed up.
import { cached } from "../collections.js";
import type { Reached } from "./impact.js";
import type { Part } from "./parts.js";
import type { Answers } from "./portable.js";

interface Derived {
  readonly words: readonly string[];
  readonly answers: Answers;
}

/** Each half-typed name leaves a derivation behind. A file that has gathered this many starts again. */
const MAX_DERIVATIONS = 10_000;

export class Typings {
  readonly #byFile = new Map<string, Map<string, Derived>>();
  readonly #byPart = new WeakMap<Part, Answers>();

  /** The answers that hold for any expression of a file with this derivation, until an edit reaches a name in it. */
  ofDerivation(fileName: string, derivation: string): Answers {
    const derived = cached(this.#byFile, fileName, () => new Map<string, Derived>());
    if (derived.size > MAX_DERIVATIONS) derived.clear();
    return cached(derived, derivation, () => ({ words: wordsIn(derivation), answers: new Map() })).answers;
  }

  /** The answers that hold until a part is edited, or refers to a surface that is. */
  ofPart(part: Part): Answers {
    return cached(this.#byPart, part, (): Answers => new Map());
  }

  has(part: Part): boolean {
    return this.#byPart.has(part);
  }

  forget({ sources, names, localNames }: Reached): void {
    for (const source of sources) if (typeof source !== "string") this.#byPart.delete(source);
    const everywhere = new Set(names.flatMap(wordsIn));
    for (const [fileName, derived] of this.#byFile) {
      const here = new Set(localNames.get(fileName)?.flatMap(wordsIn));
      if (everywhere.size + here.size === 0) continue;
      derived.forEach(({ words }, derivation) => {
        if (words.some((word) => everywhere.has(word) || here.has(word))) derived.delete(derivation);
      });
    }
  }
}

function wordsIn(text: string): string[] {
  return text.match(/[\p{ID_Continue}$]+/gu) ?? [];
}
