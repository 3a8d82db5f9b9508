// Bulk copies against HEAPU8.set and slice, and SharedHeap.malloc among holes against the same in a heap without.
import { array, CBuffer, SharedHeap, struct, u8 } from "tenure/memory";
import { compare } from "./support/compare.js";

const BYTES = 4 << 20;
const COPIES = 50;
const memory = new WebAssembly.Memory({ initial: 80 });
// One block, so that only the copy is timed.
const heap = { memory, malloc: () => 16, free() {} };
const HEAPU8 = new Uint8Array(memory.buffer);
const source = new Uint8Array(BYTES).fill(1);
const Blob = struct({ bytes: array(u8, BYTES) });
const copies = (copy) => () => {
  for (let i = 0; i < COPIES; i++) copy();
};
const set = copies(() => HEAPU8.set(source, 16));
const buffer = CBuffer.alloc(heap, BYTES);
const options = { operations: COPIES, rounds: 21 };

await compare(
  "4 MiB in, by CBuffer.of",
  { tenure: copies(() => CBuffer.of(heap, source).release()), "HEAPU8.set": set },
  { ...options, target: 1.1 },
);
await compare(
  "4 MiB out, by CBuffer's read",
  { tenure: copies(() => buffer.read()), "HEAPU8.slice": copies(() => HEAPU8.slice(16, 16 + BYTES)) },
  { ...options, target: 1.1 },
);
await compare(
  "4 MiB in, as an array in a struct, which is cleared first",
  { tenure: copies(() => Blob.alloc(heap, { bytes: source }).release()), "HEAPU8.set": set },
  options,
);

const MALLOCS = 100_000;

/** Each hole is in the bin of the request, and a little too small for it. */
function mallocs(holes) {
  const shared = new SharedHeap(32 << 20);
  const blocks = Array.from({ length: holes }, () => [shared.malloc(24), shared.malloc(8)]);
  shared.malloc(8);
  for (const [hole] of blocks) shared.free(hole);
  return () => {
    for (let i = 0; i < MALLOCS; i++) shared.free(shared.malloc(40));
  };
}

await compare(
  "SharedHeap, malloc and free",
  { "100,000 holes": mallocs(100_000), "no holes": mallocs(0) },
  { subject: "100,000 holes", operations: MALLOCS, target: 1.5 },
);
