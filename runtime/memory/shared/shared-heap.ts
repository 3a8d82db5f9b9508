import { checkArgument, show } from "../../ownership/arguments.js";
import { TenureError } from "../../ownership/error.js";
import { checkAlignment } from "../arithmetic.js";
import { calculate } from "../ctype.js";
import type { Heap } from "../heap.js";
import { hex, toAddress } from "../linear-memory.js";
import { Arena, type HeapUsage } from "./arena.js";
import { LockWord, LONG_SPIN } from "./lock-word.js";
import { randomWord } from "./random.js";
import { signatureOf } from "./signature.js";
import { checkSignedBuffer, isShared, newSignedBuffer } from "./signed-buffer.js";
import { type BlockingOptions, timeoutOf } from "./timeout.js";

const LOCK_ADDRESS = 4;
/** The index of a word that counts the starts and ends of operations, and so is odd during one. */
const STEPS = 2;
/** The index of a random word that tells heaps apart. A buffer that is sent twice arrives as two objects. */
const IDENTITY = 3;

/** Changes with the records in the buffer, so that another version of the package refuses to attach. */
const FORMAT = "SharedHeap 2";

const MIN_BYTES = 256;
const MAX_BYTES = 2 ** 31 - 1;
const DEFAULT_TIMEOUT_MS = 10_000;

/**
 * A heap of fixed size in a `SharedArrayBuffer`. Any thread may allocate, and any thread may free.
 *
 * Invariant: the arena is touched only under the lock, and is rebuilt first if an operation was cut short.
 */
export class SharedHeap implements Heap {
  /** Send it to another thread, which passes it to `SharedHeap.attach`. */
  readonly buffer: SharedArrayBuffer;
  readonly memory: { readonly buffer: SharedArrayBuffer };
  readonly #words: Int32Array;
  readonly #lock: LockWord;
  readonly #arena: Arena;
  readonly #timeout: number;

  /**
   * Makes an empty heap. `timeout` is how long an operation waits for a thread that stands still inside
   * another, and is 10 seconds by default.
   */
  constructor(byteLength: number, options?: BlockingOptions);
  /** @internal */
  constructor(buffer: SharedArrayBuffer, options?: BlockingOptions);
  constructor(source: number | SharedArrayBuffer, options?: BlockingOptions) {
    const signature = signatureOf(FORMAT);
    this.#timeout = timeoutOf(options, DEFAULT_TIMEOUT_MS);
    if (isShared(source)) checkSignedBuffer(source, signature, "SharedHeap");
    this.buffer = isShared(source) ? source : newSignedBuffer(signature, checkByteLength(source));
    this.memory = { buffer: this.buffer };
    this.#words = new Int32Array(this.buffer, 0, this.buffer.byteLength >> 2);
    this.#lock = new LockWord(this.buffer, LOCK_ADDRESS);
    this.#arena = new Arena(this.#words);
    if (this.buffer === source) return;
    this.#words[IDENTITY] = randomWord();
    this.#arena.format();
  }

  /** Opens the heap whose `buffer` another thread sent. */
  static attach(buffer: SharedArrayBuffer, options?: BlockingOptions): SharedHeap {
    checkSignedBuffer(buffer, signatureOf(FORMAT), "SharedHeap");
    return new SharedHeap(buffer, options);
  }

  /** Returns the address of `size` bytes, aligned to 16 and not cleared, or 0 if there is no room. */
  malloc(size: number): number {
    return this.#allocate(size, 1);
  }

  /** As `malloc`, at a multiple of `align`, which is a power of two. */
  aligned_alloc(align: number, size: number): number {
    calculate(() => checkAlignment(align));
    return this.#allocate(size, align);
  }

  /**
   * Frees an allocation, and ignores 0. Any other address throws, and changes nothing.
   * @unsafe The caller must own the allocation, and no thread may use it afterwards.
   */
  free(address: number): void {
    if (address === 0) return;
    const block = toAddress(address, "the block to free");
    const error = this.#locked((arena) => {
      if (!arena.isAllocated(block)) {
        return new TenureError(
          "ERR_INVALID_FREE",
          `No allocation starts at ${hex(block)}: it was freed already, or did not come from this heap.`,
        );
      }
      if (!arena.hasIntactTag(block)) return corrupt(`beside the allocation at ${hex(block)}`);
      arena.free(block);
      return undefined;
    });
    if (error) throw error;
  }

  /** How full the heap is, over all threads. */
  usage(): HeapUsage {
    return this.#locked((arena) => arena.usage());
  }

  /**
   * Unlocks and mends the heap if a thread died inside one of its operations, and says whether it had.
   * What the thread had allocated stays allocated.
   * @unsafe The thread must have stopped for good.
   */
  recover(threadId: number): boolean {
    if (!this.#lock.takeOver(threadId)) return false;
    this.#runAndUnlock(() => {});
    return true;
  }

  /** @internal */
  isAllocated(address: number): boolean {
    return this.#locked((arena) => arena.isAllocated(address));
  }

  /** @internal */
  isSameAs(other: SharedHeap): boolean {
    return this.#words[IDENTITY] === other.#words[IDENTITY];
  }

  #allocate(size: number, align: number): number {
    if (!Number.isInteger(size) || size < 0) {
      throw new TenureError("ERR_INVALID_ARGUMENT", `A size must be a whole number, not ${show(size)}.`);
    }
    return this.#locked((arena) => arena.allocate(size, align));
  }

  #locked<R>(operation: (arena: Arena) => R): R {
    // Without the timeout, a supervisor that met a dead worker's lock here could never get to `recover`.
    for (;;) {
      const steps = Atomics.load(this.#words, STEPS);
      if (this.#lock.lockSync(LONG_SPIN, this.#timeout)) return this.#runAndUnlock(operation);
      if (Atomics.load(this.#words, STEPS) === steps) throw this.#lock.timedOut("The heap", this.#timeout);
    }
  }

  #runAndUnlock<R>(operation: (arena: Arena) => R): R {
    try {
      const steps = Atomics.or(this.#words, STEPS, 1);
      if (steps & 1 && !this.#arena.rebuild()) throw corrupt("between its allocations");
      const result = operation(this.#arena);
      this.#words[STEPS] = (steps | 1) + 1;
      return result;
    } finally {
      this.#lock.unlock();
    }
  }
}

function checkByteLength(byteLength: number): number {
  checkArgument(
    Number.isInteger(byteLength) && byteLength >= MIN_BYTES && byteLength <= MAX_BYTES,
    `A heap's size must be a whole number of bytes from ${MIN_BYTES} to ${MAX_BYTES}, not ${show(byteLength)}.`,
  );
  return byteLength;
}

function corrupt(where: string): TenureError {
  return new TenureError(
    "ERR_HEAP_CORRUPT",
    `The heap's records ${where} were overwritten. Something wrote outside its allocation.`,
  );
}
