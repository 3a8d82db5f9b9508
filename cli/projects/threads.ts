// Runs the jobs of several projects at once, as far as cores and memory allow.
import { availableParallelism } from "node:os";
import { parentPort, type Worker } from "node:worker_threads";
import { MAX_FILE_BYTES, sizeOf } from "../../rules/support/source-files.js";
import { Failure } from "../failure.js";
import { showProgress, type Host } from "../terminal.js";
import { runJob, type Job, type Outcome } from "./load.js";

/** What a thread tells the main one. */
type Message = { progress: string } | { outcome: Outcome } | { failure: string };

/** A project's memory is guessed, on the high side, as a fixed part and so many times the size of its sources. */
const BASE_BYTES = 400e6;
const BYTES_PER_SOURCE_BYTE = 250;

/** Gives the outcomes in the order of the jobs. The first failure ends all the threads. */
export async function runJobs(
  jobs: readonly Job[],
  limit: number | undefined,
  host: Host,
): Promise<Outcome[]> {
  const { startThread } = host;
  const progress = (text: string): void => showProgress(host, text);
  const most = Math.min(jobs.length, limit ?? availableParallelism());
  const queue = startThread && most > 1 ? new JobQueue(jobs, process.availableMemory()) : undefined;
  const threadCount = queue?.mostAtOnce(most) ?? 1;
  if (!startThread || !queue || threadCount === 1) return jobs.map((job) => runJob(job, progress));

  const outcomes: Outcome[] = [];
  const threads = Array.from({ length: threadCount }, () => new Thread(startThread(), progress));
  const drain = async (thread: Thread): Promise<void> => {
    for (let job; (job = await queue.take());) {
      outcomes[jobs.indexOf(job)] = await thread.run(job);
      queue.finish(job);
    }
    await thread.end();
  };
  try {
    await Promise.all(threads.map(drain));
    return outcomes;
  } finally {
    await Promise.all(threads.map((thread) => thread.end()));
  }
}

/** The other end of a `Thread`. */
export function serveJobs(): void {
  const send = (message: Message): void => parentPort?.postMessage(message);
  parentPort?.on("message", (job: Job) => {
    try {
      send({ outcome: runJob(job, (progress) => send({ progress })) });
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      send({ failure: error.message });
    }
  });
}

/** Hands out the largest job that fits beside those that are running. Any job may run alone. */
export class JobQueue {
  readonly #waiting: { job: Job; bytes: number }[];
  readonly #running = new Map<Job, number>();
  readonly #sleepers: (() => void)[] = [];
  #free: number;

  constructor(jobs: readonly Job[], bytes: number) {
    this.#waiting = jobs.map((job) => ({ job, bytes: memoryFor(job) })).sort((a, b) => b.bytes - a.bytes);
    this.#free = bytes;
  }

  mostAtOnce(limit: number): number {
    let free = this.#free;
    const smallest = this.#waiting.slice(-limit).reverse();
    return Math.max(1, smallest.filter(({ bytes }) => (free -= bytes) >= 0).length);
  }

  /** Nothing, once every job has been handed out. */
  async take(): Promise<Job | undefined> {
    while (this.#waiting.length > 0) {
      const next = this.#waiting.find(({ bytes }) => bytes <= this.#free || this.#running.size === 0);
      if (next) {
        this.#waiting.splice(this.#waiting.indexOf(next), 1);
        this.#running.set(next.job, next.bytes);
        this.#free -= next.bytes;
        return next.job;
      }
      await new Promise<void>((wake) => this.#sleepers.push(wake));
    }
    return undefined;
  }

  finish(job: Job): void {
    this.#free += this.#running.get(job) ?? 0;
    this.#running.delete(job);
    for (const wake of this.#sleepers.splice(0)) wake();
  }
}

function memoryFor({ project }: Job): number {
  const roots = [...(project.config?.fileNames ?? []), ...project.extraRoots];
  const size = roots.reduce((sum, file) => sum + Math.min(sizeOf(file), MAX_FILE_BYTES), 0);
  return BASE_BYTES + BYTES_PER_SOURCE_BYTE * size;
}

/** One thread does job after job, since a new one has to load the compiler and warm up again. */
class Thread {
  readonly #worker: Worker;
  #current: { name: string; resolve(outcome: Outcome): void; reject(error: Error): void } | undefined;
  #death: Error | undefined;

  constructor(worker: Worker, showProgress: (text: string) => void) {
    this.#worker = worker;
    worker.on("message", (message: Message) => {
      if ("progress" in message) showProgress(message.progress);
      else if ("outcome" in message) this.#current?.resolve(message.outcome);
      else this.#current?.reject(new Failure(message.failure));
    });
    worker.on("error", (error: NodeJS.ErrnoException) => {
      const advice = "Give Node more, as with NODE_OPTIONS=--max-old-space-size=8192.";
      const isOutOfMemory = error.code === "ERR_WORKER_OUT_OF_MEMORY";
      this.#die(
        isOutOfMemory ? new Failure(`Ran out of memory on ${this.#current?.name}. ${advice}`) : error,
      );
    });
    worker.on("exit", (code) => this.#die(new Failure(`A thread ended early, with code ${code}.`)));
  }

  run(job: Job): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      if (this.#death) return reject(this.#death);
      this.#current = { name: job.name, resolve, reject };
      this.#worker.postMessage(job);
    });
  }

  async end(): Promise<void> {
    await this.#worker.terminate();
  }

  #die(error: Error): void {
    this.#death ??= error;
    this.#current?.reject(this.#death);
  }
}
