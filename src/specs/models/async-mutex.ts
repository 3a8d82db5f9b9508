// async-mutex 0.5.
//
// - `acquire()` gives a releaser, which ignores a second call. A semaphore gives `[value, releaser]`.
// - `release()` on the lock itself is the other way out, for code that drops the releaser. It frees the lock for
//   whoever holds it, or adds a permit, and so does a releaser that is first called after it.
// - `waitForUnlock()` takes nothing, but never settles for the task that holds the lock.
// - On the two classes, `acquire()` rejects only after `cancel()`, which few programs call. The interfaces are
//   also what `withTimeout` and `tryAcquire` return, and there it rejects as a matter of course. A lock from
//   `tryAcquire` rejects instead of waiting.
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

/** The same for the interface, which a wrapper of the lock has too. */
function wrapperType(lock: LockKind, acquire: MemberModel): TypeModel {
  const tries: MemberModel = { acquires: { lock: "this", try: true } };
  const fails: MemberModel = { ...acquire, throws: true };
  const cases = [
    { madeBy: "tryAcquire", then: { ...fails, ...tries } },
    { madeBy: "withTimeout", then: fails },
  ];
  const runExclusive = {
    ...RUNS_LOCKED,
    cases: [{ madeBy: "tryAcquire", then: { ...RUNS_LOCKED, ...tries } }],
  };
  const { members } = lockType(lock, { ...acquire, cases });
  return { lock, members: { ...members, runExclusive } };
}

export const asyncMutex: Model = {
  name: "async-mutex",
  from: ["async-mutex"],
  types: {
    Releaser: { resource: ["()"], idempotent: true },
    Mutex: lockType("mutex", { ...mutexAcquire, throws: false }),
    MutexInterface: wrapperType("mutex", mutexAcquire),
    Semaphore: lockType("counting", { ...semaphoreAcquire, throws: false }),
    SemaphoreInterface: wrapperType("counting", semaphoreAcquire),
  },
};
