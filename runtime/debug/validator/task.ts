import { type Linked, WaitList } from "../../sync/wait-list.js";
import type { EarlyUnlock } from "./ledger.js";
import type { LockClaim, Request } from "./lock-claim.js";

/** How far a walk follows waiters. Only a recursive promise loop is deeper. */
const MOST_WAITERS = 1000;

let clock = 0;

/**
 * A number that is greater at each call, to tell what came first.
 * @internal
 */
export function tick(): number {
  return ++clock;
}

/** One end of a link, in a task's list of its waiters or of its sources. `task` is the one at the other end. */
interface End extends Linked<End> {
  readonly task: Task;
}

/**
 * One task's wait for another.
 * @internal
 */
export class Link {
  readonly waiter: Task;
  readonly source: Task;
  /** Whether it is an `await`. */
  readonly resumes: boolean;
  isOver = false;
  /** Absent if the source has ended, as nobody asks who waits for such a task. */
  readonly #amongWaiters: End | undefined;
  readonly #amongSources: End;

  constructor(waiter: Task, source: Task, resumes: boolean) {
    this.waiter = waiter;
    this.source = source;
    this.resumes = resumes;
    this.#amongSources = { task: source, previous: undefined, next: undefined };
    (waiter.sources ??= new WaitList()).insert(this.#amongSources);
    if (source.settled && !source.isUnsure) return;
    this.#amongWaiters = { task: waiter, previous: undefined, next: undefined };
    (source.waiters ??= new WaitList()).insert(this.#amongWaiters);
  }

  end(): void {
    this.isOver = true;
    if (this.#amongWaiters) this.source.waiters?.remove(this.#amongWaiters);
    this.waiter.sources?.remove(this.#amongSources);
  }
}

/**
 * A promise, and the code whose end settles it: one call of an async function, or of a `then` callback.
 * @internal
 */
export class Task {
  readonly born: number = tick();
  /** The tasks that cannot go on until this one has settled. */
  waiters: WaitList<End> | undefined;
  /** The tasks that this one waits for. */
  sources: WaitList<End> | undefined;
  /** The wait that ends when this promise's job runs. */
  reaction: Link | undefined;
  /** The task that called this one. It need not wait for it. */
  caller: Task | undefined;
  /** For the result of `Promise.all` and its kin: whether it needs all of its sources, or any one. */
  needs: "all" | "any" | undefined;
  settled = false;
  /** How many frames may be the true owner of this task's code, and the tasks that this one's frame puts in doubt. */
  doubts = 0;
  spoilt: Task[] | undefined;

  // The ledger's records.
  /** A lock that was held when it began. Its holder may yet await it. */
  startedUnder: LockClaim | undefined;
  holds: Set<LockClaim> | undefined;
  /** The claims that it took, and that went to its caller when its frame vanished. */
  passedOn: LockClaim[] | undefined;
  requests: readonly Request[] | undefined;
  earlyUnlocks: EarlyUnlock[] | undefined;

  /** Whether its promise may have nothing to do with its code. Waiting for the one then says nothing of the other. */
  get isUnsure(): boolean {
    return this.doubts > 0;
  }

  /** Whether it is stuck for as long as any one of its sources is. */
  get blocks(): boolean {
    return (!this.settled || this.isUnsure) && this.needs !== "any";
  }

  get isWaiting(): boolean {
    return this.sources?.first !== undefined;
  }
}

/**
 * The tasks, and every task that is stuck while they are.
 * @internal
 */
export function stuckWith(tasks: Iterable<Task>): Set<Task> {
  const found = new Set(tasks);
  for (const task of found) {
    if (found.size > MOST_WAITERS) break;
    if (task.isUnsure) continue;
    for (let end = task.waiters?.first; end; end = end.next) if (end.task.blocks) found.add(end.task);
  }
  return found;
}

/**
 * The task, and every task that must end before it can.
 * @internal
 */
export function neededBy(start: Task): Set<Task> {
  const found = new Set(start.isUnsure ? [] : [start]);
  for (const task of found) {
    if (!task.blocks) continue;
    for (let end = task.sources?.first; end; end = end.next) if (!end.task.isUnsure) found.add(end.task);
  }
  return found;
}

/**
 * The tasks, and every task on whose behalf they may be running. A race counts, and so does a caller
 * that has returned a promise, because the engine ties it to that promise only a tick later.
 * @internal
 */
export function servedBy(tasks: Iterable<Task>): Set<Task> {
  const found = new Set(tasks);
  const add = (task: Task): unknown => (!task.settled || task.isUnsure) && found.add(task);
  for (const { waiters, caller } of found) {
    if (found.size > MOST_WAITERS) break;
    for (let end = waiters?.first; end; end = end.next) add(end.task);
    if (caller && !caller.isWaiting) add(caller);
  }
  return found;
}
