// An access path: a root, and the steps below it. Places are interned, so two that are spelt alike below one root are
// the same object. Two that differ may still hold one value, which only the engine's states say.

/** The key of an element whose index is not known. */
export const ANY_ELEMENT = "*";

/** A step is a field or an element, by its key, or for locks a key that is itself a place. For pins it also says where it is read. */
export class Place<Root, Step = string> {
  readonly depth: number;
  #children?: Map<Step, this>;

  /** A root has no parent, and its own `key` means nothing. */
  constructor(
    readonly root: Root,
    readonly parent: Place<Root, Step> | undefined,
    readonly key: Step,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  child(key: Step): this {
    let child = this.#children?.get(key);
    if (!child) {
      const Kind = this.constructor as new (root: Root, parent: this, key: Step) => this;
      (this.#children ??= new Map()).set(key, (child = new Kind(this.root, this, key)));
    }
    return child;
  }

  descend(keys: readonly Step[]): this {
    return keys.reduce((place, key) => place.child(key), this);
  }

  /** The keys that lead from `ancestor` to this place, or `undefined` if it is not at or below it. */
  keysBelow(ancestor: Place<Root, Step>): Step[] | undefined {
    if (this === ancestor) return [];
    if (this.root !== ancestor.root || this.depth <= ancestor.depth) return undefined;
    const keys = this.parent?.keysBelow(ancestor);
    keys?.push(this.key);
    return keys;
  }

  isWithin(ancestor: Place<Root, Step>): boolean {
    if (this.root !== ancestor.root || this.depth < ancestor.depth) return false;
    return this === ancestor || (this.parent?.isWithin(ancestor) ?? false);
  }

  get keys(): Step[] {
    const keys = this.parent?.keys ?? [];
    if (this.parent) keys.push(this.key);
    return keys;
  }
}

/** Whether a key of a path is an element of a collection: a number, or `*` for an unknown one. */
export function isElement(key: string | undefined): boolean {
  return key !== undefined && (key === "*" || /^\d+$/.test(key));
}
