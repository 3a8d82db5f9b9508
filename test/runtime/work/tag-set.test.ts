import { getEventListeners } from "node:events";
import { Request, TagSet } from "tenure";
import { afterEach, describe, expect, it, vi } from "vitest";
import { gate, thrownBy, turns, watch, withCode } from "./support.js";

afterEach(() => void vi.useRealTimers());

/** A tag set whose driver keeps no reference, and only notes what it is asked. */
function setUp(options = {}, methods = {}) {
  const seen = [];
  const log = [];
  const driver = {
    queueRequest: ({ value }) => void (seen.push(value), log.push(value.command)),
    commit: (queue) => log.push(`commit ${queue}`),
    ...methods,
  };
  const tags = new TagSet(driver, { depth: 2, createData: (queue, slot) => ({ queue, slot }), ...options });
  const reply = (n, result) => Request.end(tags.lookup(seen[n].tag), result);
  return { tags, seen, log, reply };
}

describe("a request", () => {
  it("goes through its four states, and ends only with the one reference", async () => {
    const { tags, seen } = setUp();
    const result = tags.submit("read");
    expect(tags.lookup(0)).toBeUndefined();
    await turns();
    const [request] = seen;
    expect(request.state).toBe("driver");
    const first = tags.lookup(request.tag);
    expect(request.state).toBe("unique");
    const second = first.clone();
    expect(request.state).toBe("shared");

    const refused = Request.end(first, "early");
    expect([refused.ok, first.isLive, refused.handle.value]).toEqual([false, false, request]);
    second.release();
    expect(Request.end(refused.handle, "data")).toEqual({ ok: true, delivered: true });
    expect([await result, request.state, tags.lookup(request.tag)]).toEqual(["data", "layer", undefined]);
    expect(() => Request.end(refused.handle, "again")).toThrow(/after it was/);
    expect(thrownBy(() => request.data)).toMatchObject(withCode("ERR_USE_AFTER_RELEASE"));
  });

  it("is lent to an asynchronous queueRequest until that settles", async () => {
    const queueRequest = async (request) => {
      await turns(1);
      if (request.value.command === "bad") Request.fail(request, "refused");
      else Request.end(request, "done");
    };
    const { tags } = setUp({}, { queueRequest });
    expect(await tags.submit("good")).toBe("done");
    await expect(tags.submit("bad")).rejects.toBe("refused");
  });

  it("is completed once, when the other references are gone", async () => {
    const complete = vi.fn((request) => Request.end(request, "completed"));
    const { tags, seen } = setUp({}, { complete });
    const result = tags.submit("read");
    await turns();
    const held = tags.lookup(seen[0].tag);
    Request.complete(held.clone());
    Request.complete(held.clone());
    await turns();
    expect(complete).not.toHaveBeenCalled();
    held.release();
    const again = tags.lookup(seen[0].tag);
    await turns();
    expect(complete).not.toHaveBeenCalled();
    again.release();
    expect([await result, complete.mock.calls.length]).toEqual(["completed", 1]);
  });

  it("cannot be completed without the driver's complete", async () => {
    const { tags, seen } = setUp();
    void tags.submit("read");
    await turns();
    using request = tags.lookup(seen[0].tag);
    expect(thrownBy(() => Request.complete(request))).toMatchObject(
      withCode("ERR_INVALID_ARGUMENT", /complete/),
    );
    expect(thrownBy(() => Request.end(request.value, 0))).toMatchObject(
      withCode("ERR_INVALID_ARGUMENT", /ARef/),
    );
  });
});

describe("submitting", () => {
  it("commits each batch, and gives free tags and their data to waiters in order", async () => {
    const { tags, seen, log, reply } = setUp();
    for (const command of "abcd") void tags.submit(command);
    await turns();
    expect([tags.busy, tags.waiting]).toEqual([2, 2]);
    const { data } = seen[1];
    reply(1);
    await turns();
    expect(log).toEqual(["a", "b", "commit 0", "c", "commit 0"]);
    expect(seen[2].data).toBe(data);
    expect(seen[2].tag).not.toBe(seen[1].tag);
  });

  it("uses the named queue, or else the least busy", async () => {
    const { tags, seen } = setUp({ queues: 2 });
    for (const options of [{ queue: 1 }, { queue: 1 }, {}]) void tags.submit("x", options);
    await turns();
    expect(seen.map(({ queue, slot }) => ({ queue, slot }))).toEqual(seen.map(({ data }) => data));
    expect(seen.map(({ queue }) => queue)).toEqual([1, 1, 0]);
    await expect(tags.submit("x", { queue: 2 })).rejects.toMatchObject(
      withCode("ERR_INVALID_ARGUMENT", /queue/),
    );
  });

  it("finds nothing under a number that is no live tag", async () => {
    const { tags } = setUp();
    void tags.submit("read");
    await turns();
    expect([-2, -1, 0.5, 1, 2, NaN, Infinity].flatMap((tag) => tags.lookup(tag) ?? [])).toEqual([]);
    expect(thrownBy(() => tags.lookup("0"))).toMatchObject(withCode("ERR_INVALID_ARGUMENT"));
  });

  it("lets timers through a driver that ends everything at once", async () => {
    const { tags } = setUp({}, { queueRequest: (request) => Request.end(request, 1), commit: undefined });
    const timer = watch(new Promise((resolve) => setTimeout(resolve, 5)));
    while (!timer.isSettled) await tags.submit("spin");
    expect(tags.busy).toBe(0);
  });

  it.each([
    { depth: 0 },
    { depth: 2 ** 30 },
    { queues: 0 },
    { timeout: -1 },
    { tagBits: 1 },
    { createData: 1 },
  ])("refuses the options %j", (options) => {
    const message = new RegExp(Object.keys(options)[0]);
    expect(thrownBy(() => setUp(options))).toMatchObject(withCode("ERR_INVALID_ARGUMENT", message));
  });
});

