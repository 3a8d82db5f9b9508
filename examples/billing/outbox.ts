import { Mutex, Semaphore } from "tenure";
import type { Log, Mailer, Queries } from "./ports.js";

interface Letter {
  id: number;
  tenant: string;
  text: string;
}

/** Sends the receipts that transactions have left in the database, a few at a time. */
export class Outbox {
  readonly #round = new Mutex(undefined, { name: "outbox" });
  readonly #senders = new Semaphore(4);
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly database: Queries,
    private readonly mailer: Mailer,
    private readonly log: Log,
  ) {}

  start(): void {
    this.#timer ??= setInterval(() => {
      this.drain().catch((error: unknown) => this.log.error("The outbox could not be read.", error));
    }, 50);
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    this.#timer = undefined;
    await this.drain();
  }

  async drain(): Promise<void> {
    using _round = await this.#round.lock();
    const letters = await this.database.rows<Letter>("SELECT * FROM outbox ORDER BY id");
    await Promise.all(letters.map((letter) => this.#send(letter)));
  }

  async #send({ id, tenant, text }: Letter): Promise<void> {
    const permit = await this.#senders.acquire();
    try {
      await this.mailer.send(tenant, text);
      await this.database.rows("DELETE FROM outbox WHERE id = $1", [id]);
    } catch (error) {
      this.log.error(`Letter ${id} will be tried again.`, error);
    } finally {
      permit.release();
    }
  }
}
