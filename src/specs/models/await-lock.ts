// await-lock 3.
//
// - There is no guard. `release()` throws if the lock is free, and otherwise frees it for whoever holds it.
// - `acquireAsync()` rejects only when it is given a timeout. `tryAcquire()` says whether it took the lock.
import type { Model } from "../model.js";
import { LOCKS, TRIES_LOCK, UNLOCKS } from "./entries.js";

export const awaitLock: Model = {
  name: "await-lock",
  from: ["await-lock"],
  types: {
    AwaitLock: {
      lock: "mutex",
      members: {
        acquireAsync: { ...LOCKS, cases: [{ given: "0.timeout", then: { ...LOCKS, throws: true } }] },
        tryAcquire: TRIES_LOCK,
        release: UNLOCKS,
      },
    },
  },
};
