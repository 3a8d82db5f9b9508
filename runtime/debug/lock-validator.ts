import process from "node:process";
import { checkArgument, show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import { type Hooks, hooks } from "../ownership/hooks.js";
import { checkCallback } from "../sync/errors.js";
import type { KeyedMutex } from "../sync/keyed-mutex.js";
import { checkKey } from "../sync/keys.js";
import type { Lock } from "../sync/lock.js";
import type { LockObserver } from "../sync/observer.js";
import { Ledger } from "./validator/ledger.js";
import { LockClaim } from "./validator/lock-claim.js";
import { classify, classifyOneShot, classOf } from "./validator/lock-class.js";
import { OrderGraph } from "./validator/order-graph.js";
import type { LockReport } from "./validator/report.js";
import { Task } from "./validator/task.js";

declare module "../ownership/error.js" {
  interface TenureErrorCodes {
    /** `assertNoDeadlocks` found that the lock validator had made reports. */
    ERR_DEADLOCK: true;
  }
}

/** The options of {@link validateLocks}. */
export interface LockValidatorOptions {
  /** Called with each report, in a microtask of its own. The default prints it with `console.error`. */
  readonly onReport?: ((report: LockReport) => void) | undefined;
}

/**
 * A running lock validator. Dispose it to stop it, or let it run for the life of the process.
 * @resource optional
 */
export interface LockValidator extends Disposable {
  /**
   * Its reports so far, oldest first.
   * @inert
   */
  readonly reports: readonly LockReport[];
}

interface Session {
  readonly graph: OrderGraph;
  /** The reports that no assertion has thrown yet. */
  readonly unasserted: LockReport[];
}

/** The validator of this realm, whichever copy of the package started it. */
interface Running {
  /** Oldest first. The newest one learns of new requests. */
  readonly sessions: Session[];
  readonly ledger: Ledger;
  /** The locks that were made since it started. */
  readonly witnessed: WeakSet<object>;
  stop(): void;
}

const shared = hooks as Hooks & { validator?: Running | undefined };

/**
 * Watches every lock until the result is disposed, and reports recursive locking and lock order cycles
 * even if nothing hangs. Validators nest: the newest takes over, and starts with no knowledge of orders.
 * @owned
 */
export function validateLocks(options?: LockValidatorOptions): LockValidator {
  const onReport = options?.onReport ?? printReport;
  checkCallback(onReport);
  const running = (shared.validator ??= start());
  const { sessions, ledger } = running;
  const reports: LockReport[] = [];
  const session: Session = {
    unasserted: [],
    graph: new OrderGraph((report) => {
      reports.push(report);
      session.unasserted.push(report);
      // Reports arise inside promise hooks, where user code must not run.
      ledger.tasks.later(() => onReport(report));
    }),
  };
  sessions.push(session);
  return {
    reports,
    [Symbol.dispose](): void {
      if (!sessions.includes(session)) return;
      sessions.splice(sessions.indexOf(session), 1);
      if (sessions.length === 0) running.stop();
    },
  };
}

/** Throws `ERR_DEADLOCK` if the newest validator has made reports since the last call. */
export function assertNoDeadlocks(): void {
  const session = shared.validator?.sessions.at(-1);
  if (!session) {
    throw new TenureError(
      "ERR_NOT_TRACKING",
      "The lock validator is off. Call validateLocks() first, or run `node --import tenure/debug/register`.",
    );
  }
  const messages = session.unasserted.splice(0).map(({ message }) => message);
  if (messages.length > 0) throw new TenureError("ERR_DEADLOCK", messages.join("\n\n"));
}

/**
 * Throws `ERR_LOCK_NOT_HELD` unless the running task, or one that waits for it, holds the lock.
 * With `write`, a read lock is not enough. It does nothing while the validator is off.
 */
export function assertHeld(lock: Lock<unknown>, options?: { readonly write?: boolean }): void;
/** The same for one key of a `KeyedMutex`. */
export function assertHeld<K>(lock: KeyedMutex<K>, options: { readonly key: K }): void;
export function assertHeld(
  lock: Lock<unknown> | KeyedMutex<unknown>,
  { write, key }: { readonly write?: boolean; readonly key?: unknown } = {},
): void {
  if (!shared.validator) return;
  const { ledger, witnessed } = shared.validator;
  checkArgument(typeof lock?.tryLock === "function", "assertHeld() takes a lock, not its guard.");
  if ("lockAll" in lock) checkKey(key);
  if (!witnessed.has(lock) && !ledger.hasSeenTaken(lock) && !isFree(lock, key)) return;
  const claims = ledger.ownClaims(lock).filter(({ keys }) => !keys || keys.includes(key));
  if (claims.some((claim) => !claim.shared || !write)) return;
  const how = claims.length > 0 ? "holds only a read lock on" : "does not hold";
  const part = key === undefined ? "" : `the key ${show(key)} of `;
  throw new TenureError("ERR_LOCK_NOT_HELD", `This task ${how} ${part}${JSON.stringify(classOf(lock))}.`);
}

/** For a lock that may have been taken before the validator started. */
function isFree(lock: Lock<unknown> | KeyedMutex<unknown>, key: unknown): boolean {
  using guard = lock.tryLock(key);
  return guard !== undefined;
}

function printReport({ message }: LockReport): void {
  console.error(`tenure: ${message}\n`);
}

function start(): Running {
  const ledger = new Ledger();
  const stopTracking = ledger.tasks.start();
  const confirmStuck = (): void => ledger.confirmStuck();
  process.on("beforeExit", confirmStuck);
  const running: Running = {
    sessions: [],
    ledger,
    witnessed: new WeakSet(),
    stop(): void {
      shared.locks = shared.validator = undefined;
      process.off("beforeExit", confirmStuck);
      stopTracking();
    },
  };
  shared.locks = observerOver(running);
  return running;
}

function observerOver({ ledger, sessions, witnessed }: Running): LockObserver {
  const claim = (
    lock: object,
    shared = false,
    subclass = 0,
    context?: object,
    keys?: readonly unknown[],
  ): LockClaim => {
    const graph = sessions.at(-1)?.graph ?? new OrderGraph(() => {});
    return new LockClaim(ledger, graph, lock, shared, subclass, context, keys);
  };
  return {
    claim,
    lends: () => ledger.tasks.expectLender(),
    createdOneShot: classifyOneShot,
    created(lock, name, owner = lock): void {
      witnessed.add(lock);
      classify(lock, name, owner);
    },
    runHolding<R>(locks: readonly object[], run: () => R): R {
      const task = new Task();
      const claims = locks.map((lock) => claim(lock));
      for (const each of claims) {
        ledger.give(each, task);
        ledger.take(each);
      }
      const end = (): void => claims.forEach((each) => each.released());
      let result: R | undefined;
      try {
        return (result = ledger.tasks.runAs(task, run));
      } finally {
        if (result instanceof Promise) {
          ledger.tasks.link(task, ledger.tasks.taskOf(result));
          result.then(end, end);
        } else end();
      }
    },
  };
}
