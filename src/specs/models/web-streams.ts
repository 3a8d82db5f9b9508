// Readers and writers, from the Streams standard.
//
// - `releaseLock()` twice does nothing. `read`, `cancel`, `write`, `close` and `abort` reject after it.
// - `closed` and `ready` are rejected promises by then, which code reads in order to silence them.
// - A stream that is read to its end and dropped needs no unlocking, so a missing `releaseLock()` is a leak only
//   if another path has one. A stream that was cancelled, closed or aborted is of no use to another reader.
// - A BYOB `read(view)` transfers the view's buffer, and the result holds the new one. A byte stream's `enqueue`
//   transfers its chunk's.
// - A write that has been queued goes on after `releaseLock()`. A read that is pending rejects.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { each, PLATFORM } from "./entries.js";

const lockHolder: TypeModel = {
  resource: ["releaseLock"],
  idempotent: true,
  leak: "if-released",
  sourceFlag: "locked",
  inert: ["closed", "ready"],
};

const ENDS: MemberModel = { keeps: ["this"] };

export const webStreams: Model = {
  name: "web-streams",
  from: PLATFORM,
  types: {
    ReadableStream: { members: { getReader: { owned: true } } },
    ReadableByteStreamController: { members: { enqueue: { transfers: ["0"] } } },
    WritableStream: { members: { getWriter: { owned: true } } },
    WritableStreamDefaultWriter: {
      ...lockHolder,
      members: { ...each(["close", "abort"], ENDS), write: { snapshots: true } },
    },
    ReadableStreamDefaultReader: { ...lockHolder, members: { cancel: ENDS } },
    ReadableStreamBYOBReader: { ...lockHolder, members: { cancel: ENDS, read: { transfers: ["0"] } } },
  },
};
