// What the models of Node and of the web's standards rest on, as far as Node can show it.
import { EventEmitter, getEventListeners } from "node:events";
import fs from "node:fs";
import { open, opendir } from "node:fs/promises";
import { text } from "node:stream/consumers";
import { Worker } from "node:worker_threads";
import { LRUCache } from "lru-cache";
import { describe, expect, it } from "vitest";

const self = new URL(import.meta.url);

describe("files", () => {
  it("closing waits for a call of a handle or a directory that has begun", async () => {
    const [handle, dir] = [await open(self), await opendir(new URL(".", self))];
    const [size, entry] = [handle.stat(), dir.read()];
    await Promise.all([handle.close(), dir.close()]);
    expect([(await size).isFile(), typeof (await entry).name]).toEqual([true, "string"]);
  });

  it("a handle is of no use once its stream has been read", async () => {
    const handle = await open(self);
    await text(handle.createReadStream());
    await expect(handle.stat()).rejects.toMatchObject({ code: "EBADF" });
  });

  it("a stream's flags can be read after it has closed", async () => {
    const stream = fs.createReadStream(self);
    await text(stream);
    expect([stream.readableEnded, stream.readable, stream.errored]).toEqual([true, false, null]);
  });
});

describe("listeners", () => {
  const listener = () => {};

  it("only the same function removes one", () => {
    const emitter = new EventEmitter().on("ping", listener.bind(null)).off("ping", listener.bind(null));
    expect(emitter.listenerCount("ping")).toBe(1);
  });

  it("`once` stays until it fires, and a signal removes it", () => {
    const [target, controller] = [new EventTarget(), new AbortController()];
    target.addEventListener("once", listener, { once: true });
    target.addEventListener("signal", listener, { signal: controller.signal });
    controller.abort();
    expect(["once", "signal"].map((name) => getEventListeners(target, name).length)).toEqual([1, 0]);
  });
});

describe("what detaches a buffer", () => {
  it("a worker's `transferList`", async () => {
    const data = new ArrayBuffer(8);
    await new Worker("", { eval: true, workerData: data, transferList: [data] }).terminate();
    expect(data.byteLength).toBe(0);
  });

  it.each([
    ["bytes", 0],
    [undefined, 4],
  ] as const)("`enqueue` of a stream of the type %s leaves %i bytes", (type, left) => {
    const chunk = new Uint8Array(4);
    new ReadableStream({ type, start: (controller) => controller.enqueue(chunk) } as UnderlyingSource);
    expect(chunk.length).toBe(left);
  });

  it.each([
    [false, 0],
    [true, 65536],
  ])("`grow` of a memory with shared: %s leaves %i bytes", (shared, left) => {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 2, shared });
    const view = new Uint8Array(memory.buffer);
    memory.grow(1);
    expect(view.length).toBe(left);
  });

  it("its views then lose their text", () => {
    const bytes = Uint8Array.of(1, 2);
    structuredClone(bytes, { transfer: [bytes.buffer] });
    expect(JSON.stringify(bytes)).toBe("{}");
    expect(() => String(bytes)).toThrow("detached");
  });
});

it("a queued write goes on after `releaseLock()`", async () => {
  const written: string[] = [];
  const writer = new WritableStream<string>({ write: (line) => void written.push(line) }).getWriter();
  const writing = writer.write("line");
  writer.releaseLock();
  await writing;
  expect(written).toEqual(["line"]);
});

it.each(["dispose", "disposeAfter"])("a full cache gives its oldest entry to `%s`", (option) => {
  const dropped: string[] = [];
  const cache = new LRUCache<string, string>({ max: 1, [option]: (value: string) => dropped.push(value) });
  cache.set("a", "old").set("b", "new");
  expect([cache.has("a"), dropped]).toEqual([false, ["old"]]);
});
