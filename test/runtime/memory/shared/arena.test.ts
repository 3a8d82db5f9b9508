import fc from "fast-check";
import { expect, test } from "vitest";
import { Arena } from "../../../../runtime/memory/shared/arena.js";

const BYTES = 4096;
const steps = fc.array(
  fc.record({
    free: fc.boolean(),
    size: fc.nat(400),
    align: fc.constantFrom(1, 16, 64, 256),
    pick: fc.nat(),
  }),
  { maxLength: 80, size: "max" },
);

function formatted() {
  const words = new Int32Array(BYTES / 4);
  const arena = new Arena(words);
  arena.format();
  return { words, arena, empty: { ...arena.usage(), peakBytes: expect.any(Number) } };
}

test("blocks are aligned and keep their bytes, and freeing them all leaves one block", () => {
  const property = fc.property(steps, (script) => {
    const { words, arena, empty } = formatted();
    const live: { bytes: Uint8Array; mark: number }[] = [];
    const free = ({ bytes, mark }) => {
      expect(bytes.every((byte) => byte === mark) && arena.hasIntactTag(bytes.byteOffset)).toBe(true);
      arena.free(bytes.byteOffset);
    };
    for (const [mark, step] of script.entries()) {
      if (step.free && live.length > 0) {
        free(live.splice(step.pick % live.length, 1)[0]);
        continue;
      }
      const { largestFree } = arena.usage();
      const address = arena.allocate(step.size, step.align);
      if (step.align <= 16) expect(address !== 0).toBe(Math.max(step.size, 1) <= largestFree);
      expect(address % Math.max(step.align, 16)).toBe(0);
      if (address) live.push({ bytes: new Uint8Array(words.buffer, address, step.size).fill(mark), mark });
      expect(arena.usage().allocations).toBe(live.length);
    }
    live.forEach(free);
    expect(arena.usage()).toEqual(empty);
  });
  fc.assert(property, { seed: 6, numRuns: 200 });
});

test("an operation that is cut short at any store is mended by a rebuild", () => {
  let cuts = 0;
  const property = fc.property(steps, fc.nat(300), (script, budget) => {
    const { words, arena, empty } = formatted();
    const dying = new Proxy(words, {
      get: (target, key) => target[key],
      set(target, key, value) {
        if (budget-- === 0) throw new Error("terminated");
        return Reflect.set(target, key, value);
      },
    });
    const victim = new Arena(dying);
    const live: number[] = [];
    try {
      for (const { free, size, align, pick } of script) {
        if (free && live.length > 0) victim.free(live.splice(pick % live.length, 1)[0]);
        else live.push(...[victim.allocate(size, align)].filter(Boolean));
      }
    } catch {
      cuts++;
    }
    expect(arena.rebuild()).toBe(true);
    const allocated = Array.from({ length: BYTES }, (_, address) => address).filter((at) =>
      arena.isAllocated(at),
    );
    expect(allocated).toEqual(expect.arrayContaining(live));
    expect(allocated.length - live.length).toBeLessThanOrEqual(1);
    expect(arena.usage().allocations).toBe(allocated.length);
    for (const address of allocated) {
      expect(arena.hasIntactTag(address)).toBe(true);
      arena.free(address);
    }
    expect(arena.usage()).toEqual(empty);
  });
  fc.assert(property, { seed: 6, numRuns: 500 });
  expect(cuts).toBeGreaterThan(200);
});

test("takes the smallest block that fits, and refuses only if none does", () => {
  const property = fc.property(
    fc.array(fc.tuple(fc.boolean(), fc.nat(900), fc.nat()), { maxLength: 600, size: "max" }),
    (script) => {
      const words = new Int32Array(16_384);
      const arena = new Arena(words);
      arena.format();
      const first = arena.allocate(1, 1);
      const live: number[] = [];
      for (const [frees, size, pick] of script) {
        if (frees && pick % 3 > 0 && live.length > 0) {
          arena.free(live.splice(pick % live.length, 1)[0]);
          continue;
        }
        const fitting = new Map();
        for (let block = first; block < words.byteLength; block += words[block / 4 - 2]) {
          const room = words[block / 4 - 2] - 8;
          if (!arena.isAllocated(block) && room >= size) fitting.set(block, room);
        }
        const address = arena.allocate(size, 1);
        expect(fitting.get(address) ?? Infinity).toBe(Math.min(...fitting.values()));
        if (address) live.push(address);
      }
    },
  );
  fc.assert(property, { seed: 19, numRuns: 40 });
});

test.each([16, 64])(
  "reads few words among thousands of holes that are a little too small, at an alignment of %i",
  (align) => {
    const words = new Int32Array(1 << 20);
    const arena = new Arena(words);
    arena.format();
    const holes = Array.from({ length: 3000 }, (_, index) => [
      arena.allocate(504 + (index % 30) * 16, 1),
      arena.allocate(1, 1),
    ]);
    for (const [hole] of holes) arena.free(hole);
    let reads = 0;
    const counted = new Arena(
      new Proxy(words, {
        get: (target, key) => (reads++, target[key]),
        set: (target, key, value) => Reflect.set(target, key, value),
      }),
    );
    expect(counted.allocate(1000, align)).not.toBe(0);
    counted.allocate(counted.usage().largestFree, 1);
    reads = 0;
    expect(counted.allocate(1000, align)).toBe(0);
    expect(counted.allocate(600, align)).not.toBe(0);
    expect(reads).toBeLessThan(400);
  },
);
