// Works out which task is running and which tasks wait for which, from V8's promise hooks.
//
// An inherited context such as AsyncLocalStorage cannot tell `await helper()` from `void helper()`:
// both inherit it. What differs is who waits, so that is what is recorded here. A new promise has:
//
//   no parent                      an async function starts, or a promise is made by hand
//   a parent, in `then`            a callback, `Promise.all` or a returned promise waits for the parent
//   a parent, anywhere else        the running async function awaits the parent
import { promiseHooks } from "node:v8";
import { builtinName, callSite, functionKey, runningFunctions } from "./call-sites.js";
import { type FrameKind, type FrameListener, Frames } from "./frames.js";
import type { LockClaim } from "./lock-claim.js";
import { PromiseCalls, soon } from "./promise-calls.js";
import { Link, Task } from "./task.js";

/** @internal */
export interface TaskListener extends FrameListener {
  /** A held lock whose holder may be running, or may wait for the running code, now or later. */
  lockNearby(): LockClaim | undefined;
  /** `waiter` has begun to wait for `source`. Called once the code that began the wait has paused. */
  linked(waiter: Task, source: Task): void;
  /** `source` has settled, and `waiter` is about to go on. */
  resumed(waiter: Task, source: Task): void;
  settled(task: Task): void;
  /** The task has been resolved with `source`, as an async function is that returns one. */
  returned(task: Task, source: Task): void;
  /** The code that ran as the unsure `standIn` has settled the task's promise, and so was the task's. */
  unmasked(standIn: Task, task: Task): void;
}

/** An `await`, until the next event shows that it was not just V8 wrapping a plain value in a promise. */
interface Await {
  /** The promise whose job will resume the function. */
  readonly job: Task;
  readonly source: Task;
  /** The function's own promise, which V8 gives away as the parent of a wrapper. */
  readonly own: Task | undefined;
  readonly key: string | undefined;
}

type Hook = (...args: never[]) => void;

const GENERATOR_METHODS = new Set(["next", "return", "throw"]);

