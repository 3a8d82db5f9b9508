// How many times slower the lock validator makes a program. V8 stays slower for good once a promise hook has been
// installed, so each round times the two sides in processes of their own.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Mutex } from "tenure";
import { validateLocks } from "tenure/debug";
import { cpuTime, median, reportRatio } from "./support/compare.js";

const ROUNDS = 5;
const [outer, inner] = [new Mutex(), new Mutex()];
const leaf = async () => {};
const helper = async () => void (await leaf());

async function awaitHelpers(times) {
  for (let i = 0; i < times; i++) await helper();
}

const loops = {
  "await of a value": {
    target: 15,
    async run(times) {
      for (let i = 0; i < times; i++) await i;
    },
  },
  "await of an async function": {
    target: 15,
    async run(times) {
      for (let i = 0; i < times; i++) await leaf();
    },
  },
  "await of an async function that awaits": { target: 15, run: awaitHelpers },
  "the same under a lock": { run: (times) => outer.withLock(() => awaitHelpers(times)) },
  "a nested pair of locks": {
    target: 50,
    async run(times) {
      for (let i = 0; i < times; i++) {
        const first = await outer.lock();
        const second = await inner.lock();
        second.unlock();
        first.unlock();
      }
    },
  },
  "a nested pair of withLock calls": {
    target: 50,
    async run(times) {
      for (let i = 0; i < times; i++) await outer.withLock(() => inner.withLock(() => {}));
    },
  },
};

/** The nanoseconds of CPU time for one turn of each loop, after a warm-up. */
async function timeLoops(times) {
  const result = {};
  for (const [name, { run }] of Object.entries(loops)) {
    const samples = [];
    for (let batch = 0; batch < 7; batch++) {
      const start = cpuTime();
      await run(times);
      samples.push(((cpuTime() - start) * 1e6) / times);
    }
    result[name] = median(samples.slice(2));
  }
  return result;
}

const side = process.argv[2];
if (side) {
  if (side === "on") validateLocks();
  console.log(JSON.stringify(await timeLoops(side === "on" ? 10_000 : 100_000)));
} else {
  const time = (mode) => JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), mode]));
  const rounds = Array.from({ length: ROUNDS }, () => ({ off: time("off"), on: time("on") }));
  console.log("Time with the validator on, over the time without");
  for (const [name, { target }] of Object.entries(loops)) {
    const [off, on] = ["off", "on"].map((mode) =>
      median(rounds.map((round) => round[mode][name])).toFixed(0),
    );
    const ratio = median(rounds.map((round) => round.on[name] / round.off[name]));
    reportRatio(`${name}, ${on} ns over ${off}`, ratio, target);
  }
}
