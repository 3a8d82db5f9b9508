// A safe wrapper: each C object has one owner, and its address is reachable only in this file.
import { COut, CPointer, CString, ptr } from "tenure/memory";
import { c, check, heap } from "./library.js";

const OPEN_READWRITE_CREATE = 0x6;
const ROW = 100;
const DONE = 101;

export class Database {
  readonly #db: CPointer;

  /** @consumes db */
  private constructor(db: CPointer) {
    this.#db = db.move();
  }

  static open(name: string, vfs: string): Database {
    using cName = CString.of(heap, name);
    using cVfs = CString.of(heap, vfs);
    using result = COut.of(heap, ptr);
    const code = c.sqlite3_open_v2(cName.address, result.address, OPEN_READWRITE_CREATE, cVfs.address);
    // SAFETY: SQLite returns a connection even when opening fails, and that one must be closed too.
    using db = CPointer.adopt(result.read(), c.sqlite3_close_v2);
    check(code, db.address);
    return new Database(db);
  }

  prepare(sql: string): Statement {
    using text = CString.of(heap, sql);
    using result = COut.of(heap, ptr);
    const db = this.#db.address;
    check(c.sqlite3_prepare_v2(db, text.address, -1, result.address, 0), db);
    // SAFETY: a prepared statement is the caller's to finalise.
    return new Statement(CPointer.adopt(result.read(), c.sqlite3_finalize));
  }

  /** Runs one statement, and returns its first column. */
  query(sql: string): number[] {
    using statement = this.prepare(sql);
    return statement.run();
  }

  [Symbol.dispose](): void {
    this.#db[Symbol.dispose]();
  }
}

export class Statement {
  readonly #statement: CPointer;

  /** @consumes statement */
  constructor(statement: CPointer) {
    this.#statement = statement.move();
  }

  /** Runs the statement with these parameters, and returns its first column. */
  run(...parameters: number[]): number[] {
    const statement = this.#statement.address;
    parameters.forEach((value, index) => check(c.sqlite3_bind_int(statement, index + 1, value)));
    const column: number[] = [];
    let code: number;
    while ((code = c.sqlite3_step(statement)) === ROW) column.push(c.sqlite3_column_double(statement, 0));
    c.sqlite3_reset(statement);
    if (code !== DONE) check(code);
    return column;
  }

  [Symbol.dispose](): void {
    this.#statement[Symbol.dispose]();
  }
}
