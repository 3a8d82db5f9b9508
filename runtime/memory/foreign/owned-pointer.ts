import { TenureError } from "../../ownership/error.js";
import { Handle } from "../../ownership/handle.js";
import { assertMovable } from "../../ownership/cell.js";
import type { Destructor } from "../heap.js";
import { hex } from "../linear-memory.js";

/**
 * The one owner of something in foreign memory.
 * @resource release
 */
export abstract class OwnedPointer extends Handle {
  readonly #address: number;
  readonly #destroy: Destructor;

  /** @internal */
  protected constructor(address: number, destroy: Destructor) {
    if (typeof address !== "number" || typeof destroy !== "function") {
      const name = new.target.prototype[Symbol.toStringTag];
      throw new TenureError(
        "ERR_INVALID_ARGUMENT",
        `${name} has no public constructor. Call a static method.`,
      );
    }
    super();
    this.#address = address;
    this.#destroy = destroy;
  }

  /**
   * The pointer to pass to foreign code, for as long as this handle is live.
   * @borrowed this
   * @intrinsic addressOf
   */
  get address(): number {
    this.assertLive();
    return this.#address;
  }

  /**
   * Hands the ownership to a new handle, and kills this one.
   * @consumes this
   * @owned
   */
  move(): this {
    return this.rewrap(this.intoRaw(), this.#destroy);
  }

  /**
   * Gives the pointer up without freeing it, for foreign code that takes it over.
   * @consumes this
   */
  intoRaw(): number {
    assertMovable(this, "moved");
    this.kill("moved");
    return this.#address;
  }

  /** Frees it. A second call throws. */
  release(): void {
    this.kill("released");
    this.#destroy.call(undefined, this.#address);
  }

  /** Releases the handle unless it is dead. */
  [Symbol.dispose](): void {
    if (this.isLive) this.release();
  }

  /** @internal */
  override describe(): string {
    return `address: ${hex(this.#address)}`;
  }

  /**
   * Another handle of this kind.
   * @internal
   */
  protected abstract rewrap(address: number, destroy: Destructor): this;
}
