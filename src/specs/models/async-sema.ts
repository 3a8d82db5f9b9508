// async-sema 3.1.
//
// - `acquire()` never rejects. `tryAcquire()` gives a token, or undefined if there is none.
// - `release()` adds a token whether or not one was taken, so a second call raises the limit.
import type { Model } from "../model.js";
import { LOCKS, NEVER_THROWS, TRIES_LOCK, UNLOCKS } from "./entries.js";

export const asyncSema: Model = {
  name: "async-sema",
  from: ["async-sema"],
  types: {
    Sema: {
      lock: "counting",
      members: { acquire: LOCKS, tryAcquire: TRIES_LOCK, release: UNLOCKS, nrWaiting: NEVER_THROWS },
    },
  },
};
