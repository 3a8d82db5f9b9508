import { invalidArgument } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import { Handle } from "../ownership/handle.js";
import type { LinearMemory } from "./linear-memory.js";
import { Region } from "./region.js";
import { BaseView, REGION, type View } from "./view.js";

/** What a view can be tied to: a handle or anything else with an `isLive`, or another view. */
export type ViewOwner = { readonly isLive: boolean } | View;

/** @internal The region of a view that lives only as long as its owner. */
export class BorrowedRegion extends Region {
  readonly #owner: { readonly isLive: boolean };

  constructor(owner: ViewOwner, memory: LinearMemory) {
    super(memory);
    const life: unknown = owner instanceof BaseView ? owner[REGION] : owner;
    if (typeof (life as Partial<Region> | undefined)?.isLive !== "boolean") {
      throw invalidArgument("the owner to be a handle or a view", owner, BaseView);
    }
    // Going from node to node of a list must not build a chain of owners.
    this.#owner = life instanceof BorrowedRegion ? life.#owner : (life as Region);
    this.data();
  }

  override get isLive(): boolean {
    return this.#owner.isLive;
  }

  override data(): DataView {
    const owner = this.#owner;
    if (owner.isLive) return super.data();
    // These two know how they ended, and say so.
    if (owner instanceof Handle) owner.assertLive();
    if (owner instanceof Region) owner.data();
    throw new TenureError("ERR_USE_AFTER_RELEASE", "This view was used after its owner was released.");
  }
}
