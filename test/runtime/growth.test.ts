// A server waits, gives up and registers for ever. None of that may leave anything behind in what outlives it.
import { setImmediate as turn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import {
  Arc,
  CondVar,
  Devres,
  DevresGroup,
  ExecContext,
  KeyedMutex,
  Mutex,
  Owned,
  RwLock,
  Semaphore,
  TagSet,
  WorkQueue,
  WwClass,
  WwMutex,
} from "tenure";
import { validateLocks } from "tenure/debug";
import { SharedCondVar, SharedMutex, u32 } from "tenure/memory";
import { expect, test } from "vitest";

const STEPS = 5000;
const never = () => new Promise(() => {});
const nothing = () => {};

/** A step that begins a wait which cannot end, and aborts it. */
const aborting = (wait) => async () => {
  const stop = new AbortController();
  const waiting = wait({ signal: stop.signal });
  stop.abort("stop");
  expect(await waiting.catch((reason) => reason)).toBe("stop");
};
const held = (lock) => (lock.tryLock(), lock);
async function stuckQueue() {
  const queue = new WorkQueue({ freezable: true });
  const work = queue.spawn(never);
  await turn();
  return { queue, work };
}
function stuckGroup() {
  const group = new DevresGroup();
  const devres = Devres.of(group, {}, nothing);
  devres.access();
  return { group, devres };
}
const on = (subject, step) => step(subject);

/** Each makes what lives long, and gives the step to repeat. */
const scenarios = {
  "an aborted lock": () => on(held(new Mutex()), (lock) => aborting((options) => lock.lock(options))),
  "an aborted read": () => on(held(new RwLock(0)), (lock) => aborting((options) => lock.read(options))),
  "an aborted shared lock": () =>
    on(held(new SharedMutex(u32, 0)), (lock) => aborting((options) => lock.lock(options))),
  "an aborted permit"() {
    const semaphore = new Semaphore(1);
    semaphore.tryAcquire();
    return aborting((options) => semaphore.acquire(options));
  },
  "an aborted lockAll of a context"() {
    const wwClass = new WwClass("w");
    const [mutex, context] = [held(new WwMutex(0, wwClass)), new ExecContext(wwClass)];
    return aborting((options) => context.lockAll(() => context.lock(mutex), nothing, options));
  },
  "an aborted lockAll of new keys"() {
    const locks = new KeyedMutex();
    let key = 0;
    locks.tryLock(Infinity);
    return aborting((options) => locks.lockAll([key++, Infinity], options));
  },
  "an aborted condition wait": () =>
    on([new CondVar(), new Mutex().tryLock()], ([changed, guard]) =>
      aborting((options) => changed.wait(guard, options)),
    ),
  "an aborted shared condition wait": () =>
    on([new SharedCondVar(), new SharedMutex(u32, 0).tryLock()], ([changed, guard]) =>
      aborting((options) => changed.wait(guard, options)),
    ),
  ...Object.fromEntries(
    ["flush", "drain", "freeze", "close"].map((method) => [
      `an aborted ${method} of a queue`,
      async () =>
        on(await stuckQueue(), ({ queue }) => async () => {
          const job = queue.spawn(nothing);
          await aborting((options) => queue[method](options))();
          job.cancel();
        }),
    ]),
  ),
  "an aborted flush of work": async () =>
    on(await stuckQueue(), ({ work }) => aborting((options) => work.flush(options))),
  "an aborted cancelAndWait": async () =>
    on(await stuckQueue(), ({ work }) => aborting((options) => work.cancelAndWait(options))),
  "cancelled delayed work": () =>
    on(new WorkQueue(), (queue) => () => queue.spawn(nothing, { delay: 1e6 }).cancel()),
  "an aborted submission": () =>
    on(new TagSet({ queueRequest: nothing }, { depth: 1, timeout: 1e6 }), (tags) =>
      aborting((options) => tags.submit(0, options)),
    ),
  "an aborted revoke": () => on(stuckGroup(), ({ devres }) => aborting((options) => devres.revoke(options))),
  "an aborted unbind": () => on(stuckGroup(), ({ group }) => aborting((options) => group.unbind(options))),
  "waits that end, with one signal"() {
    const [options, lock, queue] = [{ signal: new AbortController().signal }, new Mutex(), new WorkQueue()];
    return () =>
      Promise.all([
        lock.withLock(nothing),
        lock.withLock(nothing, options),
        queue.spawn(nothing).flush(options),
      ]);
  },
  ...Object.fromEntries(
    ["of", "register"].map((method) => [
      `a child group that has unbound, after Devres.${method}`,
      () =>
        on(new DevresGroup(), (server) => async () => {
          const child = new DevresGroup();
          Devres[method](server, child);
          await child.unbind();
        }),
    ]),
  ),
  "a registered handle that has been released": () =>
    on(new DevresGroup(), (server) => () => {
      const owned = Owned.of({}, nothing);
      Devres.register(server, owned);
      owned.release();
    }),
  "a revoked resource": () =>
    on(new DevresGroup(), (server) => () => Devres.of(server, {}, nothing).revoke()),
  "a revoke that failed": () =>
    on(
      new DevresGroup(),
      (server) => () =>
        Devres.of(server, {}, () => Promise.reject(0))
          .revoke()
          .catch(nothing),
    ),
  "a redeemed token": () => () => Arc.fromRaw(Arc.of({}).intoRaw()).release(),
};

setFlagsFromString("--expose-gc");
// Or each collection also frees the code of functions that have not run lately.
setFlagsFromString("--no-flush-bytecode");
const collect = runInNewContext("gc");

/** Fewer bytes than any object takes. */
const NOTHING = 16;
const MAJORITY = 3;

/**
 * The engine's own caches grow and shrink now and then, which can hide growth as well as feign it. So after a warm-up,
 * batches are run until three lie on the same side of `NOTHING`, and the result is the median of them all.
 */
async function bytesKeptBy(step, steps = STEPS) {
  async function heapAfterBatch() {
    for (let index = 0; index < steps; index++) await step();
    await turn();
    collect();
    return process.memoryUsage().heapUsed;
  }
  const [small, large] = [[], []];
  for (let last = await heapAfterBatch(); Math.max(small.length, large.length) < MAJORITY;) {
    const used = await heapAfterBatch();
    const each = (used - last) / steps;
    (each < NOTHING ? small : large).push(each);
    last = used;
  }
  // What the step holds must outlive the last collection.
  await step();
  const all = [...small, ...large].sort((a, b) => a - b);
  return all[all.length >> 1];
}

test("the measure sees a small object that is kept", async () => {
  const kept = [];
  expect(await bytesKeptBy(() => kept.push({ index: kept.length }))).toBeGreaterThan(NOTHING);
});

test.each(Object.entries(scenarios))("%s leaves nothing", async (_name, setUp) => {
  expect(await bytesKeptBy(await setUp())).toBeLessThan(NOTHING);
});

test("the validator keeps nothing for jobs, groups, keys or promises that are over", async () => {
  using _validator = validateLocks();
  const [locks, queue] = [new KeyedMutex(), new WorkQueue()];
  let key = 0;
  async function step() {
    const ready = new Promise((resolve) => resolve(0));
    await locks.withLock(key++, () =>
      Promise.all([ready, queue.spawn(nothing).flush(), new DevresGroup().unbind()]),
    );
  }
  expect(await bytesKeptBy(step, 1500)).toBeLessThan(NOTHING);
});
