import { RwLock } from "tenure";
import type { Prices, Queries } from "./ports.js";

interface Tariff {
  cents: Map<string, number>;
  /** The largest quantity comes first. */
  discounts: { from: number; percent: number }[];
}

const DISCOUNTS = [
  { from: 100, percent: 20 },
  { from: 10, percent: 10 },
];

export class PriceList implements Prices {
  readonly #tariff = new RwLock<Tariff>({ cents: new Map(), discounts: DISCOUNTS }, { name: "tariff" });

  constructor(private readonly database: Queries) {}

  async quote(item: string, quantity: number): Promise<number> {
    using tariff = await this.#tariff.read();
    const cents = tariff.value.cents.get(item);
    if (cents === undefined) throw new Error(`There is no price for ${item}.`);
    const discount = tariff.value.discounts.find(({ from }) => quantity >= from);
    return Math.round((cents * quantity * (100 - (discount?.percent ?? 0))) / 100);
  }

  async set(item: string, cents: number): Promise<void> {
    using tariff = await this.#tariff.write();
    await this.database.rows(
      "INSERT INTO prices VALUES ($1, $2) ON CONFLICT (item) DO UPDATE SET cents = $2",
      [item, cents],
    );
    tariff.value.cents.set(item, cents);
  }

  async load(): Promise<void> {
    using tariff = await this.#tariff.write();
    const rows = await this.database.rows<{ item: string; cents: number }>("SELECT * FROM prices");
    tariff.value.cents = new Map(rows.map(({ item, cents }) => [item, cents]));
  }
}
