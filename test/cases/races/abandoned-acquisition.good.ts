import { open } from "node:fs/promises";
import type { Pool } from "pg";

export async function ping(pool: Pool, deadline: Promise<never>): Promise<void> {
  const connecting = pool.connect();
  try {
    await Promise.race([connecting, deadline]);
  } finally {
    void connecting.then((client) => client.release());
  }
}

export async function compare(path: string, text: Promise<string>): Promise<boolean> {
  const expected = await text;
  const file = await open(path);
  try {
    return (await file.readFile("utf8")) === expected;
  } finally {
    await file.close();
  }
}
