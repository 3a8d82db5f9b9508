// KeyedMutex against async-lock. A time is the process's CPU time for one run of a callback under its keys.
import AsyncLock from "async-lock";
import { KeyedMutex } from "tenure";
import { compare } from "./support/compare.js";

const OPERATIONS = 50_000;
const names = Array.from({ length: OPERATIONS + 1 }, (_, index) => `tenant-${index}`);
let total = 0;
const work = async () => void total++;

const contenders = {
  tenure: {
    make: () => new KeyedMutex(),
    one: (locks, key) => locks.withLock(key, work),
    async two(locks, keys) {
      const guard = await locks.lockAll(keys);
      try {
        await work();
      } finally {
        guard.unlock();
      }
    },
  },
  "async-lock": {
    make: () => new AsyncLock({ maxPending: Infinity }),
    one: (locks, key) => locks.acquire(key, work),
    // It takes the keys in the order given, which can deadlock.
    two: (locks, keys) => locks.acquire(keys.sort(), work),
  },
};

/** `step` takes the lock once, for the operation of that number. */
async function run(title, tasks, step) {
  const batch = (contender) => async () => {
    const locks = contender.make();
    let next = (total = 0);
    const task = async () => {
      while (next < OPERATIONS) await step(contender, locks, next++);
    };
    await Promise.all(Array.from({ length: tasks }, task));
    if (total !== OPERATIONS) throw new Error(`Counted ${total} turns, not ${OPERATIONS}.`);
  };
  const batches = Object.fromEntries(Object.entries(contenders).map(([name, each]) => [name, batch(each)]));
  await compare(`KeyedMutex, ${title}`, batches, { operations: OPERATIONS, target: 1, collect: false });
}

await run("one free key", 1, ({ one }, locks) => one(locks, names[0]));
await run("a new key each time, 100 tasks", 100, ({ one }, locks, i) => one(locks, names[i]));
await run("10 keys, 100 tasks", 100, ({ one }, locks, i) => one(locks, names[i % 10]));
await run("two of 11 keys, 100 tasks", 100, ({ two }, locks, i) =>
  two(locks, [names[(i % 10) + 1], names[i % 10]]),
);
