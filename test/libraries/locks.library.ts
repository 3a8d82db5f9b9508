// What the models of async-lock, proper-lockfile, async-mutex and await-lock rest on.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import AsyncLock from "async-lock";
import { E_ALREADY_LOCKED, Mutex, Semaphore, tryAcquire } from "async-mutex";
import AwaitLock from "await-lock";
import lockfile from "proper-lockfile";
import { describe, expect, it, onTestFinished } from "vitest";
import { expectToWait, expectToWaitInside } from "./support/waiting.js";

describe("async-lock", () => {
  it("there is one lock for each key", async () => {
    const lock = new AsyncLock();
    await expectToWaitInside(
      (task) => lock.acquire("a", () => task()),
      () => lock.acquire("a", () => 1),
    );
    expect(await lock.acquire("a", () => lock.acquire("b", () => 1))).toBe(1);
  });

  it("a task with a parameter holds it until it calls that, and a second call does nothing", async () => {
    const lock = new AsyncLock();
    const take = () => new Promise<() => void>((resolve) => void lock.acquire("a", (done) => resolve(done)));
    const first = await take();
    const second = take();
    await expectToWait(second, first);
    first();
    await expectToWait(take(), await second);
  });
});

describe("proper-lockfile", () => {
  function newFile() {
    const folder = mkdtempSync(path.join(tmpdir(), "tenure-lock-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    return folder;
  }

  it("a file cannot be locked, or released, twice", async () => {
    const file = newFile();
    const release = await lockfile.lock(file);
    await expect(lockfile.lock(file)).rejects.toThrow("already being held");
    await release();
    await expect(release()).rejects.toThrow("already released");
  });

  it("`unlock` gives a lock back by its file", async () => {
    const file = newFile();
    await lockfile.lock(file);
    await lockfile.unlock(file);
    expect(await lockfile.check(file)).toBe(false);
  });
});

describe("async-mutex", () => {
  it.each(["the lock", "the releaser"])(
    "after `release()` on the lock, %s frees it under its next holder",
    async (way) => {
      const mutex = new Mutex();
      const releaser = await mutex.acquire();
      mutex.release();
      await mutex.acquire();
      if (way === "the lock") mutex.release();
      else releaser();
      expect(mutex.isLocked()).toBe(false);
    },
  );

  it("a semaphore's second `release()` adds a permit", async () => {
    const slots = new Semaphore(2);
    await slots.acquire();
    slots.release();
    slots.release();
    expect(slots.getValue()).toBe(3);
  });

  it("a lock from `tryAcquire` rejects instead of waiting", async () => {
    const gate = tryAcquire(new Mutex());
    await expect(gate.runExclusive(() => gate.acquire())).rejects.toBe(E_ALREADY_LOCKED);
  });
});

it("await-lock rejects after a timeout, and `release()` then frees the lock of its holder", async () => {
  const lock = new AwaitLock();
  await lock.acquireAsync();
  await expect(lock.acquireAsync({ timeout: 1 })).rejects.toThrow();
  lock.release();
  expect(lock.acquired).toBe(false);
});
