// Answers about the parts of a program, and which parts were read for which.
import type ts from "typescript";
import { cached } from "../collections.js";
import type { Project } from "../project.js";
import type { Source } from "./impact.js";
import type { Answers, Parcel } from "./portable.js";

/** Stands for every answer at once. No file has this name. */
export const EVERYTHING = "";

/** A question about some code. It must not hold on to a program. */
export type Probe<N> = (project: Project, node: N) => boolean | string;

/** All that some readers learnt of a part was the answer to one question. While that stands, so does what they know. */
export interface Glance {
  readonly node: Parcel<ts.Node>;
  readonly probe: Probe<ts.Node>;
  readonly answer: boolean | string;
  readonly readers: Set<Source>;
}

interface Entry {
  readonly answers: Answers;
  readonly readers: Set<Source>;
  /** What it has read or glanced at. */
  readonly reads: Set<Source>;
  readonly glances: Map<string, Glance>;
}

export class Ledger {
  readonly #entries = new Map<Source, Entry>();

  has(source: Source): boolean {
    return this.#entries.has(source);
  }

  answersOf(source: Source): Answers {
    return this.#entryOf(source).answers;
  }

  link(reader: Source, read: Source): void {
    if (reader === read) return;
    this.#entryOf(reader).reads.add(read);
    this.#entryOf(read).readers.add(reader);
  }

  glance(reader: Source, read: Source, key: string, make: () => Omit<Glance, "readers">): void {
    if (reader === read) return;
    this.#entryOf(reader).reads.add(read);
    cached(this.#entryOf(read).glances, key, () => ({ ...make(), readers: new Set<Source>() })).readers.add(
      reader,
    );
  }

  /**
   * Drops what is known of some sources, and of all that read them. Gives the glances at those that `maySpare` their
   * readers, which have to be taken again, or `undefined` if nothing can be left.
   */
  forget(sources: Iterable<Source>, maySpare: (glance: Glance) => boolean): Glance[] | undefined {
    const stale = new Set(sources);
    const spared: Glance[] = [];
    for (const source of stale) {
      const entry = this.#entries.get(source);
      if (!entry) continue;
      this.#entries.delete(source);
      for (const reader of entry.readers) stale.add(reader);
      for (const glance of entry.glances.values()) {
        if (maySpare(glance)) spared.push(glance);
        else for (const reader of glance.readers) stale.add(reader);
      }
      for (const read of entry.reads) this.#unlink(source, read);
    }
    for (const { readers } of spared)
      for (const reader of readers) if (stale.has(reader)) readers.delete(reader);
    return stale.has(EVERYTHING) ? undefined : spared.filter(({ readers }) => readers.size > 0);
  }

  #unlink(reader: Source, read: Source): void {
    const entry = this.#entries.get(read);
    entry?.readers.delete(reader);
    entry?.glances.forEach(({ readers }, key) => {
      if (readers.delete(reader) && readers.size === 0) entry.glances.delete(key);
    });
  }

  #entryOf(source: Source): Entry {
    return cached(this.#entries, source, () => ({
      answers: new Map(),
      readers: new Set(),
      reads: new Set(),
      glances: new Map(),
    }));
  }
}
