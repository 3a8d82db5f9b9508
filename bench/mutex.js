// Mutex against four mutexes from npm: with the lock free, with 100 waiters and with 100,000.
// A time is the process's CPU time for one lock and unlock, garbage collection included. With 100,000 waiters,
// nearly all of it is the collector copying the suspended tasks.
import { getSemaphore } from "@henrygd/semaphore";
import { Mutex as AsyncMutex } from "async-mutex";
import AwaitLock from "await-lock";
import PMutex from "p-mutex";
import { Mutex } from "tenure";
import { compare } from "./support/compare.js";

let total = 0;

// Each contender makes a lock, and has a task that takes it `times` times, by its fastest route.
// The loops are written out, so that no call site is shared between libraries.
const contenders = {
  tenure: {
    make: () => new Mutex(),
    async task(mutex, times) {
      for (let i = 0; i < times; i++) {
        const guard = await mutex.lock();
        total++;
        guard.unlock();
      }
    },
  },
  "async-mutex": {
    make: () => new AsyncMutex(),
    async task(mutex, times) {
      for (let i = 0; i < times; i++) {
        const release = await mutex.acquire();
        total++;
        release();
      }
    },
  },
  "p-mutex": {
    make: () => new PMutex(),
    async task(mutex, times) {
      for (let i = 0; i < times; i++) {
        await mutex.lock();
        total++;
        mutex.unlock();
      }
    },
  },
  "await-lock": {
    make: () => new AwaitLock(),
    async task(mutex, times) {
      for (let i = 0; i < times; i++) {
        await mutex.acquireAsync();
        total++;
        mutex.release();
      }
    },
  },
  "@henrygd/semaphore": {
    make: () => getSemaphore(),
    async task(mutex, times) {
      for (let i = 0; i < times; i++) {
        await mutex.acquire();
        total++;
        mutex.release();
      }
    },
  },
};

// The collection between rounds makes V8 drop the code that it optimised for objects that have died. So the
// tasks close over no lock, and each library keeps one lock held and waited for: the rounds then time locking
// and not recompiling. Each round has a new lock, as some peers are slower with an old one.
const hold = (take) => [take(), take(), take];
const [ours, theirs, plain, awaitLock] = [new Mutex(), new AsyncMutex(), new PMutex(), new AwaitLock()];
const semaphore = getSemaphore();
globalThis.residents = [
  hold(() => ours.lock()),
  hold(() => theirs.acquire()),
  hold(() => plain.lock()),
  hold(() => awaitLock.acquireAsync()),
  hold(() => semaphore.acquire()),
];

function batches(names, waiters, times) {
  const batch =
    ({ make, task }) =>
    async () => {
      const mutex = make();
      total = 0;
      await Promise.all(Array.from({ length: waiters }, () => task(mutex, times)));
      if (total !== waiters * times) throw new Error(`Counted ${total} turns, not ${waiters * times}.`);
    };
  return Object.fromEntries(names.map((name) => [name, batch(contenders[name])]));
}

const all = Object.keys(contenders);
// A short queue leaves nothing to collect, and a forced collection would cost @henrygd/semaphore its optimised
// code in every round, in spite of its resident.
const short = { operations: 200_000, rounds: 21, collect: false };
await compare("Mutex, free", batches(all, 1, 200_000), { ...short, target: 1.5 });
await compare("Mutex, 100 waiters", batches(all, 100, 2000), { ...short, target: 1.1 });

// Two of the peers take quadratic time with a long queue, so each is timed only once.
const quadratic = ["async-mutex", "await-lock"];
const linear = all.filter((name) => !quadratic.includes(name));
const long = { operations: 100_000 };
await compare("Mutex, 100,000 waiters", batches(linear, 100_000, 1), { ...long, target: 1.1, rounds: 41 });
await compare("Mutex, 100,000 waiters, slower peers", batches(["tenure", ...quadratic], 100_000, 1), {
  ...long,
  rounds: 1,
  warmUp: 0,
});
