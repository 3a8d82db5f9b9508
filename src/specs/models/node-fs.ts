// Files and directories in Node.
//
// - A second `FileHandle.close()` does nothing, and `fd` is -1 afterwards.
// - `createReadStream`, `createWriteStream` and `readLines` close the handle when the stream ends, unless
//   `autoClose` is false. `readableWebStream` does so only if it is true. Each of them fails if the handle is
//   closed first.
// - `readFile`, `writeFile` and `appendFile` do not close a handle or a descriptor that they are given.
// - A `Dir` is closed by `for await`, even on `break`. A second `close()` fails with ERR_DIR_CLOSED.
// - A descriptor is a number that the system gives out again, so a second close may hit another file.
// - `promisify` and fs-extra make functions of the same names, which give a promise of what the callback would get.
// - The `*Sync` functions are not marked as throwing: on an open file they fail too seldom to be worth a report.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { BORROWS, each } from "./entries.js";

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

const CLOSING_STREAM: MemberModel = { keeps: ["this"], borrowed: "this" };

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
          readableWebStream: { ...CLOSING_STREAM, keepsIf: { "0.autoClose": true } },
        },
      },
      DisposableTempDir,
    },
    functions: {
      ...each(["open", "opendir", "mkdtempDisposable"], { owned: true }),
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
        members: { "[asyncIterator]": { consumes: ["this"] } },
      },
      FileDescriptor: { resource: [] },
      DisposableTempDir,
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
      ...each(["createReadStream", "createWriteStream"], { keeps: ["1.fd"] }),
    },
  },
];
