// Wraps SQLite's WebAssembly build with owned pointers, `Opaque` and a layout, and ends with nothing left allocated.
import assert from "node:assert/strict";
import type { Opaque, Owned } from "tenure";
import { CString, type ValueOf } from "tenure/memory";
import { Database } from "./database.js";
import { c, check, heap, liveAllocations, Vfs } from "./library.js";

const ROWS = 400;
const BLOB_BYTES = 100_000;

/** Registers a copy of the default file system. SQLite links it into a list, so it is foreign from then on. */
function registerVfs(name: number): Owned<Opaque<ValueOf<typeof Vfs>>> {
  return Vfs.allocOpaque(
    heap,
    (pointer) => {
      // SAFETY: the default file system is static, and `pointer` is a fresh `sqlite3_vfs`.
      const [original, copy] = [Vfs.view(heap.memory, c.sqlite3_vfs_find(0)), Vfs.view(heap.memory, pointer)];
      const { iVersion, szOsFile, mxPathname, pAppData, methods } = original;
      Object.assign(copy, { iVersion, szOsFile, mxPathname, pAppData, methods, zName: name });
      check(c.sqlite3_vfs_register(pointer, 0));
    },
    (pointer) => check(c.sqlite3_vfs_unregister(pointer)),
  );
}

function work(): void {
  using name = CString.of(heap, "example");
  using vfs = registerVfs(name.address);
  // SAFETY: SQLite changes only `pNext`, which this reads afresh, and the view is never written to.
  const registered = vfs.value.get();
  assert.notEqual(registered.pNext, 0, "SQLite has linked the struct into its list");

  using db = Database.open(":memory:", "example");
  db.query("CREATE TABLE readings (value INTEGER UNIQUE, raw BLOB)");
  const sizeBefore = heap.memory.buffer.byteLength;
  using insert = db.prepare("INSERT INTO readings VALUES (?, randomblob(?))");
  for (let value = 1; value <= ROWS; value++) insert.run(value, BLOB_BYTES);
  const [sum] = db.query("SELECT sum(value) FROM readings");
  assert.equal(sum, (ROWS * (ROWS + 1)) / 2);
  console.log(`Inserted ${ROWS} rows that sum to ${sum}, with ${liveAllocations()} blocks allocated.`);

  const sizeAfter = heap.memory.buffer.byteLength;
  assert.ok(sizeAfter > sizeBefore, "the rows made the memory grow");
  assert.equal(registered.zName, name.address);
  console.log(
    `The memory grew from ${sizeBefore >> 20} to ${sizeAfter >> 20} MiB, and an earlier view still reads.`,
  );

  assert.throws(() => insert.run(1, 0), /constraint failed/);
  assert.throws(() => db.query("SELECT * FROM missing"), /no such table/);
  assert.throws(() => Database.open(":memory:", "missing"), /no such vfs/);
  console.log("A failed insert, query and open each gave SQLite's error.");
}

const before = liveAllocations();
work();
const leaked = liveAllocations() - before;
assert.equal(leaked, 0);
console.log(`Blocks left allocated: ${leaked}.`);
