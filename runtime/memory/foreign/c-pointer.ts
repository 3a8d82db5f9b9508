import { assertFunction } from "../../ownership/arguments.js";
import type { Destructor } from "../heap.js";
import { toAddress } from "../linear-memory.js";
import { OwnedPointer } from "./owned-pointer.js";

/**
 * The owner of an object that foreign code made, and that a function of its own frees.
 * @resource release
 */
export class CPointer extends OwnedPointer {
  private constructor(address: number, destroy: Destructor) {
    super(address, destroy);
  }

  /**
   * Takes over the object at `pointer`. Releasing it calls `destroy`. A null pointer throws.
   * @unsafe `destroy` must be the way to free `pointer`, and nothing else may free it.
   * @defers destroy
   * @owned
   */
  static adopt(pointer: number, destroy: Destructor): CPointer {
    assertFunction(destroy, "the destructor");
    return new CPointer(toAddress(pointer, "the foreign object"), destroy);
  }

  /** @inert */
  get [Symbol.toStringTag](): "CPointer" {
    return "CPointer";
  }

  /** @internal */
  protected rewrap(address: number, destroy: Destructor): this {
    return new CPointer(address, destroy) as this;
  }
}
