// Node, apart from files and timers. The types are those that are disposable in @types/node 20 to 24.
//
// - A stream destroys itself when it ends, a child process or a worker exits, and a server, a socket or a
//   database is often meant to last as long as the process. None of them is a leak when it is left alone.
// - `process.exit` and `process.abort` end the process, which gives everything back.
// - `pipeline` and the consumers settle when their streams have ended.
// - `new Worker` has a `transferList` for its `workerData`.
// - A path that is made from another leads back to it.
// - `inspector.open` returns a `Disposable` that only closes the debugging port.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { each, LISTENER_REMOVAL, LOOKS } from "./entries.js";

const OPTIONAL: TypeModel = { leak: "never" };

const DRAINS: MemberModel = { ends: ["0", "1", "2", "3"] };

/** What still works on a stream whose file has been closed. */
const AFTER_THE_END = [
  ...LISTENER_REMOVAL,
  "close",
  "closed",
  "destroy",
  "destroyed",
  "errored",
  "readable",
  "readableAborted",
  "readableDidRead",
  "readableEnded",
  "writable",
  "writableAborted",
  "writableEnded",
  "writableFinished",
  "pending",
  "bytesRead",
  "bytesWritten",
  "path",
];

export const node: readonly Model[] = [
  {
    name: "node",
    from: ["@types/node"],
    types: {
      ...each(
        [
          "Readable",
          "Writable",
          "Utf8Stream",
          "Server",
          "Socket",
          "BoundSocket",
          "ChildProcess",
          "Worker",
          "DatabaseSync",
          "Session",
          "MockTimers",
          "ELDHistogram",
          "GCProfiler",
          "CPUProfileHandle",
          "SyncCPUProfileHandle",
          "HeapProfileHandle",
        ],
        OPTIONAL,
      ),
      Stream: { inert: AFTER_THE_END },
      Interface: { ...OPTIONAL, inert: [...LISTENER_REMOVAL, "close"] },
      Process: { members: each(["exit", "abort"], { exits: true }) },
    },
  },
  {
    name: "node:util",
    from: ["node:util"],
    functions: each(["inspect", "format", "formatWithOptions"], LOOKS),
  },
  {
    name: "node:worker_threads",
    from: ["node:worker_threads"],
    types: { Worker: { members: { new: { transfers: ["1.transferList.*"] } } } },
  },
  {
    name: "node:path",
    from: ["node:path"],
    types: { PlatformPath: { members: each(["join", "resolve"], { uses: [], borrowed: "0", inert: true }) } },
  },
  { name: "node:stream/promises", from: ["node:stream/promises"], functions: { pipeline: DRAINS } },
  {
    name: "node:stream/consumers",
    from: ["node:stream/consumers"],
    functions: each(["arrayBuffer", "blob", "buffer", "json", "text"], DRAINS),
  },
  { name: "node:inspector", from: ["node:inspector"], functions: { open: { borrowed: true } } },
];
