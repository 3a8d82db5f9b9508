import { KeyedMutex } from "tenure";
import type { Database, Journals, Prices, Queries } from "./ports.js";

/** This process is the only writer of the accounts, so a lock for each tenant is enough. */
export class Accounts {
  readonly #tenants = new KeyedMutex<string>({ name: "tenants" });
  /** What each tenant has spent since the service started. */
  readonly #spent = new Map<string, number>();

  constructor(
    private readonly database: Database,
    private readonly prices: Prices,
    private readonly journals: Journals,
  ) {}

  async balance(tenant: string): Promise<number> {
    using _guard = await this.#tenants.lock(tenant);
    return await balanceOf(this.database, tenant);
  }

  spent(tenant: string): number {
    return this.#spent.get(tenant) ?? 0;
  }

  async deposit(tenant: string, cents: number): Promise<void> {
    using _guard = await this.#tenants.lock(tenant);
    await this.database.transaction((tx) => add(tx, tenant, cents));
    await this.#record(tenant, `deposited ${cents}`);
  }

  async charge(tenant: string, item: string, quantity: number): Promise<number> {
    const cents = await this.prices.quote(item, quantity);
    using _guard = await this.#tenants.lock(tenant);
    const spent = this.#spent.get(tenant) ?? 0;
    await this.database.transaction(async (tx) => {
      await add(tx, tenant, -cents);
      await tx.rows("INSERT INTO outbox (tenant, text) VALUES ($1, $2)", [tenant, `You paid ${cents}.`]);
    });
    this.#spent.set(tenant, spent + cents);
    await this.#record(tenant, `paid ${cents} for ${quantity} of ${item}`);
    return cents;
  }

  async refund(tenant: string, cents: number): Promise<void> {
    using _held = await this.#tenants.lock(tenant);
    const spent = this.#spent.get(tenant) ?? 0;
    if (cents > spent) throw new Error(`${tenant} has spent only ${spent}.`);
    await this.database.transaction((tx) => add(tx, tenant, cents));
    this.#spent.set(tenant, spent - cents);
    await this.#record(tenant, `got back ${cents}`);
  }

  async transfer(from: string, to: string, cents: number): Promise<void> {
    using _both = await this.#tenants.lockAll([from, to]);
    await this.database.transaction(async (tx) => {
      await add(tx, from, -cents);
      await add(tx, to, cents);
    });
    await this.#record(from, `sent ${cents} to ${to}`);
    await this.#record(to, `received ${cents} from ${from}`);
  }

  /** Gives what was left in the account. */
  remove(tenant: string): Promise<number> {
    return this.#tenants.withLock(tenant, async () => {
      const left = await balanceOf(this.database, tenant);
      await this.database.rows("DELETE FROM accounts WHERE tenant = $1", [tenant]);
      await this.#record(tenant, `left with ${left}`);
      await this.journals.evict(tenant);
      this.#spent.delete(tenant);
      return left;
    });
  }

  async #record(tenant: string, event: string): Promise<void> {
    await using journal = await this.journals.of(tenant);
    await journal.value.appendFile(`${event}\n`);
  }
}

async function balanceOf(queries: Queries, tenant: string): Promise<number> {
  const [row] = await queries.rows<{ balance: number }>("SELECT * FROM accounts WHERE tenant = $1", [tenant]);
  return row?.balance ?? 0;
}

async function add(tx: Queries, tenant: string, cents: number): Promise<void> {
  const balance = (await balanceOf(tx, tenant)) + cents;
  if (balance < 0) throw new Error(`${tenant} is ${-balance} short.`);
  await tx.rows("INSERT INTO accounts VALUES ($1, $2) ON CONFLICT (tenant) DO UPDATE SET balance = $2", [
    tenant,
    balance,
  ]);
}
