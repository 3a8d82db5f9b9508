// The allocator behind `SharedHeap`, without its lock: an index of the free blocks, over blocks with boundary tags.
//
//   | control words | one bit for each granule | block | block | … |
//   block: | size | size of the block before | payload (when free: its links in the index) |
//
// A block is named by the address of its payload, which is a multiple of the granule.
//
// Invariant: after every single store, the sizes chain from the first block to the end, and a block's bit is set
// exactly when it is allocated. All else can be derived from those two, which `rebuild` does when a thread has
// died in the middle of an operation.
import { alignUp } from "../arithmetic.js";
import { BIN_COUNT, FreeBlocks, GRANULE, SIZE } from "./free-blocks.js";

const TAG_BYTES = 8;

/** The control words before this index are the heap's own. */
const FIRST_WORD = 4;
const USED = FIRST_WORD;
const PEAK = FIRST_WORD + 1;
const ALLOCATIONS = FIRST_WORD + 2;
const BINS = FIRST_WORD + 3;
const BITMAP = BINS + BIN_COUNT;

/** The word of a block's tag that follows its size. */
const SIZE_BEFORE = SIZE + 1;

/** How full a heap is. Sizes are in bytes, and include each allocation's tag and padding. */
export interface HeapUsage {
  /** The number of live allocations. */
  readonly allocations: number;
  readonly usedBytes: number;
  readonly freeBytes: number;
  /** The most that `usedBytes` has been. */
  readonly peakBytes: number;
  /** The largest size that can be allocated now, at an alignment of 16 or less. */
  readonly largestFree: number;
}

export class Arena {
  readonly #words: Int32Array;
  readonly #free: FreeBlocks;
  readonly #first: number;
  /** Where the block after the last would be. */
  readonly #end: number;

  constructor(words: Int32Array) {
    const bitmapWords = Math.ceil(words.byteLength / GRANULE / 32);
    this.#words = words;
    this.#free = new FreeBlocks(words, BINS);
    this.#first = alignUp((BITMAP + bitmapWords) * 4 + TAG_BYTES, GRANULE);
    this.#end = words.byteLength - (words.byteLength % GRANULE);
  }

  /** Makes one free block of memory that is all zeros. */
  format(): void {
    this.#set(this.#first, SIZE, this.#end - this.#first);
    this.rebuild();
  }

  /** Returns the address of `size` bytes, or 0 if no free block has room. */
  allocate(size: number, align: number): number {
    const needed = alignUp(Math.max(size, 1) + TAG_BYTES, GRANULE);
    if (needed > this.#end - this.#first) return 0;
    const block = align > GRANULE ? this.#fitAligned(needed, align) : this.#free.bestFit(needed);
    return block && this.#carve(block, alignUp(block, align) - block, needed);
  }

  /** Frees an allocated block, and merges it with its free neighbours. */
  free(address: number): void {
    let block = address;
    let size = this.#get(block, SIZE);
    this.#flipBit(block);
    this.#count(-1, -size);
    const after = block + size;
    if (after < this.#end && !this.isAllocated(after)) {
      this.#free.remove(after);
      size += this.#get(after, SIZE);
    }
    const before = block - this.#get(block, SIZE_BEFORE);
    if (block !== this.#first && !this.isAllocated(before)) {
      this.#free.remove(before);
      size += block - before;
      block = before;
    }
    this.#resize(block, size);
    this.#free.add(block);
  }

  /** Whether a live allocation starts at `address`, which may be any number. */
  isAllocated(address: number): boolean {
    if (address % GRANULE !== 0 || address < this.#first || address >= this.#end) return false;
    const granule = address / GRANULE;
    return (this.#word(BITMAP + (granule >> 5)) & (1 << (granule & 31))) !== 0;
  }

  /** Whether the tag of an allocated block agrees with its neighbours. An overrun breaks that. */
  hasIntactTag(block: number): boolean {
    const size = this.#get(block, SIZE);
    const sizeBefore = this.#get(block, SIZE_BEFORE);
    return (
      this.#isPlausible(block, size) &&
      (block + size === this.#end || this.#get(block + size, SIZE_BEFORE) === size) &&
      (block === this.#first || (sizeBefore > 0 && this.#get(block - sizeBefore, SIZE) === sizeBefore))
    );
  }

  usage(): HeapUsage {
    return {
      allocations: this.#word(ALLOCATIONS),
      usedBytes: this.#word(USED),
      freeBytes: this.#end - this.#first - this.#word(USED),
      peakBytes: this.#word(PEAK),
      largestFree: Math.max(0, this.#free.largestSize() - TAG_BYTES),
    };
  }

  /** Derives the index and the figures from the sizes and the bits. False if the chain of sizes is broken. */
  rebuild(): boolean {
    this.#words.fill(0, ALLOCATIONS, BITMAP);
    this.#words[USED] = 0;
    for (let block = this.#first, size: number; block < this.#end; block += size) {
      const isFree = !this.isAllocated(block);
      size = 0;
      do {
        const part = this.#get(block + size, SIZE);
        if (!this.#isPlausible(block + size, part)) return false;
        size += part;
      } while (isFree && block + size < this.#end && !this.isAllocated(block + size));
      this.#resize(block, size);
      if (isFree) this.#free.add(block);
      else this.#count(1, size);
    }
    return true;
  }

  /** Only a heap with no block that is sure to fit is searched for one that happens to lie well. */
  #fitAligned(needed: number, align: number): number {
    const fits = (block: number): boolean => alignUp(block, align) - block + needed <= this.#get(block, SIZE);
    const best = this.#free.bestFit(needed);
    if (best === 0 || fits(best)) return best;
    return this.#free.bestFit(needed + align - GRANULE) || this.#free.find(needed, fits);
  }

  #isPlausible(block: number, size: number): boolean {
    return size > 0 && size % GRANULE === 0 && block + size <= this.#end;
  }

  /** Allocates `size` bytes that start `gap` bytes into a free block. */
  #carve(free: number, gap: number, size: number): number {
    const block = free + gap;
    this.#free.remove(free);
    if (gap > 0) {
      this.#split(free, gap);
      this.#free.add(free);
    }
    if (this.#get(block, SIZE) > size) {
      this.#split(block, size);
      this.#free.add(block + size);
    }
    this.#flipBit(block);
    this.#count(1, size);
    return block;
  }

  /** The second half gets its size first, so that the chain is never broken. */
  #split(block: number, size: number): void {
    this.#resize(block + size, this.#get(block, SIZE) - size);
    this.#resize(block, size);
  }

  #resize(block: number, size: number): void {
    this.#set(block, SIZE, size);
    if (block + size < this.#end) this.#set(block + size, SIZE_BEFORE, size);
  }

  #flipBit(block: number): void {
    const granule = block / GRANULE;
    const index = BITMAP + (granule >> 5);
    this.#words[index] = this.#word(index) ^ (1 << (granule & 31));
  }

  #count(allocations: number, bytes: number): void {
    const used = this.#word(USED) + bytes;
    this.#words[ALLOCATIONS] = this.#word(ALLOCATIONS) + allocations;
    this.#words[USED] = used;
    if (used > this.#word(PEAK)) this.#words[PEAK] = used;
  }

  #word(index: number): number {
    return this.#words[index] ?? 0;
  }

  #get(block: number, field: number): number {
    return this.#word((block >> 2) + field);
  }

  #set(block: number, field: number, value: number): void {
    this.#words[(block >> 2) + field] = value;
  }
}
