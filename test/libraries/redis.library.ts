// What the models of ioredis, node-redis and redlock rest on.
import { once } from "node:events";
import { Redis } from "ioredis";
import { createClient } from "redis";
import Redlock4 from "redlock";
import Redlock5 from "redlock-5";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { type Server, startRedis } from "./support/servers.js";

let server: Server;
beforeAll(async () => void (server = await startRedis()));
afterAll(() => server.stop());

function connect() {
  const redis = new Redis(server.url);
  onTestFinished(() => redis.disconnect());
  return redis;
}

describe("ioredis", () => {
  it("a client connects when it is made, and so does its duplicate", async () => {
    const redis = connect();
    const twin = redis.duplicate();
    await Promise.all([once(redis, "ready"), once(twin, "ready")]);
    await redis.quit();
    expect(await twin.quit()).toBe("OK");
  });

  it("`quit()` waits for the commands that have begun", async () => {
    const redis = connect();
    const reply = redis.ping();
    await redis.quit();
    expect(await reply).toBe("PONG");
  });

  it.each(["quit", "disconnect"])("after `%s()`, commands reject until it connects again", async (method) => {
    const redis = connect();
    await redis.ping();
    await Promise.all([once(redis, "end"), redis[method]()]);
    redis.disconnect();
    await expect(redis.ping()).rejects.toThrow("Connection is closed");
    await redis.connect();
    expect(await redis.ping()).toBe("PONG");
  });
});

describe("node-redis", () => {
  it("a client holds nothing until it connects, and `connect` gives it back", async () => {
    const client = createClient({ url: server.url });
    expect([client.isOpen, client.duplicate().isOpen]).toEqual([false, false]);
    expect(await client.on("error", () => {}).connect()).toBe(client);
    client.destroy();
  });

  it("a client that fails to connect is closed", async () => {
    const client = createClient({ url: server.url, database: 99, socket: { reconnectStrategy: false } });
    await expect(client.on("error", () => {}).connect()).rejects.toThrow("out of range");
    expect(client.isOpen).toBe(false);
  });

  it.each(["close", "destroy", "quit", "disconnect"])(
    "after `%s()`, commands reject until it connects again",
    async (method) => {
      const client = await createClient({ url: server.url }).connect();
      await client[method]();
      await expect(client.ping()).rejects.toThrow("closed");
      await client.connect();
      expect(await client.ping()).toBe("PONG");
      client.destroy();
    },
  );
});

describe.each([
  ["redlock 4", Redlock4, "unlock"],
  ["redlock 5", Redlock5, "release"],
])("%s", (version, Redlock, release) => {
  const MINUTE = 60_000;
  const create = () => new Redlock([connect()], { retryCount: 0 });

  it("there is one lock for each resource, and a second release rejects", async () => {
    const redlock = create();
    const held = await redlock.acquire([`${version} a`], MINUTE);
    await redlock.acquire([`${version} b`], MINUTE);
    await expect(redlock.acquire([`${version} a`], MINUTE)).rejects.toThrow();
    const extended = await held.extend(MINUTE);
    await extended[release]();
    await expect(extended[release]()).rejects.toThrow();
  });

  it("a lock expires", async () => {
    const redlock = create();
    await redlock.acquire([`${version} brief`], 100);
    await vi.waitFor(() => redlock.acquire([`${version} brief`], MINUTE), 30_000);
  });
});
