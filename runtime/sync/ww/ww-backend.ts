// The wound/wait algorithm. A waiter that holds nothing cannot be part of a deadlock, so the rules
// concern only waiters that hold locks. Under wait-die they wait only for younger holders. Under
// wound-wait they wait for a younger holder only if it is wounded, and a wounded one never waits.
// Either way no cycle can close, and the oldest context never backs off.
import { TenureError } from "../../ownership/error.js";
import type { LockBackend } from "../backend.js";
import { contextError } from "../errors.js";
import { WaitList, type Linked } from "../wait-list.js";
import type { Waiter } from "../waiter.js";
import type { WwClass } from "./ww-class.js";

/**
 * What the mutexes know of a context.
 * @internal
 */
export class Ticket {
  readonly stamp: number;
  /** How many mutexes it holds. This does not grow while it waits. */
  held = 0;
  /** An older context waits for one of its mutexes. */
  wounded = false;
  waiting: Waiter | undefined;

  constructor(stamp: number) {
    this.stamp = stamp;
  }

  assertIdle(): void {
    if (this.waiting) {
      throw contextError("This context is already waiting for a mutex. Await one lock at a time.");
    }
  }
}

interface Entry extends Linked<Entry> {
  readonly waiter: Waiter;
  readonly ticket: Ticket | undefined;
  readonly stamp: number;
}

/**
 * One wound/wait mutex. It goes to its oldest waiter; one without a context is as old as its wait.
 * @internal
 */
export class WwBackend<T> implements LockBackend<T> {
  value: T;
  readonly #class: WwClass;
  #locked = false;
  #holder: Ticket | undefined;
  readonly #queue = new WaitList<Entry>();
  readonly #entries = new Map<Waiter, Entry>();
  /** The waiters that hold other mutexes. */
  readonly #risky = new Set<Entry>();

  constructor(value: T, wwClass: WwClass) {
    this.value = value;
    this.#class = wwClass;
  }

  tryAcquire(_shared: boolean, ticket?: Ticket): boolean {
    if (this.#locked) return false;
    this.#locked = true;
    this.#holder = ticket;
    if (ticket) ticket.held++;
    return true;
  }

  enqueue(waiter: Waiter, ticket?: Ticket): void {
    const stamp = waiter.urgent ? -1 : (ticket?.stamp ?? this.#class.nextStamp());
    const entry: Entry = { waiter, ticket, stamp, previous: undefined, next: undefined };
    let next: Entry | undefined;
    for (let other = this.#queue.last; other && other.stamp > stamp; other = other.previous) next = other;
    this.#queue.insert(entry, next);
    this.#entries.set(waiter, entry);
    if (!ticket) return;
    ticket.waiting = waiter;
    if (ticket.held === 0) return;
    this.#risky.add(entry);
    if (ticket.wounded) backOff(ticket);
    else this.#arbitrate(ticket);
  }

  cancel(waiter: Waiter): void {
    const entry = this.#entries.get(waiter);
    if (!entry) return;
    this.#entries.delete(waiter);
    this.#queue.remove(entry);
    this.#risky.delete(entry);
    if (entry.ticket) entry.ticket.waiting = undefined;
  }

  release(): void {
    if (this.#holder && --this.#holder.held === 0) this.#holder.wounded = false;
    this.#locked = false;
    this.#holder = undefined;
    const next = this.#queue.first;
    if (!next) return;
    this.cancel(next.waiter);
    this.tryAcquire(false, next.ticket);
    next.waiter.grant();
    for (const { ticket } of this.#risky) if (ticket?.held) this.#arbitrate(ticket);
  }

  #arbitrate(waiting: Ticket): void {
    const holder = this.#holder;
    if (!holder) return;
    if (this.#class.policy === "wait-die") {
      if (holder.stamp < waiting.stamp) backOff(waiting);
    } else if (waiting.stamp < holder.stamp) {
      holder.wounded = true;
      backOff(holder);
    }
  }
}

/** @internal */
export function backOffError(): TenureError {
  return new TenureError(
    "ERR_BACK_OFF",
    "This context must back off to avoid a deadlock. Let the error reach lockAll(), or unlock everything and call lockSlow().",
  );
}

/** Ends the context's wait, if it has one. */
function backOff(ticket: Ticket): void {
  ticket.waiting?.abort(backOffError());
}

/** @internal */
export function isBackOff(error: unknown): boolean {
  return error instanceof TenureError && error.code === "ERR_BACK_OFF";
}

/**
 * A mutex as one context sees it. The context's guards keep it, so they lock again through the context.
 * @internal
 */
export class TicketBackend<T> implements LockBackend<T> {
  readonly ticket: Ticket;
  readonly moved: (guard: object) => void;
  readonly #mutex: WwBackend<T>;

  constructor(mutex: WwBackend<T>, ticket: Ticket, moved: (guard: object) => void) {
    this.moved = moved;
    this.#mutex = mutex;
    this.ticket = ticket;
  }

  get value(): T {
    return this.#mutex.value;
  }

  set value(value: T) {
    this.#mutex.value = value;
  }

  tryAcquire(): boolean {
    this.ticket.assertIdle();
    return this.#mutex.tryAcquire(false, this.ticket);
  }

  enqueue(waiter: Waiter): void {
    this.#mutex.enqueue(waiter, this.ticket);
  }

  cancel(waiter: Waiter): void {
    this.#mutex.cancel(waiter);
  }

  release(): void {
    this.#mutex.release();
  }
}
