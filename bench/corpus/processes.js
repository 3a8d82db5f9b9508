// Gives each subject a process of its own, so that no cache or heap carries over from one to the next.
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { wholeNumber } from "./command.js";

// A large young generation saves most collections, and helper threads would only take the other job's core.
const NODE_FLAGS = [
  "--max-old-space-size=8000",
  "--max-semi-space-size=128",
  "--min-semi-space-size=128",
  "--single-threaded-gc",
];

export const SUBJECT_OPTIONS = {
  project: { type: "string", multiple: true },
  jobs: { type: "string", default: String(availableParallelism()) },
};

export const SUBJECT_USAGE = `  --project PATH  measure this tsconfig, or the folder that holds it; may be repeated
  --jobs N        how many processes run at once (default: one for each core)`;

/** What `script` answers for each subject, in order. It gets the flags too, and inherits the environment. */
export async function runEach(script, subjects, flags) {
  const results = [];
  const queue = subjects.entries();
  const work = async () => {
    for (const [index, subject] of queue) results[index] = await run(script, subject, flags);
  };
  await Promise.all(Array.from({ length: wholeNumber(flags, "jobs", 1) }, work));
  return results;
}

async function run(script, subject, flags) {
  const start = performance.now();
  const child = fork(script, [JSON.stringify([subject, flags])], {
    execArgv: [...process.execArgv, ...NODE_FLAGS],
  });
  let answer;
  child.on("message", (message) => (answer = message));
  const [status, signal] = await once(child, "close");
  if (answer?.result === undefined) {
    throw new Error(`${subject.name}: ${answer?.error ?? `its process ended with ${signal ?? status}.`}`);
  }
  const seconds = ((performance.now() - start) / 1000).toFixed(1).padStart(6);
  const cpu = flags.check ? "" : `, ${answer.cpuSeconds.toFixed(1).padStart(5)} s of CPU`;
  console.error(`${seconds} s${cpu}  ${subject.name}`);
  return { name: subject.name, ...answer.result };
}

/** The other side: answers the parent with `job(subject, flags)`. */
export async function answer(job) {
  try {
    const result = await job(...JSON.parse(process.argv[2]));
    const { user, system } = process.cpuUsage();
    process.send({ result, cpuSeconds: (user + system) / 1e6 });
  } catch (error) {
    process.send({ error: error.name === "Error" ? error.message : error.stack });
  }
}
