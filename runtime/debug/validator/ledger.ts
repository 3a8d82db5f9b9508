// Keeps each held lock and each request with a task. A lock is held "around" a request when its
// holder waits, directly or through other tasks, for the task that made the request.
import type { LockClaim, Request } from "./lock-claim.js";
import { TaskTracker, type TaskListener } from "./task-tracker.js";
import { neededBy, servedBy, stuckWith, type Task, tick } from "./task.js";

/** A task can be awaited after it has used a lock, so it remembers this many of its requests. */
const REQUESTS_KEPT = 16;

/**
 * A lock that another task unlocked while its holder waited for nothing. The times are `tick`s.
 * @internal
 */
export interface EarlyUnlock {
  readonly claim: LockClaim;
  readonly since: number;
  readonly until: number;
  readonly unlocker: Task;
}

/** @internal */
export class Ledger implements TaskListener {
  readonly tasks: TaskTracker = new TaskTracker(this);
  readonly #holders = new WeakMap<object, Set<LockClaim>>();
  /** The claims that have requests waiting to be confirmed. */
  readonly #suspects = new Set<LockClaim>();
  /** The claim whose guard is about to settle a promise. */
  #carried: LockClaim | undefined;
  #held = 0;

  give(claim: LockClaim, task: Task | undefined): void {
    claim.holder?.holds?.delete(claim);
    claim.holder = task;
    if (task) (task.holds ??= new Set()).add(claim);
  }

  take(claim: LockClaim): void {
    claim.since = tick();
    this.#held++;
    this.tasks.takeCare(claim);
    const holders = this.#holders.get(claim.lock);
    if (holders) holders.add(claim);
    else this.#holders.set(claim.lock, new Set([claim]));
  }

