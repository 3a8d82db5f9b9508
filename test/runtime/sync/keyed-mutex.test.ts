import fc from "fast-check";
import { CondVar, KeyedMutex, Mutex } from "tenure";
import { assertHeld, assertNoLeaks, trackLeaks, validateLocks } from "tenure/debug";
import { describe, expect, test } from "vitest";
import { coded, settle, thrownBy } from "./support.js";

test("a key excludes only itself, first come, first served", async () => {
  const locks = new KeyedMutex();
  const order = [];
  const first = await locks.lock("a");
  const waits = [1, 2, 3].map((turn) => locks.withLock("a", () => order.push(turn)));
  await locks.withLock("b", () => order.push("b"));
  first.unlock();
  expect(locks.tryLock("a")).toBeUndefined();
  await Promise.all(waits);
  expect(order).toEqual(["b", 1, 2, 3]);
  expect(locks.size).toBe(0);
});

test("keys are equal as in a Map", () => {
  const locks = new KeyedMutex();
  const keys = [1, "1", 1n, [1], [1], "__proto__", "", 0];
  const guards = keys.map((key) => locks.tryLock(key));
  expect(locks.size).toBe(keys.length);
  expect([...keys, -0].map((key) => locks.tryLock(key))).toEqual(Array(9).fill(undefined));
  for (const guard of guards) guard.unlock();
  expect(locks.size).toBe(0);
});

test.each([undefined, null, NaN, true, Symbol("key")])("%s is no key", async (key) => {
  const locks = new KeyedMutex();
  const invalid = coded("ERR_INVALID_ARGUMENT");
  expect(thrownBy(() => locks.tryLock(key))).toMatchObject(invalid);
  await expect(locks.lock(key)).rejects.toMatchObject(invalid);
  await expect(locks.withLock(key, () => {})).rejects.toMatchObject(invalid);
  await expect(locks.lockAll(["a", key])).rejects.toMatchObject(invalid);
  await expect(locks.lockAll(key)).rejects.toMatchObject(invalid);
  expect(locks.size).toBe(0);
});

test("a string is not a list of keys", async () => {
  await expect(new KeyedMutex().lockAll("ab")).rejects.toThrow("For one key, call lock()");
});

test("withLock unlocks when its callback throws", async () => {
  const locks = new KeyedMutex();
  await expect(locks.withLock("a", () => Promise.reject(new Error("failed")))).rejects.toThrow("failed");
  expect(locks.size).toBe(0);
});

test("lockAll takes any iterable, a key twice, and no keys", async () => {
  const locks = new KeyedMutex();
  using _none = await locks.lockAll([]);
  using _some = await locks.lockAll(["b", "a", "b"].values());
  expect(locks.size).toBe(2);
});

test("an abort gives back the keys that lockAll had, and an earlier one takes nothing", async () => {
  using _tracking = trackLeaks();
  const locks = new KeyedMutex();
  const stop = new AbortController();
  const last = await locks.lock("c");
  const all = locks.lockAll(["c", "b", "a"], { signal: stop.signal });
  const behind = locks.withLock("a", () => "served");
  stop.abort("stop");
  await expect(all).rejects.toBe("stop");
  await expect(locks.lock("d", { signal: stop.signal })).rejects.toBe("stop");
  expect(await behind).toBe("served");
  last.unlock();
  expect(locks.size).toBe(0);
  assertNoLeaks();
});

test("a guard can give its keys up for a while, and wait on a condition", async () => {
  const locks = new KeyedMutex();
  const changed = new CondVar();
  const guard = await locks.lockAll(["a", "b"]);
  expect(await guard.doUnlocked(() => locks.size)).toBe(0);
  const order = [];
  const woken = changed.wait(guard).then(() => (order.push("woken"), guard.unlock()));
  const other = await locks.lock("a");
  const queued = locks.withLock("a", () => order.push("queued"));
  changed.notifySync();
  other.unlock();
  await Promise.all([woken, queued]);
  expect(order).toEqual(["woken", "queued"]);
});

