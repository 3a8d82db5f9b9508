import { TenureError } from "../ownership/error.js";
import { type LinearMemory, type Window, windowOf } from "./linear-memory.js";

declare module "../ownership/error.js" {
  interface TenureErrorCodes {
    /** A view of immutable data was written to. */
    ERR_READ_ONLY: true;
  }
}

/** @internal The right to use a memory for a time. Views reach their bytes through one, and all die when it ends. */
export class Region {
  readonly memory: LinearMemory;
  readonly = false;
  readonly #window: Window;
  #ending: (() => Error) | undefined;

  constructor(memory: LinearMemory) {
    this.#window = windowOf(memory);
    this.memory = memory;
  }

  get isLive(): boolean {
    return this.#ending === undefined;
  }

  /** The memory's current bytes, to read. */
  data(): DataView {
    if (this.#ending !== undefined) throw this.#ending();
    return this.#window.data();
  }

  /** The memory's current bytes, to write. */
  writable(): DataView {
    const data = this.data();
    if (this.readonly) throw new TenureError("ERR_READ_ONLY", "This view is read-only.");
    return data;
  }

  /** From now on, every access throws what `error` makes. */
  end(error: () => Error): void {
    this.#ending ??= error;
  }
}
