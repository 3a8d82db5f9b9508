import { inspect } from "node:util";
import { Owned, Pin } from "tenure";
import {
  addressOf,
  array,
  CBuffer,
  COut,
  CPointer,
  CString,
  f32,
  i64,
  ptr,
  SharedHeap,
  struct,
  u8,
  u16,
  u32,
} from "tenure/memory";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { failure, TestHeap } from "./support/test-heap.js";

const Node = struct({ id: u32, next: ptr, range: array(u16, 2) });
const bytesAt = (address, length) => new Uint8Array(heap.memory.buffer, address, length);
let heap: TestHeap;

beforeEach(() => void (heap = new TestHeap()));
afterEach(() => expect([...heap.live]).toEqual([]));

describe.each([
  ["CPointer", (pointer, destroy) => CPointer.adopt(pointer, destroy)],
  ["CString", (pointer, destroy) => CString.adopt(heap, pointer, destroy)],
  ["CBuffer", (pointer, destroy) => CBuffer.adopt(heap, pointer, 4, destroy)],
])("an adopted %s", (kind, adopt) => {
  test("is destroyed once, by its last handle", () => {
    const destroy = vi.fn();
    const first = adopt(64, destroy);
    expect(inspect(first)).toContain(`${kind} { address: 0x40`);
    const second = first.move();
    first[Symbol.dispose]();
    expect(() => first.address).toThrow(failure("ERR_USE_AFTER_MOVE"));
    second.release();
    expect(() => second.release()).toThrow(failure("ERR_USE_AFTER_RELEASE"));
    expect(destroy.mock.calls).toEqual([[64]]);
  });

  test("can be given away, but not while it is pinned", () => {
    const destroy = vi.fn();
    expect(adopt(64, destroy).intoRaw()).toBe(64);
    expect(destroy).not.toHaveBeenCalled();
    using pinned = Pin.of(Owned.of(adopt(64, destroy)));
    expect(() => pinned.value.intoRaw()).toThrow(failure("ERR_PINNED"));
  });

  test("refuses null, and a destructor that is none", () => {
    expect(() => adopt(0, () => {})).toThrow(failure("ERR_NULL_POINTER"));
    expect(() => adopt(64, "free")).toThrow(failure("ERR_INVALID_ARGUMENT", "destructor"));
  });
});

describe("CString", () => {
  test.each(["", "plain", "\uFEFFnaïve 🦀"])("holds %j as UTF-8 and a zero", (text) => {
    using string = CString.of(heap, text);
    expect([...bytesAt(string.address, string.byteLength + 1)]).toEqual([...Buffer.from(text), 0]);
    heap.memory.grow(1);
    expect([string.read(), CString.read(heap.memory, string.address)]).toEqual([text, text]);
  });

  test("reads what C has written since, also in shared memory, and is freed by the heap if adopted", () => {
    const shared = new SharedHeap(1024);
    const string = CString.adopt(shared, CString.of(shared, "long text").intoRaw());
    new Uint8Array(shared.buffer)[string.address + 4] = 0;
    expect(string.read()).toBe("long");
    string.release();
    expect(shared.usage().allocations).toBe(0);
    expect(() => string.read()).toThrow(failure("ERR_USE_AFTER_RELEASE"));
  });

  test("refuses what would not read back, and a string without an end", () => {
    for (const text of ["a\0b", "\uD800", 1])
      expect(() => CString.of(heap, text)).toThrow(failure("ERR_INVALID_ARGUMENT"));
    bytesAt(65_530, 6).fill(1);
    expect(() => CString.read(heap.memory, 65_530)).toThrow(failure("ERR_OUT_OF_BOUNDS", "no zero"));
    expect(() => CString.read(heap.memory, 0)).toThrow(failure("ERR_NULL_POINTER"));
  });
});

