import type * as Sync from "typescript-7/sync";
import { CompilerFailure } from "../failure.js";
import { sync } from "./package.js";

/** As arguments, these take more of the stack than any question does. */
const STACK_NEEDED: readonly number[] = new Array<number>(6000).fill(0);

const BATCH = 1000;

/** One process of the compiler. It also ends by itself when this process does, since its input is then closed. */
export class Connection {
  readonly api: Sync.API;
  #failure?: CompilerFailure;

  constructor(cwd: string) {
    // The process inherits this. It then collects at 1.5 times its live heap instead of 2.
    process.env.GOGC ??= "50";
    try {
      this.api = new sync.API({ cwd });
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new CompilerFailure(`Cannot start the TypeScript compiler: ${reason}`, { cause });
    }
  }

  /** Everything that may talk to the process goes through here. */
  ask<T>(question: () => T): T {
    if (this.#failure) throw this.#failure;
    // The analyser recovers from a full stack. If that struck between a question and its answer, every later
    // question would get the answer to the one before, so it has to strike here.
    Reflect.apply(ignore, undefined, STACK_NEEDED);
    try {
      return question();
    } catch (cause) {
      if (this.#answers()) throw cause;
      throw (this.#failure = new CompilerFailure(
        "The TypeScript compiler's process ended unexpectedly. It may have crashed or run out of memory.",
        { cause },
      ));
    }
  }

  /** Asks many questions in a few round trips. */
  askAll<T>(questions: readonly Sync.APIRequestGenerator<T>[]): T[] {
    const answers: T[] = [];
    for (let at = 0; at < questions.length; at += BATCH)
      answers.push(...this.ask(() => this.api.batch(...questions.slice(at, at + BATCH))));
    return answers;
  }

  close(): void {
    this.#failure ??= new CompilerFailure(
      "The TypeScript compiler was asked about a program that is closed.",
    );
    try {
      this.api.close();
    } catch {
      // It takes leave of the process first, which fails if that has died. The pipes are closed all the same.
    }
  }

  #answers(): boolean {
    try {
      this.api.parseCommandLine([]);
      return true;
    } catch {
      return false;
    }
  }
}

function ignore(): void {}
