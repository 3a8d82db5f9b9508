// The bodies of `fetch`, from the Fetch standard, and object URLs, from the File API. Much correct code drops both, so
// outside `strict` they leak only if another path cancels the body, or revokes the URL.
//
// - A long body that nobody reads keeps its connection until the response is collected.
// - To read a body is what code does in any case, so it hands the body on, and shows no care for the other paths.
// - An object URL keeps its blob for as long as the page lives.
import type { MemberModel, Model } from "../model.js";
import { each, optional, PLATFORM, SAME } from "./entries.js";

const READS: MemberModel = { keeps: ["this"] };
const fetch: MemberModel = {
  owned: true,
  as: "UnreadBody",
  strict: true,
  cases: [{ is: { "1.method": "HEAD" }, then: { owned: false } }],
};

export const webRequests: Model = {
  name: "web-requests",
  from: [...PLATFORM, "undici-types", "undici"],
  types: {
    WindowOrWorkerGlobalScope: { members: { fetch } },
    UnreadBody: optional([], { advice: "Read its body, or cancel it with `body?.cancel()`" }),
    Response: {
      members: {
        ...each(["arrayBuffer", "blob", "bytes", "formData", "json", "text"], READS),
        body: { ...SAME, ...READS },
      },
    },
    ReadableStream: { members: { cancel: { ends: ["this"] } } },
    URL: {
      members: {
        createObjectURL: { owned: true, as: "ObjectUrl", strict: true },
        revokeObjectURL: { ends: ["0"], throws: false },
      },
    },
    ObjectUrl: optional([], { advice: "Call `URL.revokeObjectURL()`", heldByBorrows: true }),
  },
  functions: { fetch },
};
