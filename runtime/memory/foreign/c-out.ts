import { BorrowedRegion } from "../borrowed-region.js";
import { checkType, type CType, type InitOf, type ValueOf } from "../ctype.js";
import { allocate, type Destructor, destructorOf, type Heap } from "../heap.js";
import type { LinearMemory } from "../linear-memory.js";
import type { Region } from "../region.js";
import { assign, bytesAt } from "../view.js";
import { OwnedPointer } from "./owned-pointer.js";

/**
 * An out-parameter: room for one value, which foreign code writes through a pointer.
 * @resource release
 */
export class COut<T extends CType> extends OwnedPointer {
  readonly #type: T;
  readonly #region: Region;

  private constructor(address: number, destroy: Destructor, memory: LinearMemory, type: T) {
    super(address, destroy);
    this.#type = type;
    this.#region = new BorrowedRegion(this, memory);
  }

  /**
   * Allocates a value of this type. It is zero, unless `init` gives foreign code something to read first.
   * @owned
   */
  static of<T extends CType>(heap: Heap, type: T, init?: InitOf<T>): COut<T> {
    const { size, align } = checkType(type, "An out-parameter's type");
    using out = new COut(allocate(heap, size, align), destructorOf(heap, undefined), heap.memory, type);
    if (init === undefined) bytesAt(out.#region, out.address, size).fill(0);
    else out.write(init);
    return out.move();
  }

  /** @inert */
  get [Symbol.toStringTag](): "COut" {
    return "COut";
  }

  /**
   * A scalar's value as it is now. For a struct or an array it is a view, which dies with this handle.
   * @borrowed this
   */
  read(): ValueOf<T> {
    // SAFETY: `ValueOf<T>` is by definition what `T` loads.
    return this.#type.load(this.#region, this.address) as ValueOf<T>;
  }

  write(value: InitOf<T>): void {
    assign(this.#type, this.#region, this.address, value);
  }

  /** @internal */
  protected rewrap(address: number, destroy: Destructor): this {
    return new COut(address, destroy, this.#region.memory, this.#type) as this;
  }
}