test("in any schedule, all tasks end, no key has two holders, and nothing is kept", async () => {
  const pool = ["a", "b", "c", 9, 10, 10n, {}, {}, () => {}];
  const task = fc.record({
    keys: fc.array(fc.constantFrom(...pool.keys()), { minLength: 1, maxLength: 4 }),
    how: fc.constantFrom("all", "all", "one", "abort", "nested"),
  });
  const property = fc.asyncProperty(
    fc.scheduler(),
    fc.array(task, { maxLength: 12 }),
    async (turns, tasks) => {
      const locks = new KeyedMutex();
      const busy = new Set();
      const pause = () => turns.schedule(Promise.resolve());
      async function use(keys) {
        for (const key of new Set(keys)) expect(busy.has(key)).toBe(false);
        for (const key of keys) busy.add(key);
        await pause();
        for (const key of keys) busy.delete(key);
      }
      async function run({ keys: indexes, how }) {
        const keys = indexes.map((index) => pool[index]);
        await pause();
        if (how === "one") return await locks.withLock(keys[0], () => use([keys[0]]));
        if (how === "nested") {
          using _outer = await locks.lock(9);
          await pause();
          return await locks.withLock(10, () => use([9, 10]));
        }
        const stop = new AbortController();
        if (how === "abort") void pause().then(() => stop.abort());
        using guard = await locks.lockAll(keys, { signal: stop.signal }).catch(() => undefined);
        if (guard) await use(keys);
      }
      let ended = 0;
      const runs = tasks.map((each) => run(each).finally(() => ended++));
      do {
        await turns.waitIdle();
        await settle();
      } while (turns.count() > 0);
      expect(ended).toBe(tasks.length);
      await Promise.all(runs);
      expect(locks.size).toBe(0);
    },
  );
  await fc.assert(property, { seed: 18, numRuns: 300 });
});

describe("the validator", () => {
  const quietly = () => validateLocks({ onReport() {} });
  const verdicts = ({ reports }) => reports.map(({ kind, classes }) => `${kind} ${classes.join(" ")}`);

  test.each([
    ["ascending keys", ["a b", "b c"], []],
    ["descending keys", ["b a", "c b"], []],
    ["lockAll in any order", ["ab", "ba", "ab c"], []],
    ["both directions", ["a b", "d c", "b a"], ["cycle K K"]],
    ["descending keys beside lockAll", ["ab", "b a"], ["cycle K K"]],
    ["keys on both sides of a held one", ["b ac"], ["cycle K K"]],
  ])("judges %s", async (_name, paths, expected) => {
    using validator = quietly();
    const locks = new KeyedMutex({ name: "K" });
    for (const [outer, inner = ""] of paths.map((path) => path.split(" "))) {
      using _outer = await locks.lockAll([...outer]);
      using _inner = await locks.lockAll([...inner]);
    }
    expect(verdicts(validator)).toEqual(expected);
  });

  test("reports a key that the task holds", async () => {
    using validator = quietly();
    const locks = new KeyedMutex({ name: "K" });
    using _both = await locks.lockAll(["a", "b"]);
    await locks.lock("b", { signal: AbortSignal.timeout(5) }).catch(() => {});
    expect(verdicts(validator)).toEqual(["recursion K"]);
  });

  test("asserts that a key is held", async () => {
    using _validator = quietly();
    const locks = new KeyedMutex({ name: "K" });
    using _both = await locks.lockAll(["a", "b"]);
    assertHeld(locks, { key: "b" });
    expect(() => assertHeld(locks, { key: "c" })).toThrow('does not hold the key "c" of "K"');
    expect(thrownBy(() => assertHeld(locks))).toMatchObject(coded("ERR_INVALID_ARGUMENT"));
  });

  test("orders it against other locks, whatever the keys", async () => {
    using validator = quietly();
    const [locks, mutex] = [new KeyedMutex({ name: "K" }), new Mutex(0, { name: "M" })];
    await locks.withLock("a", () => mutex.withLock(() => {}));
    await mutex.withLock(() => locks.withLock("b", () => {}));
    expect(verdicts(validator)).toEqual(["cycle M K"]);
  });
});
