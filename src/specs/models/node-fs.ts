// Files and directories in Node.
//
// - A second `FileHandle.close()` does nothing, and `fd` is -1 afterwards.
// - `createReadStream`, `createWriteStream` and `readLines` close the handle when the stream ends, unless
//   `autoClose` is false. `readableWebStream` does so only if it is true. Each of them fails if the handle is
//   closed first.
// - `close()` waits for the calls of a handle's or a `Dir`'s own methods that have begun.
// - `readFile`, `writeFile` and `appendFile` do not close a handle or a descriptor that they are given.
// - A `Dir` is closed by `for await`, even on `break`. A second `close()` fails with ERR_DIR_CLOSED.
// - A descriptor is a number that the system gives out again, so a second close may hit another file.
// - A temporary directory is often meant to stay, so it leaks only if another path removes or renames it.
// - `promisify` and fs-extra make functions of the same names, which give a promise of what the callback would get.
// - The `*Sync` functions are not marked as throwing: on an open file they fail too seldom to be worth a report.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { BORROWS, each, optional } from "./entries.js";

const ON_DESCRIPTOR = [
  "appendFile",
  "fchmod",
  "fchown",
  "fdatasync",
  "fstat",
  "fsync",
  "ftruncate",
  "futimes",
  "read",
  "readFile",
  "readv",
  "write",
  "writeFile",
  "writev",
];

const ON_HANDLE = [
  "appendFile",
  "chmod",
  "chown",
  "datasync",
  "read",
  "readFile",
  "readv",
  "stat",
  "sync",
  "truncate",
  "utimes",
  "write",
  "writeFile",
  "writev",
];

const WAITED_FOR: MemberModel = { snapshots: true };
const READS_HANDLE: MemberModel = { keeps: ["this"], borrowed: "this" };

const CLOSING_STREAM: MemberModel = {
  ...READS_HANDLE,
  cases: [{ iterated: true, without: ["0.autoClose"], then: { consumes: ["this"] } }],
};

const STREAM_OF_DESCRIPTOR: MemberModel = {
  keeps: ["1.fd"],
  cases: [{ iterated: true, without: ["1.autoClose"], then: { consumes: ["1.fd"] } }],
};

const MAKES_DIRECTORY: MemberModel = { owned: true, as: "TemporaryDirectory" };
const REMOVES: MemberModel = { ends: ["0"] };
const TemporaryDirectory = optional([], { advice: "Remove it", heldByBorrows: true });

const DisposableTempDir: TypeModel = { resource: ["remove"], idempotent: true, inert: ["path"] };

export const nodeFs: readonly Model[] = [
  {
    name: "node:fs/promises",
    from: ["node:fs/promises"],
    types: {
      FileHandle: {
        resource: ["close"],
        idempotent: true,
        inert: ["fd"],
        members: {
          ...each(["createReadStream", "createWriteStream", "readLines"], CLOSING_STREAM),
          ...each(ON_HANDLE, WAITED_FOR),
          readableWebStream: { ...READS_HANDLE, keepsIf: { "0.autoClose": true } },
        },
      },
      DisposableTempDir,
      TemporaryDirectory,
    },
    functions: {
      ...each(["open", "opendir", "mkdtempDisposable"], { owned: true }),
      mkdtemp: MAKES_DIRECTORY,
      ...each(["rm", "rmdir", "rename"], REMOVES),
      ...each(["readFile", "writeFile", "appendFile"], BORROWS),
    },
  },
  {
    name: "node:fs",
    from: ["node:fs", "fs-extra"],
    types: {
      Dir: {
        resource: ["close", "closeSync"],
        inert: ["path"],
        members: { "[asyncIterator]": { consumes: ["this"] }, read: WAITED_FOR },
      },
      FileDescriptor: { resource: [] },
      DisposableTempDir,
      TemporaryDirectory,
    },
    functions: {
      ...each(["open", "openSync"], { owned: true, as: "FileDescriptor" }),
      ...each(["opendir", "opendirSync", "mkdtempDisposableSync"], { owned: true }),
      closeSync: { consumes: ["0"] },
      close: { consumes: ["0"], defers: ["1"] },
      ...each(ON_DESCRIPTOR, { uses: ["0"], defers: ["last"] }),
      ...each(
        ON_DESCRIPTOR.map((name) => `${name}Sync`),
        BORROWS,
      ),
      ...each(["createReadStream", "createWriteStream"], STREAM_OF_DESCRIPTOR),
      ...each(["mkdtemp", "mkdtempSync"], MAKES_DIRECTORY),
      ...each(["rm", "rmSync", "rmdir", "rmdirSync", "rename", "renameSync"], REMOVES),
    },
  },
  {
    name: "fs-extra",
    from: ["fs-extra"],
    functions: each(["remove", "removeSync", "move", "moveSync"], REMOVES),
  },
];