  drop(claim: LockClaim): void {
    this.#noteEarlyUnlock(claim);
    if (this.#suspects.delete(claim)) this.#confirm(claim);
    claim.doubted?.clear();
    claim.since = undefined;
    this.#held--;
    this.#holders.get(claim.lock)?.delete(claim);
  }

  doubt(claim: LockClaim): void {
    claim.doubted ??= new Set();
  }

  carry(claim: LockClaim): void {
    this.#carried = claim;
  }

  request(request: Request, promise: Promise<unknown>): void {
    this.#remember(this.tasks.taskOf(promise), [request]);
  }

  /** The whole thread waits, so every caller on the stack does. */
  block(request: Request): void {
    const running = this.tasks.running();
    for (const hold of this.#heldBy(stuckWith(running))) this.#order(hold, request);
    request.endedAt = tick();
    this.#remember(this.tasks.current(), [request]);
  }

  hasSeenTaken(lock: object): boolean {
    return this.#holders.has(lock);
  }

  /** The lock's claims that the running code holds, or might for all that can be told. */
  ownClaims(lock: object): LockClaim[] {
    const served = servedBy(this.tasks.running());
    return [...(this.#holders.get(lock) ?? [])].filter(
      ({ holder, doubted }) => doubted || !holder || holder.settled || served.has(holder),
    );
  }

  /** The process has nothing left to do, so a request that still waits under a presumed holder is stuck. */
  confirmStuck(): void {
    for (const claim of this.#suspects) {
      for (const request of claim.doubted ?? []) {
        if (request.endedAt === Infinity) request.claim.graph.addEdge(claim, request.claim);
      }
    }
  }

  /** The claims that may be held around the running code. */
  nearby(): LockClaim[] {
    return this.#held === 0 ? [] : this.#heldBy(servedBy(this.tasks.candidates()));
  }

  lockNearby(): LockClaim | undefined {
    if (this.#held === 0) return undefined;
    let outermost;
    for (const { holds, startedUnder } of servedBy(this.tasks.candidates())) {
      for (const claim of holds ?? []) outermost = claim;
      if (startedUnder?.since !== undefined) outermost = startedUnder;
    }
    return outermost;
  }

  unsure(task: Task): void {
    for (const claim of task.holds ?? []) this.doubt(claim);
  }

  vanished(task: Task, outer: Task | undefined): void {
    if (!task.holds?.size) return;
    task.passedOn = [...task.holds];
    for (const claim of task.passedOn) {
      this.doubt(claim);
      if (outer) this.give(claim, outer);
    }
  }

  returned(task: Task, source: Task): void {
    for (const claim of task.passedOn ?? []) {
      // It made its result after the lock was taken, so it was running then.
      if (claim.doubted && (claim.since ?? Infinity) < source.born) this.#entrust(claim, task);
    }
    task.passedOn = undefined;
  }

  unmasked(standIn: Task, task: Task): void {
    for (const claim of standIn.holds ?? []) this.give(claim, task);
  }

  linked(waiter: Task, source: Task): void {
    this.#carried = undefined;
    if (waiter.earlyUnlocks) this.#orderEarlyUnlocks(waiter, source);
    if (this.#held === 0 || !waiter.blocks) return;
    const holds = this.#heldBy(stuckWith([waiter]));
    if (holds.length === 0) return;
    for (const task of neededBy(source)) {
      for (const request of task.requests ?? []) {
        for (const hold of holds) this.#order(hold, request);
      }
    }
  }

  resumed(waiter: Task, source: Task): void {
    this.#carried = undefined;
    const { requests, holds } = source;
    if (requests) {
      source.requests = undefined;
      for (const request of requests) request.endedAt = Math.min(request.endedAt, tick());
      if (waiter.blocks && !source.isUnsure) this.#remember(waiter, requests);
    }
    if (holds === undefined) return;
    for (const claim of holds) {
      // The promise of an unsure task can settle while its code goes on.
      if (source.isUnsure && claim.carrier !== source) continue;
      // A wound/wait context keeps its guards, and stays with the task that made it.
      if (claim.carrier !== source && !claim.context) this.doubt(claim);
      else if (waiter.needs) claim.carrier = waiter;
      this.give(claim, waiter);
    }
  }

  settled(task: Task): void {
    const claim = this.#carried;
    this.#carried = undefined;
    if (claim?.since === undefined) return;
    claim.carrier = task;
    this.#entrust(claim, task);
  }

  #entrust(claim: LockClaim, task: Task): void {
    this.#suspects.delete(claim);
    claim.doubted = undefined;
    this.give(claim, task);
  }

  /** The presumed holder held the lock during a request if it unlocks now: itself, or through a later call. */
  #confirm(claim: LockClaim): void {
    const served = servedBy(this.tasks.running());
    if (!claim.holder || !served.has(claim.holder)) return;
    for (const task of servedBy([claim.holder])) served.delete(task);
    const began = Math.min(...Array.from(served, ({ born }) => born));
    for (const request of claim.doubted ?? []) {
      if (request.endedAt < began) request.claim.graph.addEdge(claim, request.claim);
    }
  }

  /**
   * The engine ties a task to the promise that it returns only a tick later. By then a callback of that
   * promise may have taken another lock, and unlocked both.
   */
  #noteEarlyUnlock(claim: LockClaim): void {
    const { holder, since } = claim;
    if (!holder?.blocks || holder.isWaiting || claim.doubted || since === undefined) return;
    const unlocker = this.tasks.current();
    if (unlocker !== holder) {
      holder.earlyUnlocks = [...(holder.earlyUnlocks ?? []), { claim, since, until: tick(), unlocker }].slice(
        -REQUESTS_KEPT,
      );
    }
  }

  #orderEarlyUnlocks(waiter: Task, source: Task): void {
    for (const { claim, since, until, unlocker } of waiter.earlyUnlocks ?? []) {
      if (unlocker !== source) continue;
      for (const request of source.requests ?? []) {
        if (request.endedAt < until) this.#order(claim, request, since);
      }
    }
    waiter.earlyUnlocks = undefined;
  }

  #heldBy(tasks: Iterable<Task>): LockClaim[] {
    const claims = [];
    for (const { holds } of tasks) if (holds) for (const claim of holds) claims.push(claim);
    return claims;
  }

  #remember(task: Task, requests: readonly Request[]): void {
    task.requests = task.requests ? task.requests.concat(requests).slice(-REQUESTS_KEPT) : requests;
  }

  #order(hold: LockClaim, request: Request, since = hold.since): void {
    const { claim } = request;
    if (hold === claim || since === undefined || since > request.endedAt) return;
    if (hold.context && hold.context === claim.context) return;
    if (!hold.doubted) return claim.graph.addEdge(hold, claim);
    // A lock that is held for good must not collect requests for ever.
    if (hold.doubted.size < 1000) hold.doubted.add(request);
    this.#suspects.add(hold);
  }
}
