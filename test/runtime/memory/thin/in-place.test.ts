import fc from "fast-check";
import { array, f64, HeaderVec, i16, SharedHeap, struct, ThinArc, u8, u32 } from "tenure/memory";
import { describe, expect, test } from "vitest";
import { failure } from "../support/test-heap.js";

const List = { header: u32, element: u32 };

describe("ThinArc.init", () => {
  test("lets its callback write zeroed contents, and nobody afterwards", () => {
    const heap = new SharedHeap(1024);
    let kept;
    using list = ThinArc.init(heap, List, 3, (contents) => {
      kept = contents;
      contents.header = 7;
      contents.elements.set(1, 5);
    });
    using same = ThinArc.of(heap, List, 7, [0, 5, 0]);
    expect([list.count, list.equals(same)]).toEqual([1, true]);
    expect(() => kept.elements.set(0, 1)).toThrow(failure("ERR_USE_AFTER_RELEASE"));
    expect(() => (kept.header = 1)).toThrow(failure("ERR_USE_AFTER_RELEASE"));
    expect(() => list.elements.set(0, 1)).toThrow(failure("ERR_READ_ONLY"));
  });

  test("frees the allocation if its callback throws or is asynchronous", () => {
    const heap = new SharedHeap(1024);
    expect(() => ThinArc.init(heap, List, 1, ({ elements }) => elements.set(1, 0))).toThrow(
      failure("ERR_OUT_OF_BOUNDS"),
    );
    expect(() => ThinArc.init(heap, List, 1, async () => {})).toThrow(
      failure("ERR_INVALID_ARGUMENT", "promise"),
    );
    expect(() => ThinArc.init(heap, List, -1, () => {})).toThrow(failure("ERR_INVALID_ARGUMENT"));
    expect(heap.usage().allocations).toBe(0);
  });
});

describe("the order and the hash of a ThinArc", () => {
  const heap = new SharedHeap(1 << 16);
  const Row = { header: struct({ rank: i16, tag: array(u8, 1) }), element: f64 };
  const row = (rank, tag, values) => ThinArc.of(heap, Row, { rank, tag: [tag] }, values);

  test("go by value: fields, then elements, then length", () => {
    const sorted = [
      row(-1, 9, [9]),
      row(1, 0, []),
      row(1, 0, [-2, 5]),
      row(1, 0, [1]),
      row(1, 0, [1, 0]),
      row(1, 0, [NaN]),
      row(1, 1, []),
      row(256, 0, []),
    ];
    expect(
      sorted
        .toReversed()
        .sort((a, b) => a.compare(b))
        .map((each) => sorted.indexOf(each)),
    ).toEqual([...sorted.keys()]);
    expect(new Set(sorted.map((each) => each.hash())).size).toBe(sorted.length);
    expect(() => sorted[0].compare(ThinArc.of(heap, List, 0, []))).toThrow(
      failure("ERR_INVALID_ARGUMENT", "one type"),
    );
  });

  test("agree with equals", () => {
    const values = fc.array(fc.constantFrom(0, -0, 1, NaN), { maxLength: 2 });
    const property = fc.property(values, values, (left, right) => {
      using a = row(0, 0, left);
      using b = row(0, 0, right);
      expect([a.compare(b) === 0, a.hash() === b.hash(), a.compare(b) + b.compare(a)]).toEqual([
        a.equals(b),
        a.equals(b),
        0,
      ]);
    });
    fc.assert(property, { seed: 19, numRuns: 300 });
  });
});

test("a HeaderVec grows through a weak reference, which follows it as its owner does", () => {
  const heap = new SharedHeap(1024);
  const vec = HeaderVec.of(heap, List, 7);
  const [weak, other, from] = [vec.weak(), vec.weak(), vec.address];
  expect(weak.push(1)).toEqual({ from, to: vec.address });
  expect(weak.extend([2, 3])).toBeUndefined();
  weak.reserve(20);
  expect([[...vec.elements], weak.address, weak.isStale, other.isStale]).toEqual([
    [1, 2, 3],
    vec.address,
    false,
    true,
  ]);
  expect(() => other.push(4)).toThrow(failure("ERR_STALE_VIEW"));
  vec.release();
  expect(() => weak.push(4)).toThrow(failure("ERR_STALE_VIEW"));
  expect(heap.usage().allocations).toBe(0);
});
