// Which names lead to which, in one file. These are only strings, so keeping them keeps no syntax tree alive.
import { append } from "../collections.js";

/** From a key to the keys that matter if it does. */
export type Relation = Map<string, string[]>;

export class Relations {
  /** To what may give a resource, or never return, because of it. */
  readonly yields: Relation = new Map();
  /** To the functions that call it. */
  readonly calls: Relation = new Map();
  /** To the functions that call it and may wait for its result. */
  readonly waits: Relation = new Map();
  /** To the functions that pass their own receiver, fields or arguments to it. */
  readonly kills: Relation = new Map();
  /** From a name to the names that it is imported, exported or copied under. */
  readonly aliases: Relation = new Map();
  /** From a class to those that extend it, each as `classKey` gives it. */
  readonly heirs: Relation = new Map();
  /** From a name to the marks that it has, such as `GETTER`. */
  readonly marks: Relation = new Map();

  addYields(key: string, mentioned: readonly string[]): void {
    for (const other of mentioned) append(this.yields, other, key);
  }

  addAlias(original: string | undefined, name: string | undefined): void {
    if (original !== undefined && name !== undefined && original !== name)
      append(this.aliases, original, name);
  }
}

export type RelationName = Exclude<keyof Relations, `add${string}`>;

/** A getter has this name. */
export const GETTER = "getter";
/** Some `using` declaration takes the result of a function with this name. */
export const DISPOSED = "disposed";
