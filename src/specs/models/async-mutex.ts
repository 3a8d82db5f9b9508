// async-mutex 0.5.
//
// - `acquire()` gives a releaser, which ignores a second call. A semaphore gives `[value, releaser]`.
// - `release()` on the lock itself is the other way out, for code that drops the releaser.
// - `waitForUnlock()` takes nothing, but never settles for the task that holds the lock.
// - On the two classes, `acquire()` rejects only after `cancel()`, which few programs call. The interfaces are
//   also what `withTimeout` and `tryAcquire` return, and there it rejects as a matter of course.
import type { LockKind, MemberModel, Model, TypeModel } from "../model.js";
import { LOCKS_BRIEFLY, NEVER_THROWS, RUNS_LOCKED, UNLOCKS } from "./entries.js";

const mutexAcquire: MemberModel = { acquires: { lock: "this" }, owned: true, as: "Releaser" };
const semaphoreAcquire: MemberModel = { ...mutexAcquire, owned: "1" };

function lockType(lock: LockKind, acquire: MemberModel): TypeModel {
  return {
    lock,
    members: {
      acquire,
      runExclusive: RUNS_LOCKED,
      waitForUnlock: LOCKS_BRIEFLY,
      release: UNLOCKS,
      isLocked: NEVER_THROWS,
    },
  };
}

export const asyncMutex: Model = {
  name: "async-mutex",
  from: ["async-mutex"],
  types: {
    Releaser: { resource: ["()"], idempotent: true },
    Mutex: lockType("mutex", { ...mutexAcquire, throws: false }),
    MutexInterface: lockType("mutex", mutexAcquire),
    Semaphore: lockType("counting", { ...semaphoreAcquire, throws: false }),
    SemaphoreInterface: lockType("counting", semaphoreAcquire),
  },
};
