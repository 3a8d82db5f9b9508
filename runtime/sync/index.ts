// Brings the error codes into the published types.
export type {} from "./errors.js";

export type { WaitOptions } from "./abort.js";
export type { LockBackend, LockWaiter } from "./backend.js";
export { CondVar, type WaitOutcome } from "./cond-var.js";
export { globalLock } from "./global-lock.js";
export type { Guard } from "./guard.js";
export { KeyedMutex } from "./keyed-mutex.js";
export { Lock, type LockOptions } from "./lock.js";
export { LockedBy } from "./locked-by.js";
export { Mutex } from "./mutex.js";
export type { ReadGuard } from "./read-guard.js";
export { RwLock } from "./rw-lock.js";
export { Semaphore, type Permit, type PermitOptions } from "./semaphore.js";
export { ExecContext } from "./ww/exec-context.js";
export { WwAcquireCtx } from "./ww/ww-acquire-ctx.js";
export { WwClass, type WwPolicy } from "./ww/ww-class.js";
export { WwMutex } from "./ww/ww-mutex.js";