/** Keeps a task in a private field of its promise, which is several times quicker than a `WeakMap`. */
class Stamp extends (function (promise: object) {
  return promise;
} as unknown as new (promise: object) => object) {
  #task: Task | undefined;

  static read(promise: object): Task | undefined {
    return #task in promise ? promise.#task : undefined;
  }

  static write(promise: object, task: Task): void {
    (#task in promise ? promise : new Stamp(promise)).#task = task;
  }
}

/** @internal */
export class TaskTracker {
  readonly #listener: TaskListener;
  readonly #calls = new PromiseCalls<Task>();
  /** A promise can outlive the tracker that stamped it, and then its task is out of date. */
  readonly #since = new Task().born;
  readonly #newLinks: Link[] = [];
  #frames: Frames;
  #await: Await | undefined;
  /** The task that the running job is tying to the promise that it was resolved with. */
  #adopter: Task | undefined;
  /** The lock near this job, or `null` if there is none. It is looked for when it first matters. */
  #lock: LockClaim | null | undefined;
  /** Whether the running code began before the hooks, as that which starts the validator did. */
  #isForeign = true;
  #pauseIsComing = false;
  #isDeaf = false;

  constructor(listener: TaskListener) {
    this.#listener = listener;
    this.#frames = new Frames(listener);
  }

  /** Installs the hooks, and returns the function that removes them. */
  start(): () => void {
    const init = (promise: Promise<unknown>, parent: Promise<unknown> | undefined): void => {
      const call = this.#calls.take();
      if (this.#isDeaf) return;
      this.#expectPause();
      const task = this.taskOf(promise);
      if (parent === undefined) {
        this.#commit();
        if (call === undefined) this.#made(task, init);
        else if (call === "lend") this.#enter(task, "lender");
        else if (call === "all" || call === "any") (this.#calls.combinator = task).needs = call;
      } else if (
        call === "then" ||
        (!this.#calls.covers(promise) && builtinName(callSite(init)) !== undefined)
      ) {
        this.#chained(task, this.taskOf(parent));
      } else {
        this.#awaited(task, this.taskOf(parent), init);
      }
    };
    const restore = this.#calls.install();
    const stop = promiseHooks.createHook({
      init,
      before: (promise) => this.#beginJob(promise),
      after: () => this.#pause(),
      settled: (promise) => this.#settled(this.taskOf(promise)),
    }) as () => void;
    return () => {
      stop();
      restore();
      this.#pause();
    };
  }

  taskOf(promise: Promise<unknown>): Task {
    let task = Stamp.read(promise);
    if (task === undefined || task.born < this.#since) Stamp.write(promise, (task = new Task()));
    return task;
  }

  /** The tasks whose code is on the call stack, innermost last. */
  running(): Task[] {
    this.current();
    return this.#frames.tasks;
  }

  /** The innermost task whose code is on the call stack. */
  current(): Task {
    this.#commit();
    if (this.#frames.needsKeys()) this.#frames.keepOnly(runningFunctions());
    this.#expectPause();
    if (this.#frames.depth === 0) this.#frames.enter(new Task(), "known");
    return this.#frames.innermost as Task;
  }

  /** The next promise is that of a `withLock`. Its frame needs no key, as it is sure to await first. */
  expectLender(): void {
    this.#calls.announce("lend");
  }

  /** The tasks that may be running, without a look at the call stack. */
  candidates(): Task[] {
    return this.#frames.tasks;
  }

  /** A lock has been taken, so the rest of this job must be followed exactly. */
  takeCare(claim: LockClaim): void {
    this.#lock ??= claim;
  }

  /** Calls `run` as the code of `task`, cut off from the tasks that are running now. */
  runAs<R>(task: Task, run: () => R): R {
    this.#commit();
    const outer = this.#frames;
    this.#frames = new Frames(this.#listener);
    this.#frames.enter(task, "callback");
    try {
      return run();
    } finally {
      this.#commit();
      this.#frames = outer;
    }
  }

  link(waiter: Task, source: Task, resumes = false): Link {
    const link = new Link(waiter, source, resumes);
    this.#newLinks.push(link);
    this.#expectPause();
    return link;
  }

  /** Runs `callback` in a microtask that is no part of the program's tasks. */
  later(callback: () => void): void {
    this.#isDeaf = true;
    soon(callback);
    this.#isDeaf = false;
  }

  #lockNearby(): LockClaim | undefined {
    if (this.#lock === undefined) this.#lock = this.#listener.lockNearby() ?? null;
    return this.#lock ?? undefined;
  }

  #made(task: Task, hook: Hook): void {
    if (!this.#lockNearby() && !this.#isForeign) return this.#enter(task, "unknown");
    const site = callSite(hook);
    const builtin = builtinName(site);
    if (site && builtin === undefined) this.#enter(task, "known", functionKey(site));
    else if (GENERATOR_METHODS.has(builtin ?? "")) this.#enter(task, "known");
  }

  #enter(task: Task, kind: FrameKind, key?: string): void {
    task.caller = this.#frames.innermost;
    task.startedUnder = this.#lockNearby();
    this.#frames.enter(task, kind, key);
  }

  #awaited(job: Task, source: Task, hook: Hook): void {
    const wrapper = this.#await;
    if (wrapper?.job === source) {
      this.#await = { job, source, own: wrapper.source, key: wrapper.key };
      return this.#commit();
    }
    this.#commit();
    const site = this.#frames.needsKeys(source) ? callSite(hook) : undefined;
    this.#await = { job, source, own: undefined, key: site && functionKey(site) };
  }

  #commit(): void {
    if (this.#await === undefined) return;
    const { job, source, own, key } = this.#await;
    this.#await = undefined;
    job.reaction = this.link(this.#frames.awaiting(source, own, key) ?? new Task(), source, true);
  }

  #chained(task: Task, source: Task): void {
    this.#commit();
    this.#frames.handedOut(source);
    const waiter = this.#calls.combinator ?? (this.#frames.depth <= 1 ? this.#adopter : undefined);
    if (waiter && waiter === this.#adopter) this.#listener.returned(waiter, source);
    task.startedUnder = this.#lockNearby();
    task.reaction = this.link(waiter ?? task, source);
  }

  #beginJob(promise: Promise<unknown>): void {
    if (this.#pauseIsComing) this.#pause();
    this.#pauseIsComing = true;
    const isKnown = (Stamp.read(promise)?.born ?? 0) > this.#since;
    const task = this.taskOf(promise);
    const link = task.reaction;
    if (link !== undefined) {
      task.reaction = undefined;
      link.end();
      this.#listener.resumed(link.waiter, link.source);
      this.#frames.enter(link.waiter, link.resumes ? "resumed" : "callback");
    } else if (isKnown) {
      // It was resolved with a promise, which explains why its frame had no end.
      for (const guess of task.spoilt ?? []) guess.doubts--;
      task.spoilt = undefined;
      this.#adopter = task.isUnsure ? undefined : task;
      this.#frames.enter(task, "callback");
    } else {
      this.#adopter = task;
      this.#isForeign = true;
      this.#frames.enter(task, "resumed");
    }
  }

  #settled(task: Task): void {
    if (this.#await?.job !== task) this.#commit();
    const running = this.#frames.innermost;
    if (running?.isUnsure && running.caller === task) this.#listener.unmasked(running, task);
    task.settled = true;
    task.spoilt = undefined;
    if (!task.isUnsure) task.caller = task.startedUnder = undefined;
    this.#frames.ended(task);
    this.#listener.settled(task);
  }

  /** A promise job tells of its end. For other code, such as a timer's callback, the start of a microtask must. */
  #expectPause(): void {
    if (this.#pauseIsComing) return;
    this.#pauseIsComing = true;
    this.later(() => {});
  }

  #pause(): void {
    this.#commit();
    this.#frames.clear();
    this.#adopter = this.#lock = undefined;
    this.#isForeign = false;
    this.#pauseIsComing = false;
    const links = this.#newLinks;
    for (const { waiter, source, isOver } of links) if (!isOver) this.#listener.linked(waiter, source);
    while (links.length > 0) links.pop();
  }
}
