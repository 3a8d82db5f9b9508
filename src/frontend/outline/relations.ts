// Which names lead to which, in one file. These are only strings and numbers, so keeping them keeps no syntax tree alive.

/** Steps from a key to a key that matters if it does. Most relations are never asked, so adding a step only lists it. */
export class Relation<To = string> {
  readonly from: string[] = [];
  readonly to: To[] = [];

  add(from: string, to: To): void {
    this.from.push(from);
    this.to.push(to);
  }

  /** Leaves out the steps from some keys. */
  drop(keys: ReadonlySet<string>): void {
    const [from, to] = [this.from.splice(0), this.to.splice(0)];
    from.forEach((key, at) => keys.has(key) || this.add(key, to[at] as To));
  }

  forEach(visit: (from: string, to: To) => void): void {
    this.from.forEach((from, at) => visit(from, this.to[at] as To));
  }
}

export class Relations {
  /** From a name to the file's calls of that name, by number. `call-steps.ts` says where each of them leads. */
  readonly sites = new Relation<number>();
  /** To what may give a resource, or never return, because it is declared so. */
  readonly yields = new Relation();
  /** To the functions that throw, and from a class to those that run its constructor. */
  readonly calls = new Relation();
  /** To the functions that dispose of something of their callers', and to a class that passes on its arguments. */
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

export type Listed = Exclude<keyof Relations, `add${string}`>;

/** A getter has this name. */
export const GETTER = "getter";
/** Some `using` declaration takes the result of a function with this name. */
export const DISPOSED = "disposed";
