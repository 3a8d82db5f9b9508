import { once } from "node:events";
import { connect } from "node:net";
import { expect, it } from "vitest";
import { findProgram, HOST, startServer } from "./support/server.js";
import { startPostgres } from "./support/servers.js";

it("a server listens until it is stopped", async () => {
  const server = await startPostgres();
  const socket = connect(server.port, HOST);
  await once(socket, "connect").finally(() => socket.destroy());
  await server.stop();
  await expect(once(connect(server.port, HOST), "connect")).rejects.toThrow("ECONNREFUSED");
});

it("a server that does not start gives its log", async () => {
  const serve = [process.execPath, "-e", "console.error('no room')"] as const;
  await expect(startServer(() => ({ serve, ready: /ready/, url: "" }))).rejects.toThrow("no room");
});

it("a missing program is named", () => {
  expect(() => findProgram("no-such-server")).toThrow("`no-such-server` is not installed");
});
