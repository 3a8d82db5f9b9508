import { getEventListeners } from "node:events";
import { inspect } from "node:util";
import {
  CondVar,
  globalLock,
  Lock,
  LockedBy,
  Mutex,
  RwLock,
  Semaphore,
  WwAcquireCtx,
  WwClass,
  WwMutex,
} from "tenure";
import { assertNoLeaks, liveHandles, trackLeaks } from "tenure/debug";
import { describe, expect, test } from "vitest";
import { bundle, MUTEX_BUDGET } from "../../../bench/support/bundle-size.js";
import { coded, settle, thrownBy } from "./support.js";

describe("Mutex", () => {
  test("serves waiters in order, and a try-lock cannot jump the queue", async () => {
    const mutex = new Mutex<number[]>([]);
    const first = await mutex.lock();
    const tasks = [1, 2, 3].map((n) => mutex.withLock((guard) => guard.value.push(n)));
    first.unlock();
    expect(mutex.tryLock()).toBeUndefined();
    await Promise.all(tasks);
    expect(mutex.tryLock().value).toEqual([1, 2, 3]);
  });

  test("shows its data only through a live guard", async () => {
    const mutex = new Mutex("secret");
    expect(inspect(mutex, { depth: 9 }) + JSON.stringify(mutex)).not.toContain("secret");
    const guard = await mutex.withLock((guard) => guard);
    for (const use of [
      () => guard.value,
      () => (guard.value = ""),
      () => guard.unlock(),
      () => guard.move(),
    ]) {
      expect(thrownBy(use)).toMatchObject(coded("ERR_USE_AFTER_RELEASE"));
    }
  });

  test("a moved guard keeps the lock", async () => {
    const mutex = new Mutex(1);
    const moved = await mutex.withLock((guard) => guard.move());
    expect(mutex.tryLock()).toBeUndefined();
    moved.unlock();
    expect(mutex.tryLock().value).toBe(1);
  });

  test("an abort leaves no waiter, listener or handle", async () => {
    using _ = trackLeaks();
    const mutex = new Mutex(0);
    const [stop, never] = [new AbortController(), new AbortController()];
    const holder = await mutex.lock();
    const waits = Array.from({ length: 60 }, (_, i) => mutex.withLock(() => i, i % 2 ? stop : never));
    expect(getEventListeners(stop.signal, "abort")).toHaveLength(1);
    stop.abort("stopped");
    holder.unlock();
    const results = await Promise.all(waits.map((wait) => wait.catch((reason) => reason)));
    expect(results).toEqual(waits.map((_, i) => (i % 2 ? "stopped" : i)));
    await expect(mutex.lock(stop)).rejects.toBe("stopped");
    for (const { signal } of [stop, never]) expect(getEventListeners(signal, "abort")).toEqual([]);
    assertNoLeaks();
  });

  test("an abort after the grant does not lose the lock", async () => {
    const mutex = new Mutex(7);
    const stop = new AbortController();
    const holder = await mutex.lock();
    const wait = mutex.lock(stop);
    holder.unlock();
    stop.abort();
    expect((await wait).value).toBe(7);
  });

  test("refuses bad arguments, and stays free", async () => {
    const mutex = new Mutex(0);
    const { signal } = new AbortController();
    const calls = [
      mutex.lock(signal),
      mutex.lock({ signal: 1 }),
      mutex.lock(5),
      mutex.lockNested(-1),
      mutex.withLock(),
    ];
    for (const call of calls) await expect(call).rejects.toMatchObject(coded("ERR_INVALID_ARGUMENT"));
    for (const make of [() => new Mutex(0, "name"), () => new Lock({})]) {
      expect(thrownBy(make)).toMatchObject(coded("ERR_INVALID_ARGUMENT"));
    }
    expect(mutex.tryLock()).toBeDefined();
  });

  test("bundles alone within its budget, and the bundle works", async () => {
    const { code, bytes } = await bundle("Mutex");
    expect(bytes).toBeLessThanOrEqual(MUTEX_BUDGET);
    const bundled = await import(`data:text/javascript;base64,${Buffer.from(code).toString("base64")}`);
    expect(await new bundled.Mutex(3).withLock((guard) => guard.value)).toBe(3);
  });
});

