// Which names lead to which, in one file. These are only strings, so keeping them keeps no syntax tree alive.

/** Steps from a key to a key that matters if it does. Most relations are never asked, so adding a step only lists it. */
export class Relation {
  readonly from: string[] = [];
  readonly to: string[] = [];

  add(from: string, to: string): void {
    this.from.push(from);
    this.to.push(to);
  }

  /** Leaves out the steps from some keys. */
  drop(keys: ReadonlySet<string>): void {
    const [from, to] = [this.from.splice(0), this.to.splice(0)];
    from.forEach((key, at) => keys.has(key) || this.add(key, to[at] ?? key));
  }

  forEach(visit: (from: string, to: string) => void): void {
    this.from.forEach((from, at) => visit(from, this.to[at] ?? from));
  }
}

export class Relations {
  /** To what may give a resource, or never return, because of it. */
  readonly yields = new Relation();
  /** To the functions that call it. */
  readonly calls = new Relation();
  /** To the functions that call it and may wait for its result. */
  readonly waits = new Relation();
  /** To those of them that can be given a callback or a lock. */
  readonly relays = new Relation();
  /** To the functions that pass their own receiver, fields or arguments to it. */
  readonly kills = new Relation();
  /** From a name to the names that it is imported, exported or copied under. */
  readonly aliases = new Relation();
  /** From a class to those that extend it, each as `classKey` gives it. */
  readonly heirs = new Relation();
  /** From a name to the marks that it has, such as `GETTER`. */
  readonly marks = new Relation();

  addYields(key: string, mentioned: readonly string[]): void {
    for (const other of mentioned) this.yields.add(other, key);
  }

  addAlias(original: string | undefined, name: string | undefined): void {
    if (original !== undefined && name !== undefined && original !== name) this.aliases.add(original, name);
  }
}

export type RelationName = Exclude<keyof Relations, `add${string}`>;

/** A getter has this name. */
export const GETTER = "getter";
/** Some `using` declaration takes the result of a function with this name. */
export const DISPOSED = "disposed";
