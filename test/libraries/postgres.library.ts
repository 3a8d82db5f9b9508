// What the models of pg, postgres.js, knex, Kysely, TypeORM and Sequelize rest on. Each pool has one connection.
import { AsyncLocalStorage } from "node:async_hooks";
import knex from "knex";
import { Kysely, PostgresDialect, sql as raw } from "kysely";
import pg from "pg";
import Cursor from "pg-cursor";
import postgres from "postgres";
import { DataTypes, Sequelize } from "sequelize";
import { DataSource, EntitySchema } from "typeorm";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { type Server, startPostgres } from "./support/servers.js";
import { expectToWait, expectToWaitInside } from "./support/waiting.js";

let server: Server;
let observer: pg.Client;

beforeAll(async () => {
  server = await startPostgres();
  observer = await connected();
  await observer.query("CREATE TABLE seats (id int PRIMARY KEY)");
});
afterAll(async () => {
  await observer.end();
  await server.stop();
});

async function connected() {
  const client = new pg.Client(server.url);
  await client.connect();
  return client;
}

async function openTransactions() {
  const { rowCount } = await observer.query(
    "SELECT FROM pg_stat_activity WHERE state ^@ 'idle in transaction'",
  );
  return rowCount;
}

const allEnd = () => vi.waitFor(async () => expect(await openTransactions()).toBe(0), 30_000);

function newPool() {
  const pool = new pg.Pool({ connectionString: server.url, max: 1 });
  onTestFinished(() => (pool.ending ? undefined : pool.end()));
  return pool;
}

describe("pg", () => {
  it.each(["query", "connect", "end"])("a pool's `%s` waits for a client", async (method) => {
    const pool = newPool();
    const client = await pool.connect();
    const calls = {
      query: () => pool.query("SELECT 1"),
      connect: async () => (await pool.connect()).release(),
      end: () => pool.end(),
    };
    await expectToWait(calls[method](), () => client.release());
  });

  it("a second release throws, by either way", async () => {
    const pool = newPool();
    const [client, done] = await new Promise<[pg.PoolClient, () => void]>((resolve) =>
      pool.connect((_, ...loan) => resolve(loan)),
    );
    done();
    expect(() => client.release()).toThrow("already been released");
    expect(done).toThrow("already been released");
  });

  it("a client goes back inside its transaction, unless it is given an error", async () => {
    const pool = newPool();
    const first = await pool.connect();
    await first.query("BEGIN");
    first.release();
    const second = await pool.connect();
    expect(second).toBe(first);
    expect(await openTransactions()).toBe(1);
    second.release(true);
    await allEnd();
  });

  it("`BEGIN` on a pool leaves one of its connections in a transaction", async () => {
    const pool = newPool();
    await pool.query("BEGIN");
    expect([pool.idleCount, await openTransactions()]).toEqual([1, 1]);
    await pool.query("ROLLBACK");
  });

  it("a rollback may follow a failed commit, and one to a savepoint ends nothing", async () => {
    const client = await connected();
    await client.query("BEGIN; SAVEPOINT first; ROLLBACK TO first");
    expect(await openTransactions()).toBe(1);
    await client.query(
      "CREATE TEMP TABLE late (id int UNIQUE INITIALLY DEFERRED); INSERT INTO late VALUES (1), (1)",
    );
    await expect(client.query("COMMIT")).rejects.toThrow("duplicate key");
    await client.query("ROLLBACK");
    await client.end();
  });

  it("a pool cannot be used, or ended, after `end()`", async () => {
    const pool = newPool();
    await pool.end();
    await expect(pool.query("SELECT 1")).rejects.toThrow("after calling end");
    await expect(pool.end()).rejects.toThrow("more than once");
  });

  it("a client's `end()` rolls back, may be repeated, and is for good", async () => {
    const client = await connected();
    await client.query("BEGIN");
    await client.end();
    await client.end();
    await allEnd();
    await expect(client.query("SELECT 1")).rejects.toThrow("closed");
    await expect(client.connect()).rejects.toThrow("cannot reuse");
  });

  it("a client that fails to connect closes its socket", async () => {
    const client = new pg.Client(`${server.url}_missing`);
    await expect(client.connect()).rejects.toThrow("does not exist");
    await vi.waitFor(() => expect(client.connection.stream.destroyed).toBe(true), 30_000);
  });

  it("a cursor blocks its client until it is closed, is read to its end, or fails", async () => {
    const client = await connected();
    const open = (text = "SELECT generate_series(1, 3)") => client.query(new Cursor(text));
    const cursor = open();
    await cursor.read(1);
    await expectToWait(client.query("SELECT 1"), () => cursor.close());
    await cursor.close();
    expect(await cursor.read(1)).toEqual([]);
    expect(await open().read(10)).toHaveLength(3);
    await expect(open("SELECT 1 / 0").read(1)).rejects.toThrow("division by zero");
    await client.query("SELECT 1");
    await client.end();
  });
});

describe("postgres.js", () => {
  function connect() {
    const sql = postgres(server.url, { max: 1 });
    onTestFinished(() => sql.end());
    return sql;
  }

  it("`begin` holds a connection, and a fragment needs none", async () => {
    const sql = connect();
    await expectToWaitInside(
      (task) => sql.begin(task),
      () => sql`select 1`,
    );
    await sql.begin((tx) => tx.savepoint((inner) => inner`select ${sql`1`}`));
  });

  it("`reserve` holds one until it is released", async () => {
    const sql = connect();
    const reserved = await sql.reserve();
    await expectToWait(sql.unsafe("select 1"), () => reserved.release());
  });

  it("a second `release()` does nothing", async () => {
    const sql = connect();
    const first = await sql.reserve();
    first.release();
    const second = await sql.reserve();
    first.release();
    await expectToWait(sql`select 1`, () => second.release());
  });

  it("a query after `end()` rejects, and a second `end()` does not", async () => {
    const sql = connect();
    await sql.end();
    await sql.end();
    await expect(sql`select 1`).rejects.toThrow("CONNECTION_ENDED");
  });
});

