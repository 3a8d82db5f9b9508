import { show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import { explainOffset, followPath, lastStep } from "./arithmetic.js";
import { calculate, checkType, type CType } from "./ctype.js";
import type { FieldPath, Fields, StructView } from "./fields.js";
import type { Layout } from "./layout.js";
import { checkAligned, checkPointer, hex, toAddress } from "./linear-memory.js";
import { ADDRESS, liveView, REGION, TYPE, type View } from "./view.js";

declare module "../ownership/error.js" {
  interface TenureErrorCodes {
    /** A declared offset is not the field's offset in the layout. */
    ERR_WRONG_OFFSET: true;
  }
}

/**
 * Throws unless `field` is at `offset`. The rule `valid-offset` checks the same before the code runs.
 * @intrinsic assertOffset
 */
export function assertOffset<F extends Fields>(
  layout: Layout<F>,
  field: NoInfer<FieldPath<F>>,
  offset: number,
): void {
  checkOffset(checkType(layout, "The layout"), field, offset);
}

/** @internal */
export function checkOffset(layout: CType, field: string, offset: number): void {
  const steps = calculate(() => followPath(layout, field));
  const actual = lastStep(steps).offset;
  if (actual === offset) return;
  throw new TenureError(
    "ERR_WRONG_OFFSET",
    `\`${field}\` is at offset ${actual}, not ${show(offset)}. ${explainOffset(steps)}`,
  );
}

/**
 * From a pointer to a field, the pointer to the struct around it.
 * @unsafe `pointer` must point to that field of a value of `layout`.
 */
export function containerOf<F extends Fields>(
  pointer: number,
  layout: Layout<F>,
  field: NoInfer<FieldPath<F>>,
): number;
/**
 * From a view of a field, a view of the struct around it, which lives as long as the first view.
 * @unsafe `view` must be that field of a value of `layout`.
 * @borrowed view
 */
export function containerOf<F extends Fields>(
  view: View,
  layout: Layout<F>,
  field: NoInfer<FieldPath<F>>,
): StructView<F>;
export function containerOf(inner: number | View, layout: CType, field: string): unknown {
  checkType(layout, "The layout");
  const { offset, shape } = lastStep(calculate(() => followPath(layout, field)));
  if (typeof inner !== "object") return containerAddress(inner, layout, field, offset);
  const view = liveView(inner);
  if (view[TYPE].size !== shape.size) {
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      `A view of ${view[TYPE].name} cannot be the field \`${field}\` of ${layout.name}.`,
    );
  }
  const address = containerAddress(view[ADDRESS], layout, field, offset);
  return layout.load(view[REGION], checkPointer(view[REGION].memory, address, layout, layout.name));
}

/** @internal */
export function containerAddress(pointer: number, layout: CType, field: string, offset: number): number {
  const address = toAddress(pointer, `the field \`${field}\``);
  if (address <= offset) {
    throw new TenureError(
      "ERR_OUT_OF_BOUNDS",
      `The pointer ${hex(address)} is too low to be the field \`${field}\`, at offset ${offset}, of ${layout.name}.`,
    );
  }
  return checkAligned(address - offset, layout.align, `the ${layout.name} around \`${field}\``);
}
