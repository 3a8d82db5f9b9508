import type { Pool, PoolClient, QueryResultRow } from "pg";
import type { Database, Queries } from "./ports.js";

const SCHEMA = [
  "CREATE TABLE IF NOT EXISTS accounts (tenant text PRIMARY KEY, balance integer NOT NULL)",
  "CREATE TABLE IF NOT EXISTS prices (item text PRIMARY KEY, cents integer NOT NULL)",
  "CREATE TABLE IF NOT EXISTS outbox (id serial PRIMARY KEY, tenant text NOT NULL, text text NOT NULL)",
];

export class Postgres implements Database {
  constructor(private readonly pool: Pool) {}

  async rows<Row extends QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]> {
    return (await this.pool.query<Row>(sql, values)).rows;
  }

  async transaction<T>(work: (tx: Queries) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    try {
      await client.query("BEGIN");
      const result = await work(queriesOn(client));
      await client.query("COMMIT");
      return result;
    } catch (error) {
      await client.query("ROLLBACK");
      throw error;
    } finally {
      client.release();
    }
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}

function queriesOn(client: PoolClient): Queries {
  return {
    rows: async <Row extends QueryResultRow>(sql: string, values?: unknown[]) =>
      (await client.query<Row>(sql, values)).rows,
  };
}

export async function migrate(database: Database): Promise<void> {
  await database.transaction(async (tx) => {
    for (const statement of SCHEMA) await tx.rows(statement);
  });
}
