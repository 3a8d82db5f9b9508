// The allocation behind an `OwnedSlice`:  | count | length | padding | elements… |
import { checkArgument } from "../../ownership/arguments.js";
import { TenureError } from "../../ownership/error.js";
import { alignUp } from "../arithmetic.js";
import type { CType } from "../ctype.js";
import { allocate, checkHeap, type Heap } from "../heap.js";
import { bytesOf, checkPointer, dataOf, hex } from "../linear-memory.js";
import { SharedHeap } from "../shared/shared-heap.js";
import type { SliceHeader } from "./slice-header.js";
import type { Staged } from "./staging.js";

/** @internal All that is not in the allocation itself. */
export interface SliceFormat {
  readonly heap: Heap;
  readonly header: SliceHeader;
  readonly element: CType;
}

const alignOf = ({ header, element }: SliceFormat): number => Math.max(header.countBytes, element.align);

/** @internal */
export class SliceBlock {
  readonly format: SliceFormat;
  readonly address: number;
  readonly length: number;
  readonly dataAddress: number;

  private constructor(format: SliceFormat, address: number, length: number) {
    this.format = format;
    this.address = address;
    this.length = length;
    this.dataAddress = address + dataOffset(format, format.header.encodeLength(length));
  }

  /** A new allocation with one owner. */
  static allocate(format: SliceFormat, { bytes, length }: Staged): SliceBlock {
    const { heap, header } = format;
    if (length > header.maxLength) {
      throw new TenureError(
        "ERR_TOO_LONG",
        `The slice has a length of ${length}, and its header can record at most ${header.maxLength}. Use a wider header.`,
      );
    }
    const encoded = Uint8Array.from(header.encodeLength(length));
    checkArgument(
      header.decodeLength(encoded) === length,
      `The header does not read back the length ${length}.`,
    );
    const address = allocate(heap, dataOffset(format, encoded) + bytes.length, alignOf(format));
    const block = new SliceBlock(format, address, length);
    const memory = bytesOf(heap.memory);
    memory.set(encoded, address + header.countBytes);
    memory.set(bytes, block.dataAddress);
    block.#counter()?.fill(1);
    return block;
  }

  /** The header has no room for a signature, so this refuses only what cannot be a slice. */
  static open(format: SliceFormat, raw: number): SliceBlock {
    const { heap, header, element } = format;
    checkHeap(heap);
    const align = alignOf(format);
    const address = checkPointer(heap.memory, raw, { size: header.countBytes, align }, "an OwnedSlice");
    if (!(heap instanceof SharedHeap) || heap.isAllocated(address)) {
      const length = header.decodeLength(bytesOf(heap.memory).subarray(address + header.countBytes));
      const block = new SliceBlock(format, address, length);
      const fits = block.dataAddress + length * element.size <= dataOf(heap.memory).byteLength;
      if (fits && block.count > 0) return block;
    }
    throw new TenureError(
      "ERR_INVALID_TOKEN",
      `There is no OwnedSlice at ${hex(address)}. It may have been freed.`,
    );
  }

  get count(): number {
    const counter = this.#counter();
    return counter ? Atomics.load(counter, 0) : 1;
  }

  /** The elements, valid until the memory grows. */
  data(): Uint8Array {
    const { heap, element } = this.format;
    return bytesOf(heap.memory).subarray(this.dataAddress, this.dataAddress + this.length * element.size);
  }

  /** This block with one more owner, or a copy if its count is full. */
  share(): SliceBlock {
    const counter = this.#counter();
    const full = 256 ** this.format.header.countBytes - 1;
    for (let count; counter && (count = Atomics.load(counter, 0)) < full;) {
      if (Atomics.compareExchange(counter, 0, count, count + 1) === count) return this;
    }
    return SliceBlock.allocate(this.format, { bytes: this.data().slice(), length: this.length });
  }

  /** Gives up one count, and frees the allocation if it was the last. */
  drop(): void {
    const counter = this.#counter();
    if (!counter || Atomics.sub(counter, 0, 1) === 1) this.format.heap.free(this.address);
  }

  #counter(): Uint8Array | Uint16Array | Uint32Array | undefined {
    const { buffer } = dataOf(this.format.heap.memory);
    switch (this.format.header.countBytes) {
      case 0:
        return undefined;
      case 1:
        return new Uint8Array(buffer, this.address, 1);
      case 2:
        return new Uint16Array(buffer, this.address, 1);
      case 4:
        return new Uint32Array(buffer, this.address, 1);
    }
  }
}

function dataOffset({ header, element }: SliceFormat, encodedLength: ArrayLike<number>): number {
  return alignUp(header.countBytes + encodedLength.length, element.align);
}
