import { Opaque } from "../ownership/opaque.js";
import type { Owned } from "../ownership/owned.js";
import type { Immediate } from "../ownership/release-types.js";
import { declareWorkSlot, type WorkLayout, type WorkSlotDeclaration } from "../work/work-layout.js";
import { adoptOwned, allocOpaque, allocOwned } from "./allocation.js";
import { followPath, lastStep, type LayoutOptions, type Member, placeFields } from "./arithmetic.js";
import { BorrowedRegion, type ViewOwner } from "./borrowed-region.js";
import { calculate, type CType } from "./ctype.js";
import { type FieldPath, type Fields, readFields, type StructInit, type StructView } from "./fields.js";
import type { Destructor, Heap } from "./heap.js";
import { checkPointer, type LinearMemory } from "./linear-memory.js";
import { Region } from "./region.js";
import { defineViewClass, storeMembers, type ViewClass } from "./struct-view.js";
import { copyView } from "./view.js";
import { declareSlot, type HasWork, type SlotNames } from "./has-work.js";

/** A C struct or union, laid out as clang does for wasm32. */
export interface Layout<F extends Fields = Fields>
  extends CType<StructView<F>, StructInit<F>>, WorkLayout<SlotNames<F>, HasWork<StructView<F>>> {
  readonly fields: F;

  /** The offset in bytes of a field, or of a path such as `items[2].id`. */
  offsetOf(field: FieldPath<F>): number;

  /**
   * A view of the value at `pointer`. Throws if the pointer is null, out of bounds or misaligned.
   * @unsafe `pointer` must point to a value of this type for as long as the view is used.
   */
  view(memory: LinearMemory, pointer: number): StructView<F>;

  /**
   * A view of a value that belongs to `owner`, as a node does to its document. It throws once the owner is dead.
   * @unsafe `pointer` must point to a value of this type for as long as `owner` is live.
   * @uses owner
   * @borrowed owner
   */
  borrow(owner: ViewOwner, memory: LinearMemory, pointer: number): StructView<F>;

  /**
   * Allocates a value, zeroed apart from `init`. Releasing it frees the block and kills its views.
   * @owned
   */
  alloc(heap: Heap, init?: StructInit<F>): Owned<StructView<F>, void>;

  /**
   * Takes over a value that foreign code allocated. Releasing it calls `destroy`, or else `heap.free`.
   * @unsafe `pointer` must be a block of `heap` that holds a value of this type, and nothing else may free it.
   * @defers destroy
   * @owned
   */
  adopt(heap: Heap, pointer: number, destroy?: Destructor): Owned<StructView<F>, void>;

  /**
   * A value that foreign code owns and may change.
   * @unsafe `pointer` must point to a value of this type for as long as the result is used.
   */
  opaque(memory: LinearMemory, pointer: number): Opaque<StructView<F>>;

  /**
   * Allocates a zeroed value for foreign code to set up and manage. If `initialize` throws, the block is freed.
   * Releasing the result calls `destroy`, then frees the block.
   * @calls initialize
   * @defers destroy
   * @owned
   */
  allocOpaque(
    heap: Heap,
    initialize: (pointer: number) => unknown,
    destroy?: (pointer: number) => Immediate,
  ): Owned<Opaque<StructView<F>>, void>;
}

class Composite<F extends Fields> implements Layout<F> {
  readonly name: string;
  readonly size: number;
  readonly align: number;
  readonly fields: F;
  readonly members: readonly Member<CType>[];
  readonly #View: ViewClass;

  constructor(kind: "struct" | "union", fields: F, options: LayoutOptions | undefined) {
    const declared = readFields(fields);
    const { size, align, members } = calculate(() => placeFields(kind, declared, options));
    const names = members.map(({ name }) => name);
    this.name = `${kind} { ${(names.length > 4 ? [...names.slice(0, 3), "…"] : names).join(", ")} }`;
    this.size = size;
    this.align = align;
    this.fields = Object.freeze({ ...fields });
    this.members = members;
    this.#View = defineViewClass(members);
    Object.freeze(this);
  }

  offsetOf(field: string): number {
    return lastStep(calculate(() => followPath(this, field))).offset;
  }

  view(memory: LinearMemory, pointer: number): StructView<F> {
    return this.load(new Region(memory), checkPointer(memory, pointer, this, this.name));
  }

  borrow(owner: ViewOwner, memory: LinearMemory, pointer: number): StructView<F> {
    return this.load(new BorrowedRegion(owner, memory), checkPointer(memory, pointer, this, this.name));
  }

  alloc(heap: Heap, init: StructInit<F> = {}): Owned<StructView<F>, void> {
    return allocOwned(this, heap, init);
  }

  adopt(heap: Heap, pointer: number, destroy?: Destructor): Owned<StructView<F>, void> {
    return adoptOwned(this, heap, pointer, destroy);
  }

  opaque(memory: LinearMemory, pointer: number): Opaque<StructView<F>> {
    // SAFETY: `opaque` puts the same duty on its caller.
    return Opaque.of(this.view(memory, pointer));
  }

  allocOpaque(
    heap: Heap,
    initialize: (pointer: number) => unknown,
    destroy?: (pointer: number) => Immediate,
  ): Owned<Opaque<StructView<F>>, void> {
    return allocOpaque(this, heap, initialize, destroy);
  }

  [declareWorkSlot](declaration: Required<WorkSlotDeclaration<string>>): HasWork<StructView<F>> {
    return declareSlot(this, declaration);
  }

  load(region: Region, address: number): StructView<F> {
    // SAFETY: `defineViewClass` gave the class an accessor for each field of `F`.
    return new this.#View(this, region, address) as unknown as StructView<F>;
  }

  store(region: Region, address: number, init: StructInit<F>): void {
    if (!copyView(this, region, address, init)) storeMembers(this, region, address, init);
  }
}

/**
 * A C struct with these fields, in this order.
 * @intrinsic struct
 */
export function struct<F extends Fields>(fields: F, options?: LayoutOptions): Layout<F> {
  return new Composite("struct", fields, options);
}

/**
 * A C union, whose fields all start at offset 0.
 * @intrinsic union
 */
export function union<F extends Fields>(fields: F, options?: LayoutOptions): Layout<F> {
  return new Composite("union", fields, options);
}
