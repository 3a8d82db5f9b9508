import { show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import { arrayShape } from "./arithmetic.js";
import { calculate, checkType, type CType, type InitOf, type ValueOf } from "./ctype.js";
import type { Region } from "./region.js";
import { encodedAlready } from "./typed-arrays.js";
import { ADDRESS, assign, BaseView, bytesAt, CONTENTS, copyView, REGION, TYPE, type View } from "./view.js";

/** A C array in place. An index out of range throws. */
export interface ArrayView<T extends CType> extends View, Iterable<ValueOf<T>> {
  readonly length: number;
  /**
   * A scalar's value, or a view that lives as long as this one.
   * @borrowed this
   */
  get(index: number): ValueOf<T>;
  set(index: number, value: InitOf<T>): void;
}

/** The type `T[length]`. */
export interface ArrayType<T extends CType> extends CType<ArrayView<T>, Iterable<InitOf<T>>> {
  readonly element: T;
  readonly length: number;
}

/**
 * The type `element[length]`. A length of 0 stands for a flexible array member.
 * @intrinsic array
 */
export function array<T extends CType>(element: T, length: number): ArrayType<T> {
  checkType(element, "An array's element");
  const { size, align } = calculate(() => arrayShape(element, length));
  const type: ArrayType<T> = Object.freeze<ArrayType<T>>({
    name: `${element.name}[${length}]`,
    size,
    align,
    element,
    length,
    load: (region, address) => new Elements(type, region, address),
    store: (region, address, init) => storeElements(type, region, address, init),
  });
  return type;
}

function storeElements(
  type: ArrayType<CType>,
  region: Region,
  address: number,
  init: Iterable<unknown>,
): void {
  if (copyView(type, region, address, init)) return;
  if (typeof init?.[Symbol.iterator] !== "function") {
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      `The type ${type.name} needs an iterable, not ${show(init)}.`,
    );
  }
  const { element, length, size } = type;
  const tooMany = (): TenureError =>
    new TenureError("ERR_OUT_OF_BOUNDS", `More than ${length} elements were given for ${type.name}.`);
  const bytes = encodedAlready(element, init);
  let used: number;
  if (bytes) {
    if (bytes.length > size) throw tooMany();
    bytesAt(region, address, (used = bytes.length)).set(bytes);
  } else {
    let count = 0;
    for (const value of init) {
      if (count === length) throw tooMany();
      element.store(region, address + count++ * element.size, value);
    }
    used = count * element.size;
  }
  if (used < size) bytesAt(region, address + used, size - used).fill(0);
}

class Elements<T extends CType> extends BaseView implements ArrayView<T> {
  declare readonly [TYPE]: ArrayType<T>;

  get length(): number {
    return this[TYPE].length;
  }

  get(index: number): ValueOf<T> {
    // SAFETY: `ValueOf<T>` is by definition what `T` loads.
    return this[TYPE].element.load(this[REGION], elementAddress(this, index)) as ValueOf<T>;
  }

  set(index: number, value: InitOf<T>): void {
    assign(this[TYPE].element, this[REGION], elementAddress(this, index), value);
  }

  *[Symbol.iterator](): Iterator<ValueOf<T>> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  [CONTENTS](): object {
    return [...this];
  }
}

function elementAddress<T extends CType>(view: Elements<T>, index: number): number {
  const { name, element, length } = view[TYPE];
  if (!Number.isInteger(index) || index < 0 || index >= length) {
    throw new TenureError("ERR_OUT_OF_BOUNDS", `The index ${show(index)} is out of bounds for ${name}.`);
  }
  return view[ADDRESS] + index * element.size;
}
