import pg from "pg";
import { Accounts } from "./accounts.js";
import { migrate, Postgres } from "./database.js";
import { JournalCache } from "./journals.js";
import { Outbox } from "./outbox.js";
import type { Database, Journals, Log, Mailer } from "./ports.js";
import { PriceList } from "./prices.js";

export interface Settings {
  readonly postgres: pg.PoolConfig;
  readonly folder: string;
  readonly mailer: Mailer;
  readonly log: Log;
}

export class BillingService {
  readonly accounts: Accounts;
  readonly prices: PriceList;
  readonly #database: Database;
  readonly #journals: Journals;
  readonly #outbox: Outbox;
  readonly #log: Log;

  constructor({ postgres, folder, mailer, log }: Settings) {
    this.#log = log;
    this.#database = new Postgres(new pg.Pool({ max: 4, ...postgres }));
    this.#journals = new JournalCache(folder, 2);
    this.#outbox = new Outbox(this.#database, mailer, log);
    this.prices = new PriceList(this.#database);
    this.accounts = new Accounts(this.#database, this.prices, this.#journals);
  }

  async start(): Promise<void> {
    await migrate(this.#database);
    await this.prices.load();
    this.#outbox.start();
    this.#log.info("The service has started.");
  }

  async stop(): Promise<void> {
    try {
      await this.#outbox.stop();
      await this.#journals.close();
    } finally {
      await this.#database.close();
    }
    this.#log.info("The service has stopped.");
  }
}
