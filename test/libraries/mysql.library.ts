// What the model of mysql2 rests on. Each pool has one connection.
import mysql from "mysql2/promise";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { type Server, startMariaDb } from "./support/servers.js";
import { expectToWait } from "./support/waiting.js";

let server: Server;
beforeAll(async () => void (server = await startMariaDb()));
afterAll(() => server.stop());

function newPool() {
  const pool = mysql.createPool({ uri: server.url, connectionLimit: 1 });
  onTestFinished(() => pool.end().catch(() => {}));
  return pool;
}

async function isInTransaction(on: mysql.Connection) {
  const [[row]] = await on.query<mysql.RowDataPacket[]>("SELECT @@in_transaction AS open");
  return row.open === 1;
}

it.each(["query", "execute"])("a pool's `%s` waits for a connection", async (method) => {
  const pool = newPool();
  const connection = await pool.getConnection();
  await expectToWait(pool[method]("DO 1"), () => connection.release());
});

it.each(["release", "releaseConnection"])(
  "a second `%s` gives one connection to two tasks",
  async (method) => {
    const pool = newPool();
    const first = await pool.getConnection();
    first.release();
    const second = await pool.getConnection();
    if (method === "release") first.release();
    else pool.releaseConnection(first);
    expect((await pool.getConnection()).threadId).toBe(second.threadId);
  },
);

it("`destroy()` after `release()` closes the connection of another task", async () => {
  const pool = newPool();
  const first = await pool.getConnection();
  first.release();
  const second = await pool.getConnection();
  first.destroy();
  await expect(second.query("DO 1")).rejects.toThrow("closed state");
});

it("`release()` after `destroy()` does nothing", async () => {
  const pool = newPool();
  const first = await pool.getConnection();
  first.destroy();
  const second = await pool.getConnection();
  first.release();
  await expectToWait(pool.query("DO 1"), () => second.release());
});

it.each(["release", Symbol.asyncDispose])(
  "a connection goes back inside its transaction by %s",
  async (method) => {
    const pool = newPool();
    const connection = await pool.getConnection();
    await connection.beginTransaction();
    await connection[method]();
    expect(await isInTransaction(pool)).toBe(true);
  },
);

it.each(["commit", "rollback", "reset"])("`%s()` ends a transaction", async (method) => {
  const connection = await newPool().getConnection();
  await connection.query("START TRANSACTION");
  await connection[method]();
  expect(await isInTransaction(connection)).toBe(false);
});

it("`end()` waits for the queries that have begun, and later ones fail", async () => {
  const connection = await mysql.createConnection(server.url);
  const rows = connection.query("SELECT 1 AS one");
  await connection.end();
  expect((await rows)[0]).toEqual([{ one: 1 }]);
  await expect(connection.query("DO 1")).rejects.toThrow("closed state");
  await connection.end();
  connection.destroy();
});

it("a pool cannot be used after `end()`", async () => {
  const pool = newPool();
  await pool.end();
  await expect(pool.query("DO 1")).rejects.toThrow("Pool is closed");
});
