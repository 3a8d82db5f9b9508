// The C++ objects that Emscripten's embind exposes, in any package or folder.
//
// - After `delete()` every call throws, a second `delete()` or `Symbol.dispose` too. Only `isDeleted()`
//   still answers.
// - `deleteLater()` leaves the object usable until the runtime flushes its queue.
// - `clone()` gives another handle, which needs a `delete()` of its own.
// - An argument is copied or passed by reference, so the caller keeps it. A result may be a new object or a raw
//   pointer, and the declarations do not say which.
// - Older and hand-written declarations have only `delete(): void`. So have types that are nothing to do with
//   Emscripten, which is why there a leak needs another path that deletes.
import type { Model } from "../model.js";
import { CREATES } from "./entries.js";

export const embind: Model = {
  name: "embind",
  types: {
    EmbindHandle: {
      has: ["delete", "deleteLater"],
      resource: ["delete", "[dispose]"],
      leak: "always",
      inert: ["isDeleted"],
      members: { "*": { uses: [], owned: false }, clone: CREATES, deleteLater: { keeps: ["this"] } },
    },
    BareEmbindHandle: { has: ["delete"], resource: ["delete"], leak: "if-released", inert: ["isDeleted"] },
  },
};
