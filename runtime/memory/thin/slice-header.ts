import { checkArgument, invalidArgument } from "../../ownership/arguments.js";

/** The format of what stands before the elements of an `OwnedSlice`: an atomic count, then the length. */
export interface SliceHeader {
  /** The size of the count. With 0 there is none, and every clone is a copy. */
  readonly countBytes: 0 | 1 | 2 | 4;
  /** The greatest length that it can record. */
  readonly maxLength: number;
  /** The bytes that record `length`. */
  encodeLength(length: number): ArrayLike<number>;
  /** Reads a length back. `bytes` starts with what `encodeLength` gave, and goes on past it. */
  decodeLength(bytes: Uint8Array): number;
}

export interface SliceHeaderOptions {
  /** The default is 1, which counts up to 255 owners. */
  readonly countBytes?: 0 | 1 | 2 | 4 | undefined;
  /** The most bytes that the length may take. Each holds 7 bits, and the default is 5, enough for any heap. */
  readonly maxLengthBytes?: 1 | 2 | 3 | 4 | 5 | undefined;
}

/** A header whose length takes only the bytes that it needs, as unsigned LEB128. */
export function sliceHeader({ countBytes = 1, maxLengthBytes = 5 }: SliceHeaderOptions = {}): SliceHeader {
  checkArgument([1, 2, 3, 4, 5].includes(maxLengthBytes), "`maxLengthBytes` must be from 1 to 5.");
  return checkSliceHeader({
    countBytes,
    maxLength: 128 ** maxLengthBytes - 1,
    encodeLength(length): number[] {
      const bytes = [];
      let rest = length;
      for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push(128 + (rest % 128));
      return [...bytes, rest];
    },
    decodeLength(bytes): number {
      let length = 0;
      for (const [index, byte] of bytes.subarray(0, maxLengthBytes).entries()) {
        length += (byte % 128) * 128 ** index;
        if (byte < 128) break;
      }
      return length;
    },
  });
}

/** @internal */
export function checkSliceHeader(header: SliceHeader): SliceHeader {
  if (
    typeof header?.encodeLength !== "function" ||
    typeof header.decodeLength !== "function" ||
    typeof header.maxLength !== "number"
  ) {
    throw invalidArgument("a SliceHeader, with `maxLength`, `encodeLength` and `decodeLength`", header);
  }
  checkArgument([0, 1, 2, 4].includes(header.countBytes), "`countBytes` must be 0, 1, 2 or 4.");
  return header;
}
