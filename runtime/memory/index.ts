export type { LayoutOptions } from "./arithmetic.js";
export { array, type ArrayType, type ArrayView } from "./array.js";
export { CBuffer } from "./foreign/c-buffer.js";
export { COut } from "./foreign/c-out.js";
export { CPointer } from "./foreign/c-pointer.js";
export { CString } from "./foreign/c-string.js";
export type { CType, InitOf, ValueOf } from "./ctype.js";
export {
  aligned,
  type Aligned,
  type FieldPath,
  type Fields,
  type StructInit,
  type StructView,
} from "./fields.js";
export type { Heap } from "./heap.js";
export { type Layout, struct, union } from "./layout.js";
export type { LinearMemory } from "./linear-memory.js";
export { assertOffset, containerOf } from "./offsets.js";
export { bool, f32, f64, i8, i16, i32, i64, ptr, u8, u16, u32, u64 } from "./scalars.js";
export { addressOf, type View } from "./view.js";
export type { HasWork } from "./has-work.js";
export type { SlotWork } from "./slot-work.js";
export { workSlot, type WorkSlot } from "./work-slot.js";
export * from "./shared/index.js";
export * from "./thin/index.js";
