// `navigator.locks`, from the Web Locks specification.
//
// - The name is the lock. It is held until the promise of the callback settles, and it is not reentrant.
// - The callback is the last argument, after the options if there are any.
// - With `ifAvailable` the callback gets null instead of waiting. `steal` does not wait either.
import type { Model } from "../model.js";
import { PLATFORM } from "./entries.js";

export const webLocks: Model = {
  name: "web-locks",
  from: PLATFORM,
  types: {
    LockManager: {
      lock: "mutex",
      members: {
        request: {
          calls: ["last"],
          acquires: {
            lock: "0",
            named: true,
            sharedIf: { "1.mode": "shared" },
            tryIf: { "1.ifAvailable": true, "1.steal": true },
          },
        },
      },
    },
  },
};
