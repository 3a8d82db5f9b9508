import { secondCopyHint, show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import type { CType } from "./ctype.js";
import { hex } from "./linear-memory.js";
import { Region } from "./region.js";

/** @internal Symbols, so that no field name can collide with them. */
export const REGION: unique symbol = Symbol("region");
/** @internal */
export const ADDRESS: unique symbol = Symbol("address");
/** @internal */
export const TYPE: unique symbol = Symbol("type");
/** @internal */
export const CONTENTS: unique symbol = Symbol("contents");

declare const brand: unique symbol;

/** A struct, union or array in place in a memory. It holds no copy, and stays valid when the memory grows. */
// An alias, as only that lets a particular struct's view pass for the view of any struct.
export type View = {
  /** Exists only for the type checker. */
  readonly [brand]: true;
};

/** @internal */
export abstract class BaseView implements View {
  declare readonly [brand]: true;
  readonly [REGION]: Region;
  readonly [ADDRESS]: number;
  readonly [TYPE]: CType;

  constructor(type: CType, region: Region, address: number) {
    this[TYPE] = type;
    this[REGION] = region;
    this[ADDRESS] = address;
    // A misspelt field, or `view[0] = …`, must not pass for a write to memory.
    Object.preventExtensions(this);
  }

  /** The members or elements, one level deep. */
  abstract [CONTENTS](): object;

  toJSON(): object {
    return this[CONTENTS]();
  }

  [Symbol.for("nodejs.util.inspect.custom")](
    depth: number | null,
    options: object,
    inspect: (value: unknown, options: object) => string,
  ): string {
    const contents = this[REGION].isLive ? inspect(this[CONTENTS](), { ...options, depth }) : "<dead>";
    return `<${hex(this[ADDRESS])}> ${contents}`;
  }
}

/**
 * The pointer to a view's first byte, to pass to foreign code. Throws if the view is dead.
 * @uses view
 * @intrinsic addressOf
 */
export function addressOf(view: View): number {
  return liveView(view)[ADDRESS];
}

/** @internal */
export function liveView(view: View): BaseView {
  if (!(view instanceof BaseView)) {
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      `Expected a view of a struct, union or array, not ${show(view)}.${secondCopyHint(view, BaseView)}`,
    );
  }
  view[REGION].data();
  return view;
}

/** @internal Copies `source` byte for byte if it is a view of `type`, and says whether it was. */
export function copyView(type: CType, region: Region, address: number, source: unknown): boolean {
  if (!(source instanceof BaseView) || source[TYPE] !== type) return false;
  const bytes = new Uint8Array(source[REGION].data().buffer, source[ADDRESS], type.size);
  bytesAt(region, address, type.size).set(bytes);
  return true;
}

/** @internal Bytes to write, valid until the memory grows. */
export function bytesAt(region: Region, address: number, size: number): Uint8Array {
  return new Uint8Array(region.writable().buffer, address, size);
}

/** @internal As `store`, but a bad `init` changes nothing, and `init` may hold views of the target. */
export function assign(type: CType, region: Region, address: number, init: unknown): void {
  if (type.members === undefined && type.element === undefined) return type.store(region, address, init);
  const buffer = new ArrayBuffer(type.size);
  type.store(new Region({ buffer }), 0, init);
  bytesAt(region, address, type.size).set(new Uint8Array(buffer));
}