describe("a long queue", () => {
  const LENGTH = 1000;
  const numbers = Array.from({ length: LENGTH }, (_, n) => n);

  test("is served in order, whichever waits can be aborted or are", async () => {
    const mutex = new Mutex<number[]>([]);
    const [stop, never] = [new AbortController(), new AbortController()];
    const optionsOf = (n) => (n % 97 === 0 ? stop : n % 151 === 0 ? never : undefined);
    const holder = await mutex.lock();
    const tasks = numbers.map((n) => mutex.withLock((guard) => guard.value.push(n), optionsOf(n)));
    stop.abort();
    holder.unlock();
    expect(mutex.tryLock()).toBeUndefined();
    await Promise.allSettled(tasks);
    expect(mutex.tryLock().value).toEqual(numbers.filter((n) => optionsOf(n) !== stop));
  });

  test("lets one task in at a time while they keep coming back", async () => {
    const mutex = new Mutex<number[]>([]);
    const task = async (n) => {
      for (let turn = 0; turn < 3; turn++) {
        using guard = await mutex.lock();
        guard.value = await Promise.resolve([...guard.value, n]);
      }
    };
    await Promise.all(numbers.map(task));
    expect(mutex.tryLock().value).toEqual([...numbers, ...numbers, ...numbers]);
  });

  test("keeps readers in their place among the writers", async () => {
    const lock = new RwLock(0);
    const tasks = numbers.map((n) =>
      n % 100 === 99 ? lock.withRead(({ value }) => value) : lock.withWrite((guard) => (guard.value = n + 1)),
    );
    expect(await Promise.all(tasks)).toEqual(numbers.map((n) => (n % 100 === 99 ? n : n + 1)));
  });

  test("lets notifySync go ahead of all that still wait", async () => {
    const mutex = new Mutex<unknown[]>([]);
    const changed = new CondVar();
    const sleeper = mutex.withLock(async (guard) => {
      await changed.wait(guard);
      guard.value.push("woken");
    });
    const tasks = numbers.map((n) =>
      mutex.withLock((guard) => guard.value.push(n) && n === 500 && changed.notifySync()),
    );
    await Promise.all([sleeper, ...tasks]);
    expect(mutex.tryLock().value).toEqual([...numbers.slice(0, 501), "woken", ...numbers.slice(501)]);
  });

  test("shows the leak tracker who asked for each guard", async () => {
    using _ = trackLeaks();
    const mutex = new Mutex(0);
    const asker = () => mutex.lock();
    const waits = numbers.map(asker);
    expect(liveHandles().filter(({ stack }) => stack.includes("asker"))).toHaveLength(LENGTH);
    for (const wait of waits) (await wait).unlock();
    assertNoLeaks();
  });
});

describe("doUnlocked", () => {
  test("frees the lock, disables the guard, and locks again after a throw", async () => {
    const mutex = new Mutex(0);
    using guard = await mutex.lock();
    const run = guard.doUnlocked(() => {
      expect(thrownBy(() => guard.value)).toMatchObject(coded("ERR_GUARD_SUSPENDED"));
      expect(thrownBy(() => guard.unlock())).toMatchObject(coded("ERR_GUARD_SUSPENDED"));
      void mutex.withLock(async (other) => {
        await settle();
        other.value = 5;
      });
      throw new RangeError("inside");
    });
    await expect(run).rejects.toThrow(RangeError);
    expect(guard.value).toBe(5);
    expect(mutex.tryLock()).toBeUndefined();
  });

  test("keeps a read lock a read lock", async () => {
    const lock = new RwLock(0);
    using guard = await lock.read();
    expect(await guard.doUnlocked(() => lock.withWrite((writer) => ++writer.value))).toBe(1);
    expect([lock.tryWrite(), lock.tryRead()?.value]).toEqual([undefined, 1]);
  });

  test("a guard disposed meanwhile never takes the lock back", async () => {
    const mutex = new Mutex(0);
    const early = await mutex.lock();
    await early.doUnlocked(() => early[Symbol.dispose]());
    const late = mutex.tryLock();
    let other;
    const run = late.doUnlocked(() => (other = mutex.tryLock()));
    await settle();
    late[Symbol.dispose]();
    await expect(run).rejects.toMatchObject(coded("ERR_USE_AFTER_RELEASE"));
    other.unlock();
    expect(mutex.tryLock()).toBeDefined();
  });
});

describe("a back end of one's own", () => {
  const lifo = () => ({
    value: 0,
    locked: false,
    broken: false,
    waiters: [],
    tryAcquire() {
      if (this.broken) throw new Error("broken");
      return !this.locked && (this.locked = true);
    },
    enqueue(waiter) {
      this.waiters.push(waiter);
    },
    cancel(waiter) {
      this.waiters.splice(this.waiters.indexOf(waiter), 1);
    },
    release() {
      this.locked = this.waiters.length > 0;
      this.waiters.pop()?.grant();
    },
  });

  test("decides the order", async () => {
    const lock = new Lock(lifo());
    const order = [];
    await Promise.all([1, 2, 3].map((n) => lock.withLock(() => order.push(n))));
    expect(order).toEqual([1, 3, 2]);
  });

  test("can fail a wait, and a failed return kills the guard without losing either error", async () => {
    const backend = lifo();
    const lock = new Lock(backend);
    using guard = await lock.lock();
    const wait = lock.lock();
    backend.waiters.pop().fail("failed");
    await expect(wait).rejects.toBe("failed");
    backend.broken = true;
    await expect(guard.doUnlocked(() => Promise.reject("inside"))).rejects.toMatchObject({
      error: { message: "broken" },
      suppressed: "inside",
    });
    expect([guard.isLive, backend.locked]).toEqual([false, false]);
  });
});

