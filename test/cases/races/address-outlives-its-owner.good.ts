import { addressOf, type Heap, struct, u32 } from "tenure/memory";

declare const c: Heap & { read(address: number): number };
const Counter = struct({ count: u32 });

export function afterFree(): number {
  const counter = Counter.alloc(c);
  const at = addressOf(counter.value);
  try {
    return c.read(at);
  } finally {
    counter.release();
  }
}
