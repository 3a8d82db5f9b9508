// p-mutex 1.
//
// - There is no guard. `lock()` never rejects, and `unlock()` frees the lock for whoever holds it.
// - `withLock` awaits its task and unlocks in a `finally`.
import type { Model } from "../model.js";
import { LOCKS, RUNS_LOCKED, UNLOCKS } from "./entries.js";

export const pMutex: Model = {
  name: "p-mutex",
  from: ["p-mutex"],
  types: { Mutex: { lock: "mutex", members: { lock: LOCKS, unlock: UNLOCKS, withLock: RUNS_LOCKED } } },
};
