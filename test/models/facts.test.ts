// Runs the libraries, so that an upgrade which changes what a model rests on does not go unnoticed.
import { open, opendir, readFile } from "node:fs/promises";
import { Mutex as LivekitMutex } from "@livekit/mutex";
import photon from "@silvia-odwyer/photon-node";
import { Semaphore } from "async-mutex";
import { Sema } from "async-sema";
import AwaitLock from "await-lock";
import loadCanvasKit from "canvaskit-wasm";
import { createPool } from "generic-pool";
import PMutex from "p-mutex";
import { getQuickJS } from "quickjs-emscripten";
import { describe, expect, it } from "vitest";
import { builtInModels } from "../../src/specs/models/index.js";

const self = new URL(import.meta.url);
const folder = new URL(".", self);

/** Each releases one thing twice, and throws or returns false if that did harm. */
const RELEASED_TWICE = {
  async "node:fs/promises FileHandle"() {
    const handle = await open(self);
    await handle.close();
    await handle.close();
  },
  async "node:fs Dir"() {
    const dir = await opendir(folder);
    await dir.close();
    await dir.close();
  },
  "web-streams ReadableStreamDefaultReader"() {
    const reader = new ReadableStream().getReader();
    reader.releaseLock();
    reader.releaseLock();
  },
  "web-streams WritableStreamDefaultWriter"() {
    const writer = new WritableStream().getWriter();
    writer.releaseLock();
    writer.releaseLock();
  },
  async "async-mutex Releaser"() {
    const semaphore = new Semaphore(1);
    const [, release] = await semaphore.acquire();
    release();
    release();
    return semaphore.getValue() === 1;
  },
  async "@livekit/mutex Unlock"() {
    const mutex = new LivekitMutex();
    const unlock = await mutex.lock();
    unlock();
    unlock();
    await mutex.lock();
    return mutex.isLocked();
  },
  async "await-lock AwaitLock"() {
    const lock = new AwaitLock();
    await lock.acquireAsync();
    lock.release();
    lock.release();
  },
  async "async-sema Sema"() {
    const sema = new Sema(1);
    await sema.acquire();
    sema.release();
    sema.release();
    sema.tryAcquire();
    return sema.tryAcquire() === undefined;
  },
  async "p-mutex Mutex"() {
    const mutex = new PMutex();
    await mutex.lock();
    const next = mutex.lock();
    mutex.unlock();
    mutex.unlock();
    await next;
    return mutex.isLocked;
  },
  async "generic-pool PooledResource"() {
    const pool = createPool({ create: async () => ({}), destroy: async () => {} });
    const item = await pool.acquire();
    await pool.release(item);
    await pool.release(item);
  },
  "wasm-bindgen WasmBindgenClass"() {
    const colour = new photon.Rgb(0, 0, 0);
    colour.free();
    colour.free();
  },
  async "embind EmbindHandle"() {
    const paint = new (await loadCanvasKit()).Paint();
    paint.delete();
    paint.delete();
  },
  async "quickjs-emscripten Lifetime"() {
    using vm = (await getQuickJS()).newContext();
    const handle = vm.newObject();
    handle.dispose();
    handle.dispose();
  },
};

const HARM = /closed|unacquired|not currently part|null pointer|already deleted|not alive/;

it.each(Object.keys(RELEASED_TWICE))("%s is idempotent only if a second release is harmless", async (key) => {
  const [model, type] = key.split(" ");
  const { idempotent = false } = builtInModels.find(({ name }) => name === model).types[type];
  let harmless = false;
  try {
    harmless = (await RELEASED_TWICE[key]()) ?? true;
  } catch (error) {
    expect(error.message).toMatch(HARM);
  }
  expect(idempotent).toBe(harmless);
});

describe("what closes a file", () => {
  it.each(["createReadStream", "readLines"])("%s does", async (method) => {
    const handle = await open(self);
    await drain(handle[method]());
    await expect.poll(() => handle.fd, { timeout: 60_000 }).toBe(-1);
  });

  it("readableWebStream and readFile do not", async () => {
    await using handle = await open(self);
    await readFile(handle);
    await drain(handle.readableWebStream());
    expect((await handle.stat()).isFile()).toBe(true);
  });

  it("iteration closes a directory", async () => {
    const dir = await opendir(folder);
    await drain(dir);
    await expect(async () => dir.close()).rejects.toMatchObject({ code: "ERR_DIR_CLOSED" });
  });
});

it("a QuickJS result is one resource with its value or error", async () => {
  using vm = (await getQuickJS()).newContext();
  const success = vm.evalCode("({})");
  vm.unwrapResult(success).dispose();
  const failure = vm.evalCode("throw new Error('guest')");
  expect(() => vm.unwrapResult(failure)).toThrow("guest");
  expect([success.alive, failure.alive]).toEqual([false, false]);
});

async function drain(source) {
  for await (const item of source) void item;
}
