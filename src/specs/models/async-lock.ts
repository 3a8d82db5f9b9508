// async-lock 1.
//
// - There is one lock for each key, and it is not reentrant unless it is made with `domainReentrant`.
// - A task that takes a parameter holds the lock until it calls that, or throws before it first waits. A second
//   call does nothing. Any other task holds it until its promise settles.
import type { Model } from "../model.js";
import { NEVER_THROWS } from "./entries.js";

export const asyncLock: Model = {
  name: "async-lock",
  from: ["async-lock"],
  types: {
    AsyncLock: {
      lock: "mutex",
      members: {
        acquire: {
          acquires: { lock: "this", key: "0" },
          calls: ["1"],
          gives: ["1"],
          cases: [
            { madeBy: "AsyncLock", is: { "0.domainReentrant": true }, then: { calls: ["1"], gives: ["1"] } },
          ],
        },
        isBusy: NEVER_THROWS,
      },
    },
    AsyncLockDoneCallback: { resource: ["()"], idempotent: true },
  },
};
