// The tasks whose code may be on the call stack during one job.
//
// A promise that is made without a parent may be an async function's, or come from `new Promise`, and a function that
// returns a promise leaves without a sign. So some frames here are stale, and an `await` must find its own among them.
// Near a lock each frame has a key, read from the call stack, and the answer is exact. Elsewhere that would cost too
// much, and the innermost frame is a guess. A wrong guess leaves the true frame without an end of its own, so the
// guesses made above such a frame are marked `unsure`, and no order is ever drawn through them.
import { type Task, tick } from "./task.js";

/** Only a loop of `new Promise` makes more. */
const MOST_FRAMES = 1000;
/** A frame without an end can have lost only the last `await` above it, and each lost one the `await` before. */
const GUESSES_SPOILT = 8;

/**
 * A job begins with a `resumed` async function or with a `callback`. A later frame is the runtime's own `lender`,
 * a `known` async function, or a promise of `unknown` origin.
 * @internal
 */
export type FrameKind = "resumed" | "callback" | "lender" | "known" | "unknown";

interface Frame {
  readonly task: Task;
  readonly kind: FrameKind;
  /** Which function it is, if it is known and is not a generator. */
  readonly key: string | undefined;
  /** How many guesses had been made before it began. */
  readonly guessesBefore: number;
}

/** @internal */
export interface FrameListener {
  /** The code that was taken for the task's may be its caller's. */
  unsure(task: Task): void;
  /** The task's frame had no end. It may never have had any code, and then what it did was the work of `outer`. */
  vanished(task: Task, outer: Task | undefined): void;
}

/** @internal */
export class Frames {
  readonly #listener: FrameListener;
  readonly #stack: Frame[] = [];
  readonly #guesses: Task[] = [];
  /**
   * The awaited tasks whose frames had others above them, which a guess took for left behind by that call. If one of
   * them was awaiting instead, every older frame gets the `await` of another.
   */
  #skips: { readonly source: Task; readonly at: number }[] | undefined;

  constructor(listener: FrameListener) {
    this.#listener = listener;
  }

  get depth(): number {
    return this.#stack.length;
  }

  get innermost(): Task | undefined {
    return this.#stack.at(-1)?.task;
  }

  get tasks(): Task[] {
    return this.#stack.map(({ task }) => task);
  }

  enter(task: Task, kind: FrameKind, key?: string): void {
    if (this.#stack.length === MOST_FRAMES) this.#dropAt(1);
    this.#stack.push({ task, kind, key, guessesBefore: this.#guesses.length });
  }

  /** Whether the call stack must say which frame is running, given that the task's is not. */
  needsKeys(task?: Task): boolean {
    if (this.#stack.at(-1)?.kind === "lender") return false;
    for (const frame of this.#stack) if (frame.key !== undefined && frame.task !== task) return true;
    return false;
  }

  /** Drops the frames whose functions are not among the running ones. */
  keepOnly(keys: ReadonlySet<string>): void {
    for (let index = this.#stack.length - 1; index >= 0; index--) {
      const { key } = this.#stack[index] as Frame;
      if (key !== undefined && !keys.has(key)) this.#dropAt(index);
    }
  }

  /** The task's promise has settled. */
  ended(task: Task): void {
    const index = this.#indexOf(task);
    // The code that runs as an unsure task can settle that task's promise and go on.
    if (index === -1 || task.isUnsure) return;
    if (index === this.#stack.length - 1) this.#stack.pop();
    else this.#stack.splice(index, 1);
  }

  /** The task's promise has been handed out, so its code is no longer running. */
  handedOut(task: Task): void {
    const index = this.#indexOf(task);
    if (index >= 0) this.#dropAt(index);
  }

  /** Ends the frame that awaits `source`, and gives its task. `own` and `key` say which it is, where they are known. */
  awaiting(source: Task, own: Task | undefined, key: string | undefined): Task | undefined {
    let index = own ? this.#indexOf(own) : -1;
    const isExact = index >= 0;
    if (!isExact) index = this.#guess(source, key);
    if (index === -1) {
      this.handedOut(source);
      return undefined;
    }
    while (this.#stack.length > index + 1) this.#dropAt(this.#stack.length - 1);
    const { task, kind } = this.#stack.pop() as Frame;
    this.handedOut(source);
    if (isExact) return task;
    if (kind === "unknown") this.#guesses.push(task);
    if (this.#skips) for (const skip of this.#skips) if (task.born < skip.at) this.#doubt(task, skip.source);
    return task;
  }

  /** The job is over. */
  clear(): void {
    while (this.#stack.length > 0) this.#dropAt(this.#stack.length - 1);
    while (this.#guesses.length > 0) this.#guesses.pop();
    this.#skips = undefined;
  }

  #guess(source: Task, key: string | undefined): number {
    const called = this.#indexOf(source);
    let above = -1;
    for (let index = this.#stack.length - 1; index >= 0; index--) {
      const frame = this.#stack[index] as Frame;
      if (index === called || frame.kind === "callback" || (frame.key ?? key) !== key) continue;
      if (frame.kind === "unknown" && called >= 0 && index > called) {
        above = Math.max(above, index);
        continue;
      }
      if (above >= 0) this.#skips = [...(this.#skips ?? []), { source, at: tick() }].slice(-GUESSES_SPOILT);
      return index;
    }
    return above;
  }

  #indexOf(task: Task): number {
    let index = this.#stack.length - 1;
    while (index >= 0 && this.#stack[index]?.task !== task) index--;
    return index;
  }

  /** Drops a frame that has neither awaited nor settled. */
  #dropAt(index: number): void {
    const { task, kind, guessesBefore } = this.#stack[index] as Frame;
    if (index === this.#stack.length - 1) this.#stack.pop();
    else this.#stack.splice(index, 1);
    if (kind === "unknown") this.#listener.vanished(task, this.#stack[index - 1]?.task);
    if (kind === "callback" || kind === "known" || guessesBefore === this.#guesses.length) return;
    const first = Math.max(guessesBefore, this.#guesses.length - GUESSES_SPOILT);
    for (const guess of this.#guesses.slice(first)) this.#doubt(guess, task);
  }

  /** The doubt is lifted if `cause` turns out to be a function that returned a promise. */
  #doubt(task: Task, cause: Task): void {
    (cause.spoilt ??= []).push(task);
    task.doubts++;
    // A loop would otherwise chain its turns together for ever.
    if (task.caller?.isUnsure) task.caller = task.caller.caller;
    this.#listener.unsure(task);
  }
}
