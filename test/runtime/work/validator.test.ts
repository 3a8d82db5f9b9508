import { Devres, DevresGroup, Mutex, WorkQueue } from "tenure";
import { validateLocks } from "tenure/debug";
import { expect, it } from "vitest";
import { makeDevice } from "./support.js";

async function reportsOf(scenario: (queue: WorkQueue, lock: Mutex<number>) => Promise<unknown>) {
  using validator = validateLocks({ onReport() {} });
  await scenario(new WorkQueue({ name: "queue" }), new Mutex(0, { name: "lock" }));
  return validator.reports.map(({ kind, classes }) => ({ kind, classes: [...new Set(classes)].sort() }));
}

it.each(["flush", "drain", "close"])(
  "reports %s under a lock that the work takes, though nothing hung",
  async (method) => {
    const reports = await reportsOf(async (queue, lock) => {
      await queue.spawn(() => lock.withLock(() => {})).flush();
      using _guard = await lock.lock();
      await queue[method]();
    });
    expect(reports).toEqual([{ kind: "cycle", classes: ["lock", "queue"] }]);
  },
);

it("reports it when the flush comes first", async () => {
  const reports = await reportsOf(async (queue, lock) => {
    await lock.withLock(async () => await queue.flush());
    await queue.spawn(() => lock.withLock(() => {})).flush();
  });
  expect(reports).toEqual([{ kind: "cycle", classes: ["lock", "queue"] }]);
});

it("reports a flush from inside the queue's own work", async () => {
  const reports = await reportsOf(async (queue) => {
    const work = queue.spawn(async () => {
      await null;
      await expect(async () => await queue.flush({ signal: AbortSignal.timeout(20) })).rejects.toThrow();
    });
    await work.flush();
  });
  expect(reports).toEqual([{ kind: "recursion", classes: ["queue"] }]);
});

it("reports cancelAndWait under a lock that this work takes", async () => {
  const reports = await reportsOf(async (queue, lock) => {
    const { device, arc } = makeDevice(() => lock.withLock(() => {}));
    queue.enqueue(arc);
    await queue.flush();
    await lock.withLock(async () => await device.work.cancelAndWait());
  });
  expect(reports).toMatchObject([{ kind: "cycle" }]);
});

it("is silent on enqueueing under the lock, and on waits that cannot hang", async () => {
  const reports = await reportsOf(async (queue, lock) => {
    const other = new WorkQueue({ name: "other" });
    await lock.withLock(async () => {
      queue.spawn(() => lock.withLock(() => {}));
      await other.spawn(() => {}).flush();
      await other.flush();
    });
    queue.spawn(async () => await other.flush());
    await queue.flush();
  });
  expect(reports).toEqual([]);
});

const briefly = () => ({ signal: AbortSignal.timeout(20) });
const runOn = (queue, job, options?) => queue.spawn(() => job()).flush(options);

it("does not take the jobs of one helper for each other", async () => {
  const reports = await reportsOf(async (queue, lock) => {
    await runOn(queue, () => runOn(new WorkQueue({ name: "other" }), () => {}));
    await runOn(queue, () => lock.withLock(() => {}));
    await lock.withLock(() => runOn(queue, () => {}));
  });
  expect(reports).toEqual([]);
});

it("reports a wait for a spawned job under a lock that it takes, however many jobs lie between", async () => {
  const reports = await reportsOf(async (queue, lock) => {
    const inner = () => runOn(queue, () => lock.withLock(() => {}));
    await lock.withLock(() => runOn(queue, inner, briefly()).catch(() => {}));
  });
  expect(reports).toEqual([{ kind: "recursion", classes: ["lock"] }]);
});

it("reports it also if the job happened to end first", async () => {
  const reports = await reportsOf(async (queue, lock) => {
    const job = queue.spawn(() => lock.withLock(() => {}));
    await job.flush();
    await lock.withLock(() => job.flush());
  });
  expect(reports).toEqual([{ kind: "recursion", classes: ["lock"] }]);
});

it("reports two spawned jobs that wait for each other", async () => {
  const reports = await reportsOf(async (queue) => {
    const jobs = [1, 0].map((other) => queue.spawn(() => jobs[other].flush(briefly()).catch(() => {})));
    await queue.flush();
  });
  expect(reports).toEqual([{ kind: "recursion", classes: ["spawned work"] }]);
});

it.each(["unbind", "revoke", "unbind of a parent"])(
  "reports %s under a lock that a release takes",
  async (call) => {
    const reports = await reportsOf(async (_queue, lock) => {
      const [parent, group] = [new DevresGroup(), new DevresGroup()];
      Devres.register(parent, group);
      const devres = Devres.of(group, {}, () => lock.withLock(() => {}));
      const wait = () =>
        call === "revoke" ? devres.revoke(briefly()) : (call === "unbind" ? group : parent).unbind(briefly());
      await lock.withLock(() => wait().catch(() => {}));
      await parent.unbind();
    });
    expect(reports).toEqual([{ kind: "recursion", classes: ["lock"] }]);
  },
);

it("orders a lock held around unbind before those that the releases take, and no further", async () => {
  const connect = (release) => {
    const group = new DevresGroup();
    Devres.register(group, {}, release);
    return group;
  };
  const scenario = (isInverted) => async (_queue, lock) => {
    const inner = new Mutex(0, { name: "inner" });
    await connect(() => lock.withLock(() => {})).unbind();
    await lock.withLock(() => connect(() => inner.withLock(() => {})).unbind());
    if (isInverted) await inner.withLock(() => lock.withLock(() => {}));
  };
  expect(await reportsOf(scenario(false))).toEqual([]);
  expect(await reportsOf(scenario(true))).toEqual([{ kind: "cycle", classes: ["inner", "lock"] }]);
});

it("reports a release that waits for its own group", async () => {
  const reports = await reportsOf(async () => {
    const group = new DevresGroup();
    Devres.register(group, {}, () => group.unbind(briefly()).catch(() => {}));
    await group.unbind();
  });
  expect(reports).toMatchObject([{ kind: "recursion" }]);
});
