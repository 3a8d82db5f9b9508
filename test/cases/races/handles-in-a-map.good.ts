import { Arc } from "tenure";

export class Fonts {
  readonly #loaded = new Map<string, Arc<string>>();

  load(name: string): void {
    if (!this.#loaded.has(name)) this.#loaded.set(name, Arc.of(name, console.log));
  }

  evict(name: string): void {
    this.#loaded.get(name)?.release();
    this.#loaded.delete(name);
  }

  measure(name: string): number {
    return this.#loaded.get(name)?.value.length ?? 0;
  }

  close(): void {
    for (const font of this.#loaded.values()) font.release();
    this.#loaded.clear();
  }
}
