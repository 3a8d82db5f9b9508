import type { Pool, PoolClient } from "pg";

export async function withClient<T>(pool: Pool, use: (client: PoolClient) => T | Promise<T>): Promise<T> {
  const client = await pool.connect();
  try {
    return use(client); //~ no-escape
  } finally {
    client.release();
  }
}
