import { TenureError } from "../../ownership/error.js";
import type { LockBackend } from "../../sync/backend.js";
import { firstUnhurried, WaitList } from "../../sync/wait-list.js";
import type { Waiter } from "../../sync/waiter.js";
import { alignUp } from "../arithmetic.js";
import { checkType, type CType } from "../ctype.js";
import type { Region } from "../region.js";
import { assign } from "../view.js";
import { sleepOn } from "./futex.js";
import { Lease } from "./lease.js";
import { LockWord } from "./lock-word.js";
import { GuardedRegion, type Place, type Storage } from "./place.js";
import { signatureOf } from "./signature.js";

const WORD_BYTES = 4;

const dataOffset = (type: CType): number => alignUp(WORD_BYTES, type.align);

/** @internal The storage of `struct { uint32_t word; T data; }`. */
export function lockStorage(kind: string, type: CType): Storage {
  checkType(type, `The type of a ${kind}'s data`);
  const align = Math.max(WORD_BYTES, type.align);
  return {
    name: `${kind}<${type.name}>`,
    size: alignUp(dataOffset(type) + type.size, align),
    align,
    signature: signatureOf(kind, type),
    store(region, address, init): void {
      type.store(region, address + dataOffset(type), init);
      region.writable().setInt32(address, 0);
    },
  };
}

/**
 * The back end of `SharedMutex` and `SpinLock`: a lock word, and the data after it.
 *
 * Invariant: the lease, if there is one, is held once for the lock and once for each waiter.
 * @internal
 */
export class WordBackend<T> implements LockBackend<T> {
  readonly place: Place;
  readonly word: LockWord;
  /** While this is set, `tryAcquire` takes the lock from that thread, and in no other case. */
  recovering: { readonly threadId: number } | undefined;
  readonly #type: CType<T>;
  readonly #lease: Lease | undefined;
  readonly #data: Region;
  readonly #dataAddress: number;
  #held = false;
  /** This thread's tasks queue here, and only the first competes with other threads. */
  readonly #waiters = new WaitList<Waiter>();
  #serving: AbortController | undefined;

  constructor(place: Place, type: CType<T>) {
    this.place = place;
    this.word = new LockWord(place.buffer, place.address);
    this.#type = type;
    this.#lease = place.region instanceof Lease ? place.region : undefined;
    this.#dataAddress = place.address + dataOffset(type);
    this.#data = new GuardedRegion(place.region, () => this.#refusal());
  }

  get value(): T {
    return this.#type.load(this.#data, this.#dataAddress);
  }

  set value(value: T) {
    assign(this.#type, this.#data, this.#dataAddress, value);
  }

  tryAcquire(): boolean {
    this.place.region.data();
    const taken = this.recovering
      ? this.word.takeOver(this.recovering.threadId)
      : this.#waiters.first === undefined && this.word.tryLock();
    if (taken) this.#took();
    return taken;
  }

  /** Returns with the lock taken, or throws. */
  acquireSync(spins: number, timeout: number, what: string): void {
    this.place.region.data();
    if (!this.word.lockSync(spins, timeout)) throw this.word.timedOut(what, timeout);
    this.#took();
  }

  enqueue(waiter: Waiter): void {
    this.#lease?.hold();
    this.#waiters.insert(waiter, waiter.urgent ? firstUnhurried(this.#waiters) : undefined);
    if (!this.#serving) void this.#serve((this.#serving = new AbortController()).signal);
  }

  cancel(waiter: Waiter): void {
    this.#waiters.remove(waiter);
    if (this.#waiters.first === undefined) {
      this.#serving?.abort();
      this.#serving = undefined;
    }
    this.#lease?.drop();
  }

  release(): void {
    this.#held = false;
    if (this.#isMemoryOurs()) this.word.unlock();
    else Atomics.notify(this.word.words, 0);
    this.#lease?.drop();
  }

  async #serve(signal: AbortSignal): Promise<void> {
    let waiter;
    while (!signal.aborted && (waiter = this.#waiters.first) !== undefined) {
      if (!this.#isMemoryOurs()) {
        this.#waiters.remove(waiter);
        waiter.fail(freed());
        continue;
      }
      const marked = this.word.lockOrMark();
      if (marked === 0) {
        // The waiter's hold on the lease becomes the lock's.
        this.#waiters.remove(waiter);
        this.#held = true;
        waiter.grant();
      } else {
        await sleepOn(this.word.words, 0, marked, signal);
      }
    }
    if (!signal.aborted) this.#serving = undefined;
  }

  #took(): void {
    this.#held = true;
    this.#lease?.hold();
  }

  /** A container with a sole owner has no lease, and frees the lock with itself even if it is held. */
  #isMemoryOurs(): boolean {
    return this.#lease !== undefined || this.place.region.isLive;
  }

  #refusal(): Error | undefined {
    if (!this.#isMemoryOurs()) return freed();
    if (this.#held) return undefined;
    return new TenureError(
      "ERR_LOCK_NOT_HELD",
      "A view of a lock's data was used after the lock was unlocked.",
    );
  }
}

function freed(): TenureError {
  return new TenureError(
    "ERR_USE_AFTER_RELEASE",
    "The allocation that held this lock was released or moved.",
  );
}