describe("knex", () => {
  function connect() {
    const db = knex({ client: "pg", connection: server.url, pool: { min: 0, max: 1 } });
    onTestFinished(() => db.destroy());
    return db;
  }

  it("a transaction holds a connection, which only its own queries get", async () => {
    const db = connect();
    await expectToWaitInside(
      (task) => db.transaction(task),
      () => db("seats"),
    );
    const trx = await db.transaction();
    await db("seats").transacting(trx);
    await trx("seats").whereIn("id", db("seats").select("id"));
    await trx.transaction((inner) => inner("seats"));
    await expectToWait(db.raw("select 1"), () => trx.commit());
  });

  it("to end a transaction again does nothing, and a query then rejects", async () => {
    const trx = await connect().transaction();
    await trx.commit();
    await trx.commit();
    await trx.rollback();
    await expect(trx("seats")).rejects.toThrow("already complete");
  });

  it("a provider gives the same transaction each time", async () => {
    const provider = connect().transactionProvider();
    const trx = await provider();
    expect(await provider()).toBe(trx);
    await trx.commit();
  });
});

describe("Kysely", () => {
  const connect = () =>
    new Kysely<{ seats: { id: number } }>({ dialect: new PostgresDialect({ pool: newPool() }) });

  it.each(["transaction", "connection"])("`%s().execute` holds a connection", async (method) => {
    const db = connect();
    await expectToWaitInside(
      (task) => db[method]().execute(task),
      () => db.selectFrom("seats").selectAll().execute(),
    );
  });

  it("a controlled transaction holds one until it is committed, also under a savepoint", async () => {
    const db = connect();
    const trx = await db.startTransaction().execute();
    const saved = await trx.savepoint("first").execute();
    await expectToWait(raw`select 1`.execute(db), () => saved.commit().execute());
    await expect(raw`select 1`.execute(trx)).rejects.toThrow("already committed");
  });
});

describe("TypeORM", () => {
  const Seat = new EntitySchema({ name: "seats", columns: { id: { type: Number, primary: true } } });

  async function connect() {
    const source = new DataSource({
      type: "postgres",
      url: server.url,
      driver: pg,
      poolSize: 1,
      entities: [Seat],
    });
    onTestFinished(() => source.destroy());
    return source.initialize();
  }

  it("`transaction` holds a connection that a repository does not get", async () => {
    const source = await connect();
    await expectToWaitInside(
      (task) => source.transaction(task),
      () => source.getRepository(Seat).find(),
    );
    await source.transaction((manager) => manager.getRepository(Seat).find());
  });

  it("a runner holds a connection from its first use", async () => {
    const source = await connect();
    const runner = source.createQueryRunner();
    await source.query("select 1");
    await runner.manager.find(Seat);
    await source.query("select 1", [], runner);
    await expectToWait(source.manager.find(Seat), () => runner.release());
    await runner.release();
    await expect(runner.manager.find(Seat)).rejects.toThrow("already released");
  });

  it("a runner's connection goes back inside its transaction", async () => {
    const source = await connect();
    const runner = source.createQueryRunner();
    await runner.startTransaction();
    await runner.release();
    expect(await openTransactions()).toBe(1);
    await source.query("ROLLBACK");
  });
});

describe("Sequelize", () => {
  function connect() {
    const sequelize = new Sequelize(server.url, { dialectModule: pg, pool: { max: 1 }, logging: false });
    onTestFinished(() => sequelize.close());
    const id = { type: DataTypes.INTEGER, primaryKey: true };
    return { sequelize, Seat: sequelize.define("seat", { id }, { timestamps: false }) };
  }

  it("a transaction holds a connection, which only queries that are given it get", async () => {
    const { sequelize, Seat } = connect();
    await expectToWaitInside(
      (task) => sequelize.transaction(task),
      () => Seat.findAll(),
    );
    const transaction = await sequelize.transaction();
    await Seat.findAll({ transaction });
    await sequelize.transaction({ transaction }, (inner) => Seat.count({ transaction: inner }));
    await expectToWait(sequelize.query("select 1"), () => transaction.commit());
  });

  it("a transaction that is over cannot be ended, or used", async () => {
    const { sequelize, Seat } = connect();
    const transaction = await sequelize.transaction();
    await transaction.commit();
    await expect(transaction.commit()).rejects.toThrow("has been finished");
    await expect(transaction.rollback()).rejects.toThrow("has been finished");
    await expect(Seat.findAll({ transaction })).rejects.toThrow("can no longer use it");
  });

  it("after `useCLS`, a query joins the transaction around it", async () => {
    const storage = new AsyncLocalStorage<Map<string, unknown>>();
    Sequelize.useCLS({
      get: (key: string) => storage.getStore()?.get(key),
      set: (key: string, value: unknown) => storage.getStore()?.set(key, value),
      run: (task: (context: unknown) => void) => storage.run(new Map(), () => task(storage.getStore())),
      bind: (task: unknown) => task,
    });
    onTestFinished(() => void Reflect.deleteProperty(Sequelize, "_cls"));
    const { sequelize, Seat } = connect();
    expect(await sequelize.transaction(() => Seat.count())).toBe(0);
  });
});
