// SQLite's C API as its WebAssembly build exports it, and the structs that cross it.
import initSqlite from "@sqlite.org/sqlite-wasm";
import { array, assertOffset, COut, CString, type Heap, i32, i64, ptr, struct } from "tenure/memory";

interface Exports {
  sqlite3_malloc(this: void, size: number): number;
  sqlite3_free(this: void, pointer: number): void;
  sqlite3_status64(counter: number, current: number, highest: number, reset: number): number;
  sqlite3_vfs_find(name: number): number;
  sqlite3_vfs_register(vfs: number, makeDefault: number): number;
  sqlite3_vfs_unregister(vfs: number): number;
  sqlite3_open_v2(name: number, result: number, flags: number, vfsName: number): number;
  sqlite3_close_v2(this: void, db: number): number;
  sqlite3_errmsg(db: number): number;
  sqlite3_errstr(code: number): number;
  sqlite3_prepare_v2(db: number, sql: number, length: number, result: number, tail: number): number;
  sqlite3_bind_int(statement: number, index: number, value: number): number;
  sqlite3_step(statement: number): number;
  sqlite3_column_double(statement: number, column: number): number;
  sqlite3_reset(statement: number): number;
  sqlite3_finalize(this: void, statement: number): number;
}

const { config, wasm } = await initSqlite();

// SAFETY: `Exports` repeats the signatures in sqlite3.h, with pointers as numbers.
export const c = wasm.exports as Exports;

/** SQLite's own allocator, so that its statistics count what this example allocates too. */
export const heap: Heap = { memory: config.memory, malloc: c.sqlite3_malloc, free: c.sqlite3_free };

/** `sqlite3_vfs`, version 3. The methods are only copied, so an array stands for them. */
export const Vfs = struct({
  iVersion: i32,
  szOsFile: i32,
  mxPathname: i32,
  pNext: ptr,
  zName: ptr,
  pAppData: ptr,
  methods: array(ptr, 16),
});
assertOffset(Vfs, "pNext", 12);
assertOffset(Vfs, "zName", 16);
assertOffset(Vfs, "methods[15]", 84);

const STATUS_MALLOC_COUNT = 9;

/** How many blocks SQLite's allocator has out, not counting the two that hold the answer. */
export function liveAllocations(): number {
  using current = COut.of(heap, i64);
  using highest = COut.of(heap, i64);
  check(c.sqlite3_status64(STATUS_MALLOC_COUNT, current.address, highest.address, 0));
  return Number(current.read()) - 2;
}

/** Throws unless `code` is `SQLITE_OK`. A connection has a more exact message than the code. */
export function check(code: number, db = 0): void {
  if (code === 0) return;
  // SAFETY: SQLite keeps either message at least until the next call.
  throw new Error(`SQLite: ${CString.read(heap.memory, db ? c.sqlite3_errmsg(db) : c.sqlite3_errstr(code))}`);
}
