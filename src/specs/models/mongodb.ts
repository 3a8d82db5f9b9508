// The MongoDB driver 6.
//
// - A client keeps a session until it is ended, which aborts its transaction. A second `endSession()` does nothing,
//   and an operation after it rejects.
// - An operation only borrows the session in its options.
// - A client holds nothing until it connects, or if that fails. It may connect again after `close()`.
// - A database and a collection stand for their client.
// - A cursor holds nothing until it is read. It closes itself at its end, and when `toArray`, `forEach` or a loop
//   is left, so it leaks only if another path closes it.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { CONNECTS, CREATES, each, LISTENER_REMOVAL, SAME } from "./entries.js";

const OPERATION: MemberModel = { uses: ["last.session"] };
const OPENS_CURSOR: MemberModel = { ...OPERATION, owned: true };
const READS: MemberModel = { opens: true };
const CLOSABLE: TypeModel = { resource: ["close"], idempotent: true, empty: true };
const cursor: TypeModel = {
  ...CLOSABLE,
  leak: "if-released",
  inert: [...LISTENER_REMOVAL, "closed", "killed", "id", "namespace", "resumeToken", "hasNext", "clone"],
};

export const mongodb: Model = {
  name: "mongodb",
  from: ["mongodb"],
  types: {
    MongoClient: {
      ...CLOSABLE,
      longLived: true,
      inert: [
        ...LISTENER_REMOVAL,
        "on",
        "once",
        "options",
        "db",
        "collection",
        "databaseName",
        "collectionName",
      ],
      members: {
        connect: {
          ...CONNECTS,
          aliases: "this",
          cases: [{ given: "0", then: { owned: true, opens: true } }],
        },
        db: SAME,
        startSession: CREATES,
        withSession: { lends: ["last"] },
      },
    },
    ClientSession: {
      resource: ["endSession"],
      idempotent: true,
      inert: [...LISTENER_REMOVAL, "hasEnded", "inTransaction", "id", "clusterTime", "operationTime"],
      members: {
        startTransaction: { begins: "this" },
        commitTransaction: { commits: "this" },
        ...each(["abortTransaction", "endSession"], { rollsBack: "this" }),
        withTransaction: { calls: ["0"] },
      },
    },
    Db: { members: { collection: SAME } },
    Collection: { members: { ...each(["find", "aggregate", "watch"], OPENS_CURSOR), "*": OPERATION } },
    AbstractCursor: {
      ...cursor,
      members: {
        ...each(["next", "tryNext", "hasNext"], READS),
        ...each(["toArray", "forEach", "stream"], { keeps: ["this"] }),
        ...each(["map", "batchSize", "maxTimeMS"], SAME),
        rewind: CONNECTS,
      },
    },
    FindCursor: { members: each(["filter", "sort", "limit", "skip", "project", "hint"], SAME) },
    ChangeStream: { ...cursor, members: each(["next", "tryNext", "hasNext"], READS) },
  },
};
