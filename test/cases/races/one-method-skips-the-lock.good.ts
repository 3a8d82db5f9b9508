import { Mutex } from "async-mutex";

declare function record(total: number): Promise<void>;

export class Jar {
  readonly #mutex = new Mutex();
  #coins = 0;

  add(coins: number): Promise<void> {
    return this.#mutex.runExclusive(async () => {
      const total = this.#coins + coins;
      await record(total);
      this.#coins = total;
    });
  }

  async take(coins: number): Promise<void> {
    const release = await this.#mutex.acquire();
    try {
      const total = this.#coins - coins;
      await record(total);
      this.#coins = total;
    } finally {
      release();
    }
  }

  get coins(): number {
    return this.#coins;
  }
}
