// What applications do with their clients: most live as long as the process.
import { Redis } from "ioredis";
import type { Knex } from "knex";
import { type Db, MongoClient } from "mongodb";
import { Client, type Pool, type PoolClient } from "pg";
import { createClient } from "redis";
import type { Sequelize, Transaction } from "sequelize";
import type { DataSource, EntityManager, QueryRunner, Repository } from "typeorm";

declare function work(): Promise<boolean>;
declare function serve(options: object): void;
declare function routes(db: Db): void;
declare function route(handler: () => Promise<unknown>): void;

const cache = new Redis();
export const cached = (key: string) => cache.get(key);

const listener = new Client();
await listener.connect();
await listener.query("LISTEN jobs");

export async function servesWithItsDatabase(url: string) {
  const client = new MongoClient(url);
  await client.connect();
  routes(client.db());
}

export async function servesWithItsCollection(url: string) {
  const client = await MongoClient.connect(url);
  const seats = client.db().collection("seats");
  route(() => seats.findOne());
}

export async function servesWithItsClients() {
  const redis = createClient();
  await redis.connect();
  serve({ redis, sessions: new Redis() });
}

export async function quitsOnSignal() {
  const redis = new Redis();
  process.on("SIGTERM", () => void redis.quit());
}

export async function script() {
  const client = new Client();
  await client.connect();
  await client.query("VACUUM").catch(() => process.exit(1));
  process.exit(0);
}

const newClient = () => new Client();

export async function madeByHelper() {
  const client = newClient();
  await work();
  await client.connect();
  try {
    await client.query("SELECT 1");
  } finally {
    await client.end();
  }
}

export async function retriesToConnect() {
  for (;;) {
    const client = new Client();
    try {
      await client.connect();
      return client;
    } catch {
      await work();
    }
  }
}

export async function endsAfterFailedConnect() {
  const client = new Client();
  try {
    await client.connect();
  } catch (error) {
    await client.end();
    throw error;
  }
  return client;
}

export class Store {
  readonly #redis = createClient();

  async start() {
    await this.#redis.connect();
  }

  async restart() {
    await this.#redis.quit();
    await this.start();
    await this.#redis.ping();
  }
}

export async function inTransaction<T>(pool: Pool, task: (client: PoolClient) => Promise<T>) {
  const client = await pool.connect();
  let failure: Error | undefined;
  try {
    await client.query("BEGIN");
    const result = await task(client);
    await client.query("COMMIT");
    return result;
  } catch (error) {
    try {
      await client.query("ROLLBACK");
    } catch (lost) {
      failure = lost as Error;
    }
    throw error;
  } finally {
    client.release(failure);
  }
}

export async function returnsInsideIt(pool: Pool) {
  const client = await pool.connect();
  try {
    await client.query("BEGIN"); //~ no-leak
    if (await work()) return;
    await client.query("COMMIT");
  } catch (error) {
    await client.query("ROLLBACK");
    throw error;
  } finally {
    client.release();
  }
}

export async function retriesOnConflict(client: PoolClient) {
  for (let left = 3; ; left--) {
    await client.query("BEGIN");
    try {
      await work();
      await client.query("COMMIT");
      return;
    } catch (error) {
      await client.query("ROLLBACK");
      if (left === 0) throw error;
    }
  }
}

export async function beginsIfAsked(client: PoolClient, options: { atomic: boolean }) {
  if (options.atomic) await client.query("BEGIN");
  try {
    await work();
    if (options.atomic) await client.query("COMMIT");
  } catch (error) {
    if (options.atomic) await client.query("ROLLBACK");
    throw error;
  }
}

export async function givesItsEnds(pool: Pool) {
  const client = await pool.connect();
  await client.query("BEGIN").catch((error: unknown) => {
    client.release();
    throw error;
  });
  const end = (sql: string) => client.query(sql).finally(() => client.release());
  return { commit: () => end("COMMIT"), rollback: () => end("ROLLBACK") };
}

export async function chained(client: PoolClient) {
  await client.query("BEGIN");
  return work().then(
    () => client.query("COMMIT"),
    () => client.query("ROLLBACK"),
  );
}

export async function commitsInBatches(pool: Pool, rows: number[]) {
  const client = await pool.connect();
  try {
    await client.query("BEGIN");
    for (const row of rows) {
      await client.query("INSERT INTO seats VALUES ($1)", [row]);
      if (row % 100 > 0) continue;
      await client.query("COMMIT");
      await client.query("BEGIN");
    }
    await client.query("COMMIT");
  } catch (error) {
    await client.query("ROLLBACK");
    throw error;
  } finally {
    client.release();
  }
}

export async function commitsUnlessGiven(sequelize: Sequelize, options: { transaction?: Transaction }) {
  const transaction = options.transaction ?? (await sequelize.transaction());
  try {
    await sequelize.query("select 1", { transaction });
    if (!options.transaction) await transaction.commit();
  } catch (error) {
    if (!options.transaction) await transaction.rollback();
    throw error;
  }
}

export async function begunInsideTry(db: Knex) {
  let trx: Knex.Transaction | undefined;
  try {
    trx = await db.transaction();
    await trx("seats").del();
    await trx.commit();
  } catch (error) {
    await trx?.rollback();
    throw error;
  }
}

export async function givenToUnknownCode(db: Knex, save: (trx: Knex.Transaction) => Promise<void>) {
  const trx = await db.transaction(); //~ no-leak
  await save(trx);
  await trx.commit();
}

export function runsOptionalCallback(db: Knex) {
  const run = async (trx?: Knex.Transaction) => (trx ?? db)("seats").first();
  return db.transaction(run);
}

export function logsWithoutWaiting(db: Knex) {
  return db.transaction(async (trx) => {
    await trx("seats").del();
    void db("log").insert({}).catch(console.error);
    await db("log").first(); //~ no-nested-lock
  });
}

export class Migration {
  async up(runner: QueryRunner) {
    await runner.query("ALTER TABLE seats ADD free boolean");
  }
}

declare class Seat {
  id: number;
}
declare function Inject(entity: object, source?: string): (...target: unknown[]) => void;

export class Seats {
  constructor(
    private readonly source: DataSource,
    // @ts-expect-error: this needs `experimentalDecorators`.
    @Inject(Seat) private readonly seats: Repository<Seat>,
    // @ts-expect-error: so does this.
    @Inject(Seat, "archive") private readonly archived: Repository<Seat>,
  ) {}

  find(manager?: EntityManager) {
    const seats = manager ? manager.getRepository(Seat) : this.seats;
    return seats.find();
  }

  book() {
    return this.source.transaction(async (manager) => {
      await this.archived.find();
      await this.find(manager);
      await this.find(); //~ no-nested-lock
      await this.seats.save(new Seat()); //~ no-nested-lock
    });
  }

  async bookByHand() {
    const runner = this.source.createQueryRunner();
    await runner.connect();
    await runner.startTransaction();
    try {
      await this.find(runner.manager);
      await this.seats.count(); //~ no-nested-lock
      await runner.commitTransaction();
    } catch (error) {
      await runner.rollbackTransaction();
      throw error;
    } finally {
      await runner.release();
    }
  }
}
