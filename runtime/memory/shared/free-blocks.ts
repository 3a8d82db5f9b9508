// The free blocks of an arena, by size. Bin `n` holds the sizes from 2^n to just under 2^(n+1), as a binary trie on
// the bits of the size, highest first. Each node of the trie is a block, and heads a list of the others of its size.
// A node may have any size that its path allows. No operation but `find` takes more steps than a size has bits.

/** Every size is a multiple of this, and so is the address of every block. */
export const GRANULE = 16;
export const BIN_COUNT = 32;

// A block's words, counted from its payload. The smallest has no room for children, and its bin needs none.
export const SIZE = -2;
const NEXT = 0;
const PREVIOUS = 1;
const LOWER = 2;
const HIGHER = 3;

const binOf = (size: number): number => 31 - Math.clz32(size);

/** A block is named by its address, and a link by the index of the word that holds it. 0 is no block. */
export class FreeBlocks {
  readonly #words: Int32Array;
  readonly #bins: number;

  /** The words from `bins` on hold the roots. It is empty when they are all 0. */
  constructor(words: Int32Array, bins: number) {
    this.#words = words;
    this.#bins = bins;
  }

  add(block: number): void {
    const link = this.#linkFor(this.#get(block, SIZE));
    const head = this.#at(link);
    this.#set(block, NEXT, head);
    if (head !== 0) this.#set(head, PREVIOUS, block);
    this.#replace(link, head, block);
  }

  remove(block: number): void {
    const next = this.#get(block, NEXT);
    const previous = this.#get(block, PREVIOUS);
    if (previous === 0) {
      const link = this.#linkFor(this.#get(block, SIZE));
      return this.#replace(link, block, next || this.#takeLeaf(block));
    }
    this.#set(previous, NEXT, next);
    if (next !== 0) this.#set(next, PREVIOUS, previous);
  }

  /** The smallest block of at least this size. */
  bestFit(size: number): number {
    const first = binOf(size);
    let best = 0;
    /** The deepest subtree beside the path whose sizes are all greater. */
    let greater = 0;
    for (let node = this.#at(this.#bins + first), bit = first - 1; node !== 0; bit--) {
      const found = this.#get(node, SIZE);
      if (found === size) return node;
      if (found > size) best = this.#smaller(best, node);
      const side = (size >> bit) & 1 ? HIGHER : LOWER;
      if (side === LOWER) greater = this.#child(node, HIGHER) || greater;
      node = this.#child(node, side);
    }
    for (let bin = first + 1; best === 0 && greater === 0 && bin < BIN_COUNT; bin++) {
      greater = this.#at(this.#bins + bin);
    }
    for (let node = greater; node !== 0; node = this.#child(node, LOWER) || this.#child(node, HIGHER)) {
      best = this.#smaller(best, node);
    }
    return best;
  }

  /** Looks at every block of at least this size, until one fits. */
  find(size: number, fits: (block: number) => boolean): number {
    for (let node = this.bestFit(size); node !== 0; node = this.bestFit(this.#get(node, SIZE) + GRANULE)) {
      for (let block = node; block !== 0; block = this.#get(block, NEXT)) if (fits(block)) return block;
    }
    return 0;
  }

  largestSize(): number {
    let node = 0;
    for (let bin = BIN_COUNT - 1; bin >= 0 && node === 0; bin--) node = this.#at(this.#bins + bin);
    let largest = 0;
    for (; node !== 0; node = this.#child(node, HIGHER) || this.#child(node, LOWER)) {
      largest = Math.max(largest, this.#get(node, SIZE));
    }
    return largest;
  }

  /** The link that leads to the node of this size, or the empty one where that node belongs. */
  #linkFor(size: number): number {
    let bit = binOf(size);
    let link = this.#bins + bit;
    for (let node; (node = this.#at(link)) !== 0 && this.#get(node, SIZE) !== size && bit > 0;) {
      link = (node >> 2) + ((size >> --bit) & 1 ? HIGHER : LOWER);
    }
    return link;
  }

  /** Makes `heir` the node at the link, with the children of the `old` one. Either may be 0. */
  #replace(link: number, old: number, heir: number): void {
    this.#words[link] = heir;
    if (heir === 0) return;
    this.#set(heir, PREVIOUS, 0);
    if (this.#get(heir, SIZE) === GRANULE) return;
    this.#set(heir, LOWER, old && this.#get(old, LOWER));
    this.#set(heir, HIGHER, old && this.#get(old, HIGHER));
  }

  /** Cuts a leaf off from below the node. Its size is one that the node's path allows. */
  #takeLeaf(root: number): number {
    let link = 0;
    for (
      let node = root, side;
      this.#child(node, (side = this.#child(node, LOWER) ? LOWER : HIGHER)) !== 0;
    ) {
      link = (node >> 2) + side;
      node = this.#at(link);
    }
    if (link === 0) return 0;
    const leaf = this.#at(link);
    this.#words[link] = 0;
    return leaf;
  }

  #smaller(best: number, block: number): number {
    return best !== 0 && this.#get(best, SIZE) <= this.#get(block, SIZE) ? best : block;
  }

  #child(node: number, side: number): number {
    return this.#get(node, SIZE) === GRANULE ? 0 : this.#get(node, side);
  }

  #at(index: number): number {
    return this.#words[index] ?? 0;
  }

  #get(block: number, field: number): number {
    return this.#at((block >> 2) + field);
  }

  #set(block: number, field: number, value: number): void {
    this.#words[(block >> 2) + field] = value;
  }
}