describe("failing", () => {
  it.each(["queueRequest", "commit", "complete"])("fails the request when %s throws", async (method) => {
    const methods = { queueRequest: Request.complete, complete() {}, [method]: () => Promise.reject(method) };
    const { tags } = setUp({}, methods);
    await expect(tags.submit("read")).rejects.toBe(method);
    await turns();
    expect(tags.busy).toBe(0);
  });

  it("reports an error that comes after the end", async () => {
    const onError = vi.fn();
    const queueRequest = (request) => (Request.end(request, 1), Promise.reject("late"));
    await setUp({ onError }, { queueRequest }).tags.submit("read");
    await turns();
    expect(onError.mock.calls).toEqual([["late", "queueRequest"]]);
  });

  it("never gives a late reply the slot's next request, even when the tags wrap round", async () => {
    vi.useFakeTimers();
    const abandon = vi.fn();
    const { tags, seen, reply } = setUp({ depth: 1, timeout: 50, tagBits: 2 }, { abandon });
    const lost = tags.submit("lost").catch((error) => error);
    await turns();
    vi.advanceTimersByTime(50);
    expect(await lost).toMatchObject(withCode("ERR_REQUEST_TIMEOUT"));
    expect(abandon.mock.calls).toEqual([[seen[0], await lost]]);
    for (let n = 1; n < 10; n++) {
      const result = tags.submit("next");
      await turns();
      expect([tags.lookup(seen[0].tag), seen[n].tag < 4]).toEqual([undefined, true]);
      reply(n, n);
      expect(await result).toBe(n);
    }
    expect(vi.getTimerCount()).toBe(0);
  });

  it("keeps an abandoned request's slot until its reference is gone", async () => {
    const { tags, seen } = setUp({ depth: 1 });
    const controller = new AbortController();
    const options = { signal: controller.signal };
    const aborted = Promise.allSettled([tags.submit("issued", options), tags.submit("waiting", options)]);
    void tags.submit("next");
    await turns();
    const held = tags.lookup(seen[0].tag);
    controller.abort("enough");
    expect((await aborted).map(({ reason }) => reason)).toEqual(["enough", "enough"]);
    await turns();
    expect([seen.length, held.value.isAbandoned, tags.lookup(seen[0].tag)]).toEqual([1, true, undefined]);
    expect(Request.end(held, "late")).toEqual({ ok: true, delivered: false });
    await turns();
    expect([seen.map(({ command }) => command), getEventListeners(controller.signal, "abort")]).toEqual([
      ["issued", "next"],
      [],
    ]);
  });

  it("fails everything at shutdown, and releases each slot's data once nothing can reach it", async () => {
    const { open, opened } = gate();
    const released = [];
    const queueRequest = ({ value }) => (value.command === "held" ? opened : undefined);
    const { tags } = setUp({ releaseData: ({ slot }) => void released.push(slot) }, { queueRequest });
    const results = Promise.allSettled(["held", "sent", "waiting"].map((command) => tags.submit(command)));
    await turns();
    tags.shutdown("unplugged");
    tags[Symbol.dispose]();
    for (const { reason } of await results)
      expect(reason).toMatchObject({ code: "ERR_SHUT_DOWN", cause: "unplugged" });
    await expect(tags.submit("later")).rejects.toMatchObject(withCode("ERR_SHUT_DOWN"));
    expect(released).toEqual([1]);
    open();
    await turns();
    expect([released, tags.busy, tags.waiting]).toEqual([[1, 0], 0, 0]);
  });

  it("releases the data that it had made when making more fails", () => {
    const released = [];
    const createData = (_queue, slot) => (slot < 2 ? slot : expect.unreachable("no room"));
    expect(() => setUp({ depth: 4, createData, releaseData: (slot) => void released.push(slot) })).toThrow(
      /no room/,
    );
    expect(released).toEqual([1, 0]);
  });
});

describe("a reply that comes before queueRequest has settled", () => {
  const replies = {
    "TagSet.end": (tags, tag) => tags.end(tag, "answer"),
    "Request.end": (tags, tag) => Request.end(tags.lookup(tag), "answer").delivered,
  };

  it.each(Object.entries(replies))(
    "is delivered by %s, and the slot is kept meanwhile",
    async (_name, reply) => {
      let endWrite;
      const delivered = [];
      const tags = new TagSet(
        {
          queueRequest(request) {
            delivered.push(reply(tags, request.value.tag));
            return new Promise((resolve) => (endWrite = resolve));
          },
        },
        { depth: 1 },
      );
      expect([await tags.submit("ask"), delivered, tags.busy]).toEqual(["answer", [true], 1]);
      endWrite();
      await turns();
      expect(tags.busy).toBe(0);
    },
  );
});

it("ends and fails requests by their tags, once, and frees their slots", async () => {
  const { tags, seen } = setUp();
  const results = Promise.allSettled([tags.submit("a"), tags.submit("b")]);
  await turns();
  expect([tags.end(seen[0].tag, "first"), tags.end(seen[0].tag, "again")]).toEqual([true, false]);
  await turns();
  const held = tags.lookup(seen[1].tag);
  expect([tags.fail(seen[1].tag, "failed"), tags.end(seen[1].tag, "late"), tags.end(0.5, "stray")]).toEqual([
    true,
    false,
    false,
  ]);
  expect(await results).toMatchObject([{ value: "first" }, { reason: "failed" }]);
  expect(tags.busy).toBe(1);
  held.release();
  expect(tags.busy).toBe(0);
});
