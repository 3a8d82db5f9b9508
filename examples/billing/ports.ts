// What the parts of the service need from each other, and from the outside world.
import type { FileHandle } from "node:fs/promises";
import type { QueryResultRow } from "pg";
import type { Arc } from "tenure";

export interface Log {
  info(message: string): void;
  error(message: string, cause: unknown): void;
}

export interface Mailer {
  send(tenant: string, text: string): Promise<void>;
}

export interface Queries {
  rows<Row extends QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]>;
}

export interface Database extends Queries {
  /** Commits if `work` succeeds, and rolls back if it does not. */
  transaction<T>(work: (tx: Queries) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

export type Journal = Arc<FileHandle, Promise<void>>;

/** Each tenant has a file that lists what happened to its account. */
export interface Journals {
  of(tenant: string): Promise<Journal>;
  evict(tenant: string): Promise<void>;
  close(): Promise<void>;
}

export interface Prices {
  quote(item: string, quantity: number): Promise<number>;
}