describe("CBuffer", () => {
  test("copies the bytes of any view or buffer in, and copies out", () => {
    const source = Uint16Array.of(1, 2, 0x0403).subarray(1);
    for (const each of [source, new DataView(source.buffer, 2), source.slice().buffer]) {
      using buffer = CBuffer.of(heap, each);
      buffer.read().fill(9);
      expect([buffer.byteLength, ...buffer.read(), ...buffer.read(2, 3)]).toEqual([4, 2, 0, 3, 4, 3]);
    }
  });

  test("starts as zeros, and is written and read in parts", () => {
    using buffer = CBuffer.alloc(heap, 5);
    buffer.write(Uint8Array.of(1, 2), 2);
    const target = new Uint8Array(3);
    buffer.readInto(target, 1);
    expect([...target, ...CBuffer.read(heap.memory, buffer.address + 3, 2)]).toEqual([0, 1, 2, 2, 0]);
    expect(CBuffer.read(heap.memory, 0, 0)).toHaveLength(0);
  });

  test("copies from the memory that its own allocation makes grow", () => {
    using first = CBuffer.of(heap, new Uint8Array(40_000).fill(7));
    using second = CBuffer.of(heap, bytesAt(first.address, 40_000));
    expect([second.byteLength, second.read().every((byte) => byte === 7)]).toEqual([40_000, true]);
  });

  test("refuses to reach outside itself, and bad arguments", () => {
    using buffer = CBuffer.alloc(heap, 4);
    const outside = [
      () => buffer.write(new Uint8Array(3).fill(1), 2),
      () => buffer.read(3, 2),
      () => buffer.read(0, 5),
      () => buffer.readInto(new Uint8Array(5)),
      () => CBuffer.adopt(heap, 8, 1e6),
    ];
    for (const call of outside) expect(call).toThrow(failure("ERR_OUT_OF_BOUNDS"));
    const invalid = [
      () => buffer.read(-1),
      () => CBuffer.alloc(heap, 1.5),
      () => CBuffer.of(heap, 4),
      () => CBuffer.of(heap, [1]),
      () => new CBuffer(4),
    ];
    for (const call of invalid) expect(call).toThrow(failure("ERR_INVALID_ARGUMENT"));
    expect(() => CBuffer.alloc(heap, 1e6)).toThrow(failure("ERR_OUT_OF_MEMORY"));
    expect([...buffer.read()]).toEqual([0, 0, 0, 0]);
  });
});

describe("COut", () => {
  test("is zero or its first value, and reads what C wrote", () => {
    using result = COut.of(heap, ptr);
    using length = COut.of(heap, i64, -1n);
    expect([result.read(), length.read()]).toEqual([0, -1n]);
    bytesAt(result.address, 4).set([0, 1, 0, 0]);
    expect(result.read()).toBe(256);
  });

  test("gives a struct as a view that dies with it, and frees itself on a bad first value", () => {
    const out = COut.of(heap, Node, { id: 3 });
    const node = out.read();
    expect(node.id).toBe(3);
    out.release();
    expect(() => node.id).toThrow(failure("ERR_USE_AFTER_RELEASE", "COut"));
    expect(() => COut.of(heap, u8, 256)).toThrow(failure("ERR_INVALID_ARGUMENT"));
  });
});

describe("a foreign struct", () => {
  test("is adopted with its own destructor", () => {
    const destroy = vi.fn();
    const node = Node.adopt(heap, 64, destroy);
    const view = node.value;
    node.release();
    expect(destroy.mock.calls).toEqual([[64]]);
    expect(() => view.id).toThrow(failure("ERR_USE_AFTER_RELEASE"));
  });

  test.each([
    ["a handle", () => CPointer.adopt(64, () => {}), (handle) => handle],
    ["a view", () => Node.alloc(heap), (handle) => handle.value],
    [
      "a wrapper",
      () => Node.alloc(heap),
      (handle) => ({
        get isLive() {
          return handle.isLive;
        },
      }),
    ],
  ])("is borrowed from %s, and dies with it", (_name, make, ownerOf) => {
    const handle = make();
    const owner = ownerOf(handle);
    let node = Node.borrow(owner, heap.memory, 128);
    for (let step = 0; step < 50_000; step++) node = Node.borrow(node, heap.memory, 128);
    const { range } = node;
    node.id = 5;
    expect(Node.view(heap.memory, 128).id).toBe(5);
    handle.release();
    const uses = [
      () => node.id,
      () => (node.id = 1),
      () => range.get(0),
      () => addressOf(node),
      () => Node.borrow(owner, heap.memory, 128),
    ];
    for (const use of uses) expect(use).toThrow(failure("ERR_USE_AFTER_RELEASE"));
    expect(inspect(node)).toContain("<dead>");
  });

  test("needs an owner that can die", () => {
    expect(() => Node.borrow(64, heap.memory, 128)).toThrow(failure("ERR_INVALID_ARGUMENT", "owner"));
  });
});

test("an array takes a typed array of its element whole, and checks any other value by value", () => {
  const Samples = struct({ floats: array(f32, 3), bytes: array(u8, 2) });
  const floats = Float32Array.of(9, 1.5, 2.5).subarray(1);
  floats[Symbol.iterator] = () => expect.unreachable();
  using samples = Samples.alloc(heap, { floats, bytes: Uint16Array.of(1, 2) });
  expect([...samples.value.floats, ...samples.value.bytes]).toEqual([1.5, 2.5, 0, 1, 2]);
  expect(() => Samples.alloc(heap, { bytes: new Uint8Array(3) })).toThrow(failure("ERR_OUT_OF_BOUNDS"));
  expect(() => Samples.alloc(heap, { bytes: Int8Array.of(-1) })).toThrow(failure("ERR_INVALID_ARGUMENT"));
});
