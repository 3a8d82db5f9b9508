import { open } from "node:fs/promises";
import { join } from "node:path";
import { Arc, Mutex } from "tenure";
import type { Journal, Journals } from "./ports.js";

/** Keeps a few files open. One that is evicted stays open until its last writer has finished. */
export class JournalCache implements Journals {
  readonly #lock = new Mutex(undefined, { name: "journals" });
  readonly #open = new Map<string, Journal>();

  constructor(
    private readonly folder: string,
    private readonly capacity: number,
  ) {}

  async of(tenant: string): Promise<Journal> {
    using _guard = await this.#lock.lock();
    const cached = this.#open.get(tenant);
    if (cached) return cached.clone();

    await this.#makeRoom();
    const file = await open(join(this.folder, `${encodeURIComponent(tenant)}.log`), "a");
    const journal = Arc.of(file, (held) => held.close());
    this.#open.set(tenant, journal);
    return journal.clone();
  }

  async evict(tenant: string): Promise<void> {
    using _guard = await this.#lock.lock();
    const journal = this.#open.get(tenant);
    this.#open.delete(tenant);
    await journal?.release();
  }

  async close(): Promise<void> {
    using _guard = await this.#lock.lock();
    for (const journal of this.#open.values()) await journal.release();
    this.#open.clear();
  }

  async #makeRoom(): Promise<void> {
    for (const [tenant, oldest] of this.#open) {
      if (this.#open.size < this.capacity) return;
      this.#open.delete(tenant);
      await oldest.release();
    }
  }
}
