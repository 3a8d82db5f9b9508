import { liveSignalOf, type WaitOptions } from "../sync/abort.js";
import { Handle } from "./handle.js";
import { unwind } from "./release-stack.js";
import { Teardown } from "./teardown.js";

/**
 * The parent of a set of `Devres`: the time for which a driver is bound to its device.
 * @resource unbind
 */
export class DevresGroup extends Handle {
  /** How to revoke each resource, oldest first. */
  readonly #members = new Set<() => Promise<void>>();
  #teardown: Teardown | undefined;

  constructor() {
    super();
  }

  /** @inert */
  get [Symbol.toStringTag](): "DevresGroup" {
    return "DevresGroup";
  }

  /**
   * Revokes the resources one at a time, newest first: each refuses new accesses, waits for those in progress,
   * and is released. An error does not stop the rest. A further call waits for the same outcome, and an abort
   * ends only the wait.
   * @idempotent
   */
  async unbind(options?: WaitOptions): Promise<void> {
    const signal = liveSignalOf(options);
    if (!this.#teardown) {
      this.kill("released");
      this.#teardown = new Teardown();
      this.#teardown.run(async () => unwind([...this.#members]));
    }
    return this.#teardown.join(signal);
  }

  /** Unbinds, unless a caller has already seen that end. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.#teardown?.reported) await this.unbind();
  }

  /** @internal */
  attach(revoke: () => Promise<void>): void {
    this.#members.add(revoke);
  }

  /** @internal */
  detach(revoke: () => Promise<void>): void {
    this.#members.delete(revoke);
  }

  /** @internal */
  override describe(): string {
    return `resources: ${this.#members.size}`;
  }
}
