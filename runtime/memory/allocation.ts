// Structs that own their block of a heap.
import { assertFunction } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import { Opaque } from "../ownership/opaque.js";
import { Owned } from "../ownership/owned.js";
import type { Immediate } from "../ownership/release-types.js";
import type { CType } from "./ctype.js";
import { allocate, checkHeap, type Destructor, destructorOf, type Heap } from "./heap.js";
import { checkPointer, hex } from "./linear-memory.js";
import { Region } from "./region.js";
import { addressOf, liveView, REGION, type View } from "./view.js";

/** The region of one allocation. Freeing it kills its views. */
class Allocation extends Region {
  readonly #destroy: Destructor;
  readonly #address: number;
  readonly #name: string;

  constructor(heap: Heap, address: number, name: string, destroy?: Destructor) {
    const destructor = destructorOf(heap, destroy);
    super(heap.memory);
    this.#destroy = destructor;
    this.#address = address;
    this.#name = name;
  }

  free(): void {
    this.end(
      () =>
        new TenureError(
          "ERR_USE_AFTER_RELEASE",
          `The ${this.#name} at ${hex(this.#address)} was used after it was freed.`,
        ),
    );
    this.#destroy.call(undefined, this.#address);
  }
}

/** @internal */
export function allocOwned<V extends View, Init>(
  type: CType<V, Init>,
  heap: Heap,
  init: Init,
): Owned<V, void> {
  return Owned.of(allocView(type, heap, init), freeView);
}

/** @internal */
export function adoptOwned<V extends View>(
  type: CType<V>,
  heap: Heap,
  pointer: number,
  destroy: Destructor | undefined,
): Owned<V, void> {
  checkHeap(heap);
  const address = checkPointer(heap.memory, pointer, type, type.name);
  return Owned.of(type.load(new Allocation(heap, address, type.name, destroy), address), freeView);
}

/** @internal */
export function allocOpaque<V extends View>(
  type: CType<V>,
  heap: Heap,
  initialize: (pointer: number) => unknown,
  destroy: ((pointer: number) => Immediate) | undefined,
): Owned<Opaque<V>, void> {
  assertFunction(initialize, "the initialiser");
  if (destroy !== undefined) assertFunction(destroy, "the destructor");
  const view = allocView(type, heap, {});
  const pointer = addressOf(view);
  const opaque = orFree(view, () => Opaque.ffiInit(view, () => initialize(pointer)));
  return Owned.of(opaque, () => {
    orFree(view, () => destroy?.(pointer));
    freeView(view);
  });
}

function allocView<V extends View, Init>(type: CType<V, Init>, heap: Heap, init: Init): V {
  const address = allocate(heap, type.size, type.align);
  const region = new Allocation(heap, address, type.name);
  const view = type.load(region, address);
  orFree(view, () => type.store(region, address, init));
  return view;
}

function orFree<T>(view: View, action: () => T): T {
  try {
    return action();
  } catch (error) {
    freeView(view);
    throw error;
  }
}

/** The view names its allocation, as `Owned.replace` hands one release callback on to another value. */
function freeView(view: View): void {
  const region = liveView(view)[REGION];
  if (!(region instanceof Allocation)) {
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      "This view came from neither `alloc` nor `adopt`, so no heap can free it.",
    );
  }
  region.free();
}