describe("RwLock", () => {
  test("a waiting writer holds back new readers, who come in together when it leaves", async () => {
    const lock = new RwLock(0);
    const stop = new AbortController();
    using _reader = await lock.read();
    const writer = lock.write(stop);
    expect(lock.tryRead()).toBeUndefined();
    const readers = Promise.all([lock.read(), lock.read()]);
    stop.abort("stopped");
    await expect(writer).rejects.toBe("stopped");
    expect((await readers).map((guard) => guard.value)).toEqual([0, 0]);
  });

  test("a read guard cannot write", async () => {
    using guard = await new RwLock(0).read();
    expect(thrownBy(() => (guard.value = 1))).toMatchObject(coded("ERR_READ_ONLY_GUARD"));
  });
});

describe("Semaphore", () => {
  test("light waiters do not overtake a heavy one", async () => {
    const semaphore = new Semaphore(3);
    const order = [];
    const first = await semaphore.acquire(2);
    const tasks = [3, 1].map((weight) => semaphore.withPermit(() => order.push(weight), { weight }));
    expect([semaphore.available, semaphore.tryAcquire()]).toEqual([1, undefined]);
    first.move().release();
    await Promise.all(tasks);
    expect([order, semaphore.available]).toEqual([[3, 1], 3]);
    expect(thrownBy(() => first.release())).toMatchObject(coded("ERR_USE_AFTER_MOVE"));
  });

  test("refuses a weight that could never be served", async () => {
    for (const weight of [3, -1, 0.5, NaN]) {
      await expect(new Semaphore(2).acquire(weight)).rejects.toMatchObject(coded("ERR_INVALID_ARGUMENT"));
    }
    expect(thrownBy(() => new Semaphore(0))).toMatchObject(coded("ERR_INVALID_ARGUMENT"));
  });
});

describe("LockedBy", () => {
  test("opens only for a live guard of its own lock, whatever the other is called", async () => {
    const [lock, namesake] = [globalLock("table"), globalLock("table")];
    const data = new LockedBy(1, lock);
    using wrong = await namesake.lock();
    const right = await lock.lock();
    expect([data.replace(right, 2), data.access(right)]).toEqual([1, 2]);
    expect(thrownBy(() => data.access(wrong))).toMatchObject(coded("ERR_WRONG_LOCK"));
    expect(thrownBy(() => data.access(lock))).toMatchObject(coded("ERR_INVALID_ARGUMENT"));
    right.unlock();
    expect(thrownBy(() => data.access(right))).toMatchObject(coded("ERR_USE_AFTER_RELEASE"));
  });

  test("a read guard cannot replace", async () => {
    const lock = new RwLock(0);
    using guard = await lock.read();
    expect(thrownBy(() => new LockedBy(1, lock).replace(guard, 2))).toMatchObject(
      coded("ERR_READ_ONLY_GUARD"),
    );
  });
});

describe("waits that share a signal", () => {
  const queues = {
    Semaphore: () => {
      const semaphore = new Semaphore(2);
      const light = (options?) => semaphore.acquire(1, options);
      return { light, heavy: (options) => semaphore.acquire(2, options) };
    },
    RwLock: () => {
      const lock = new RwLock(0);
      return { light: (options?) => lock.read(options), heavy: (options) => lock.write(options) };
    },
  };

  test.each(Object.entries(queues))(
    "on a %s all abort, though the first held up the rest",
    async (_, make) => {
      const { light, heavy } = make();
      using _held = await light();
      const stop = new AbortController();
      const doomed = Promise.allSettled([heavy(stop), light(stop), light(stop)]);
      const bystander = light();
      stop.abort("stop");
      expect(await doomed).toEqual(Array(3).fill({ status: "rejected", reason: "stop" }));
      using admitted = await bystander;
      expect(admitted.isLive).toBe(true);
    },
  );
});

test("permits and contexts print what they hold", () => {
  using permit = new Semaphore(3).tryAcquire(2);
  const files = new WwClass("files");
  using context = new WwAcquireCtx(files);
  context.tryLock(new WwMutex(0, files));
  expect(inspect(permit)).toBe("Permit { weight: 2 }");
  expect(inspect(context)).toBe("WwAcquireCtx { class: 'files', held: 1 }");
});
