// Runs a program's tasks on real locks, one step at a time, in every order that leads anywhere new.
import { Mutex as AsyncMutex } from "async-mutex";
import { KeyedMutex, Mutex } from "tenure";
import ts from "typescript";

/** How one execution ended. */
export interface Outcome {
  /** For each task on a cycle of waits, the lock that it holds and the lock that it wants. */
  readonly deadlock: readonly (readonly [held: string, wanted: string])[];
  readonly total: number | undefined;
}

interface Task {
  /** Its name, and the counter as each of its steps found it. That decides all that it does. */
  history: string;
}

interface Step {
  readonly task: Task;
  readonly lock?: string;
  readonly run: () => void;
}

type Program = (scope: object, exports: object) => void;

/** Tasks take turns before each acquisition, and with `atEveryAwait` wherever JavaScript lets them. */
export function compile(code: string, atEveryAwait: boolean): Program {
  const { factory } = ts;
  const call = (name, argument) =>
    factory.createCallExpression(factory.createIdentifier(name), [], [argument]);
  const instrument = (context) => {
    const visit = (original) => {
      const node = ts.visitEachChild(original, visit, context);
      if (atEveryAwait && ts.isAwaitExpression(node))
        return factory.updateAwaitExpression(node, call("resume", node.expression));
      if (!ts.isVoidExpression(node)) return node;
      return call("spawn", factory.createArrowFunction([], [], [], undefined, undefined, node.expression));
    };
    return visit;
  };
  const { outputText } = ts.transpileModule(code, {
    compilerOptions: { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS },
    transformers: { before: [instrument] },
  });
  return new Function(
    "scope",
    "exports",
    `const { north, south, keyed, pause, resume, spawn } = scope;\n${outputText}`,
  ) as Program;
}

/** The ends of all schedules of these tasks, started together. */
export async function explore(program: Program, names: readonly string[]): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const seen = new Set<string>();
  const prefixes: number[][] = [[]];
  for (const prefix of prefixes) {
    const execution = new Execution(program, names);
    for (const choice of prefix) await execution.take(choice);
    for (const choices = [...prefix]; !seen.has(execution.state); choices.push(0)) {
      seen.add(execution.state);
      const { length } = execution.ready;
      for (let other = 1; other < length; other++) prefixes.push([...choices, other]);
      if (length === 0) outcomes.push(execution.outcome);
      else await execution.take(0);
    }
  }
  return outcomes;
}

class Execution {
  readonly #north = new Mutex();
  readonly #south = new AsyncMutex();
  readonly #keyed = new KeyedMutex<string>();
  readonly #exports: { total?: () => number } = {};
  readonly #tasks: Task[] = [];
  readonly #waiting = new Set<Step>();
  readonly #holders = new Map<string, Task>();
  #current: Task;

  constructor(program: Program, names: readonly string[]) {
    const scope = {
      north: this.#scheduled(this.#north, "north"),
      south: this.#scheduled(this.#south, "south"),
      keyed: this.#scheduled(this.#keyed),
      pause: () => Promise.resolve(),
      resume: (promise) => promise.then((value) => this.#turn().then(() => value)),
      spawn: (start) => this.#spawn(`(${this.#current.history})`, start),
    };
    program(scope, this.#exports);
    for (const name of names) this.#spawn(name, this.#exports[name]);
  }

  get state() {
    return [this.#exports.total?.(), ...this.#tasks.map(({ history }) => history).sort()].join();
  }

  get ready() {
    return [...this.#waiting].filter(({ lock }) => lock === undefined || !this.#isLocked(lock));
  }

  get outcome(): Outcome {
    const blocked = [...this.#waiting];
    const blockerOf = (step) => blocked.find(({ task }) => task === this.#holders.get(step?.lock));
    const isOnCycle = (step) => {
      let other = step;
      return blocked.some(() => (other = blockerOf(other)) === step);
    };
    const deadlock = blocked.filter(isOnCycle).map((step) => [step.lock, blockerOf(step).lock] as const);
    return { deadlock, total: this.#exports.total?.() };
  }

  /** Runs one of the ready steps, and all that follows from it without another turn. */
  async take(choice: number) {
    const step = this.ready[choice];
    this.#waiting.delete(step);
    this.#current = step.task;
    step.task.history += ` ${this.#exports.total?.() ?? "."}`;
    if (step.lock) this.#holders.set(step.lock, step.task);
    step.run();
    await Promise.resolve();
    await new Promise(process.nextTick);
  }

  #spawn(history: string, start: () => void) {
    const task = { history };
    this.#tasks.push(task);
    this.#waiting.add({ task, run: start });
  }

  #turn(lock?: string) {
    return new Promise<void>((run) => this.#waiting.add({ task: this.#current, lock, run }));
  }

  #isLocked(lock: string) {
    if (lock === "south") return this.#south.isLocked();
    using guard = lock === "north" ? this.#north.tryLock() : this.#keyed.tryLock(lock);
    return !guard;
  }

  /** The lock, with acquisitions that wait for their turn. A keyed lock goes by its key. */
  #scheduled(lock: object, name?: string) {
    const acquisitions = ["lock", "withLock", "acquire", "runExclusive"].map((method) => [
      method,
      (...args) => this.#turn(name ?? args[0]).then(() => lock[method](...args)),
    ]);
    return { ...Object.fromEntries(acquisitions), release: () => this.#south.release() };
  }
}
