// Answers about the parts of a program, and which parts were read for which.
import { cached } from "../collections.js";
import type { Source } from "./impact.js";
import type { Parcel } from "./portable.js";

/** Stands for every answer at once. No file has this name. */
export const EVERYTHING = "";

interface Entry {
  readonly answers: Map<string, Parcel<unknown>>;
  readonly readers: Set<Source>;
  readonly reads: Set<Source>;
}

export class Ledger {
  readonly #entries = new Map<Source, Entry>();

  has(source: Source): boolean {
    return this.#entries.has(source);
  }

  answersOf(source: Source): Map<string, Parcel<unknown>> {
    return this.#entryOf(source).answers;
  }

  link(reader: Source, read: Source): void {
    if (reader === read) return;
    this.#entryOf(reader).reads.add(read);
    this.#entryOf(read).readers.add(reader);
  }

  /** Drops what is known of some sources, and of all that read them. Says whether anything can be left. */
  forget(sources: Iterable<Source>): boolean {
    const stale = new Set(sources);
    for (const source of stale) {
      const entry = this.#entries.get(source);
      this.#entries.delete(source);
      for (const reader of entry?.readers ?? []) stale.add(reader);
      for (const read of entry?.reads ?? []) this.#entries.get(read)?.readers.delete(source);
    }
    return !stale.has(EVERYTHING);
  }

  #entryOf(source: Source): Entry {
    return cached(this.#entries, source, () => ({
      answers: new Map(),
      readers: new Set(),
      reads: new Set(),
    }));
  }
}
