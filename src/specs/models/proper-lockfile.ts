// proper-lockfile 4.
//
// - The file's name is the lock. To take it again fails, after any retries.
// - It is given back by the function that `lock` gives, which rejects the second time, or by `unlock(file)`.
// - The lock is kept fresh until the process exits, and some programs mean to hold it that long. So it leaks only if
//   another path gives it back.
import type { Model } from "../model.js";
import { each } from "./entries.js";

export const properLockfile: Model = {
  name: "proper-lockfile",
  from: ["proper-lockfile"],
  types: {
    Release: { resource: ["()"], leak: "if-released" },
    Locked: { resource: [], advice: "Unlock the file" },
  },
  functions: {
    ...each(["lock", "lockSync"], {
      acquires: { lock: "0", named: true },
      owned: true,
      as: "Release",
      cases: [{ discarded: true, then: { enters: "0", state: "Locked" } }],
    }),
    ...each(["unlock", "unlockSync"], { leaves: "0", state: "Locked" }),
  },
};
