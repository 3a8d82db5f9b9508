import { inspect } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { Opaque } from "tenure";
import { addressOf, array, struct, u8, u32 } from "tenure/memory";
import { failure, TestHeap } from "./support/test-heap.js";

const Packet = struct({ kind: u8, length: u32, body: array(u8, 3) });

describe("alloc", () => {
  test("zeroes all that init leaves out, padding included, and frees on release", () => {
    const heap = new TestHeap();
    {
      using packet = Packet.alloc(heap, { kind: 1, body: [2] });
      expect([...new Uint8Array(heap.memory.buffer, addressOf(packet.value), 12)]).toEqual([
        1, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0,
      ]);
      expect(heap.live.size).toBe(1);
    }
    expect(heap.live.size).toBe(0);
  });

  test("views survive a move and growth, and die with the block", () => {
    const heap = new TestHeap();
    const first = Packet.alloc(heap);
    const {
      value: view,
      value: { body },
    } = first;
    const second = first.move();
    struct({ big: array(u8, 100_000) })
      .alloc(heap)
      .release();
    body.set(0, 5);
    expect(second.value.body.get(0)).toBe(5);
    second.release();
    for (const use of [() => view.kind, () => body.set(0, 1), () => addressOf(view)]) {
      expect(use).toThrow(failure("ERR_USE_AFTER_RELEASE", "after it was freed"));
    }
    expect(inspect(view)).toBe("<0x8> <dead>");
  });

  test("a bad init frees the block", () => {
    const heap = new TestHeap();
    expect(() => Packet.alloc(heap, { kind: 300 })).toThrow(failure("ERR_INVALID_ARGUMENT"));
    expect(heap.live.size).toBe(0);
  });

  test("a full heap is a clear error, and the heap goes on", () => {
    const heap = new TestHeap();
    expect(() => struct({ big: array(u8, 2 ** 20) }).alloc(heap)).toThrow(
      failure("ERR_OUT_OF_MEMORY", "1048576 bytes"),
    );
    using packet = Packet.alloc(heap, { length: 1 });
    expect(packet.value.length).toBe(1);
  });

  test("a raised alignment goes through aligned_alloc", () => {
    const Line = struct({ a: u8 }, { align: 64 });
    const heap = new TestHeap();
    expect(() => Line.alloc(heap)).toThrow(failure("ERR_INVALID_ARGUMENT", "aligned_alloc"));
    using line = Line.alloc(Object.assign(heap, { aligned_alloc: heap.take }));
    expect(addressOf(line.value)).toBe(64);
  });

  test("a bad heap is a clear error", () => {
    const { memory } = new TestHeap();
    const free = vi.fn();
    expect(() => Packet.alloc({ memory, free, malloc: () => 6 })).toThrow(failure("ERR_MISALIGNED_POINTER"));
    expect(free.mock.calls).toEqual([[6]]);
    expect(() => Packet.alloc({ memory, free, malloc: () => 2 ** 20 })).toThrow(failure("ERR_OUT_OF_BOUNDS"));
    expect(() => Packet.alloc({ memory, free })).toThrow(failure("ERR_INVALID_ARGUMENT", "malloc"));
  });

  test("after replace, each owner frees its own block", () => {
    const heap = new TestHeap();
    const owner = Packet.alloc(heap);
    const other = Packet.alloc(heap).intoInner();
    owner.replace(other).release();
    expect([...heap.live]).toEqual([addressOf(other)]);
    owner.release();
    expect(heap.live.size).toBe(0);
  });
});

test("a block can go to foreign code and be adopted again", () => {
  const heap = new TestHeap();
  const pointer = addressOf(Packet.alloc(heap, { length: 9 }).intoInner());
  const adopted = Packet.adopt(heap, pointer);
  expect(adopted.value.length).toBe(9);
  adopted.release();
  expect(heap.live.size).toBe(0);
  expect(() => Packet.adopt(heap, 0)).toThrow(failure("ERR_NULL_POINTER"));
});

test("opaque sees what foreign code writes", () => {
  const { memory } = new TestHeap();
  const opaque = Packet.opaque(memory, 16);
  new Uint32Array(memory.buffer)[5] = 42;
  expect(opaque).toBeInstanceOf(Opaque);
  expect(opaque.get().length).toBe(42);
  expect(() => Packet.opaque(memory, 18)).toThrow(failure("ERR_MISALIGNED_POINTER"));
});

describe("allocOpaque", () => {
  const fail = () => {
    throw new Error("foreign");
  };

  test("initialises in place, and destroys before it frees", () => {
    const heap = new TestHeap();
    const seen = [];
    const owner = Packet.allocOpaque(
      heap,
      (pointer) => (Packet.view(heap.memory, pointer).kind += 3),
      (pointer) => void seen.push(heap.live.has(pointer)),
    );
    expect(owner.value.get().kind).toBe(3);
    owner.release();
    expect([seen, heap.live.size]).toEqual([[true], 0]);
  });

  test("frees without destroying if the initialiser throws", () => {
    const heap = new TestHeap();
    const destroy = vi.fn();
    expect(() => Packet.allocOpaque(heap, fail, destroy)).toThrow("foreign");
    expect([destroy.mock.calls.length, heap.live.size]).toEqual([0, 0]);
  });

  test("frees even if the destructor throws", () => {
    const heap = new TestHeap();
    const owner = Packet.allocOpaque(heap, () => {}, fail);
    expect(() => owner.release()).toThrow("foreign");
    expect(heap.live.size).toBe(0);
  });
});
