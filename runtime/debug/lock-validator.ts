import process from "node:process";
import { checkArgument } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import { checkCallback } from "../sync/errors.js";
import { Lock } from "../sync/lock.js";
import { observeLocks, type LockObserver } from "../sync/observer.js";
import { Ledger } from "./validator/ledger.js";
import { LockClaim } from "./validator/lock-claim.js";
import { classify, classOf } from "./validator/lock-class.js";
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

/** Oldest first. The newest one learns of new requests. */
const sessions: Session[] = [];
let running: { readonly ledger: Ledger; readonly stop: () => void } | undefined;
/** The locks that were made since the running validator started. */
let witnessed = new WeakSet<object>();

const later = queueMicrotask;

/**
 * Watches every lock until the result is disposed, and reports recursive locking and lock order cycles
 * even if nothing hangs. Validators nest: the newest takes over, and starts with no knowledge of orders.
 * @owned
 */
export function validateLocks(options?: LockValidatorOptions): LockValidator {
  const onReport = options?.onReport ?? printReport;
  checkCallback(onReport);
  const reports: LockReport[] = [];
  const session: Session = {
    unasserted: [],
    graph: new OrderGraph((report) => {
      reports.push(report);
      session.unasserted.push(report);
      // Reports arise inside promise hooks, where user code must not run.
      later(() => onReport(report));
    }),
  };
  sessions.push(session);
  running ??= start();
  return {
    reports,
    [Symbol.dispose](): void {
      if (!sessions.includes(session)) return;
      sessions.splice(sessions.indexOf(session), 1);
      if (sessions.length > 0) return;
      running?.stop();
      running = undefined;
    },
  };
}

/** Throws `ERR_DEADLOCK` if the newest validator has made reports since the last call. */
export function assertNoDeadlocks(): void {
  const session = sessions.at(-1);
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
export function assertHeld(lock: Lock<unknown>, options?: { readonly write?: boolean }): void {
  if (!running) return;
  checkArgument(lock instanceof Lock, "assertHeld() takes a lock, not its guard.");
  if (!witnessed.has(lock) && !running.ledger.hasSeenTaken(lock) && !isFree(lock)) return;
  const claims = running.ledger.ownClaims(lock);
  if (claims.some(({ shared }) => !shared || !options?.write)) return;
  const how = claims.length > 0 ? "holds only a read lock on" : "does not hold";
  throw new TenureError("ERR_LOCK_NOT_HELD", `This task ${how} ${JSON.stringify(classOf(lock))}.`);
}

/** For a lock that may have been taken before the validator started. */
function isFree(lock: Lock<unknown>): boolean {
  using guard = lock.tryLock();
  return guard !== undefined;
}

function printReport({ message }: LockReport): void {
  console.error(`tenure: ${message}\n`);
}

function start(): NonNullable<typeof running> {
  const ledger = new Ledger();
  const stopTracking = ledger.tasks.start();
  const confirmStuck = (): void => ledger.confirmStuck();
  process.on("beforeExit", confirmStuck);
  witnessed = new WeakSet();
  observeLocks(observerOver(ledger));
  return {
    ledger,
    stop(): void {
      observeLocks(undefined);
      process.off("beforeExit", confirmStuck);
      stopTracking();
    },
  };
}

function observerOver(ledger: Ledger): LockObserver {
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
    created(lock, name): void {
      witnessed.add(lock);
      classify(lock, name);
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
          ledger.tasks.link({ waiter: task, source: ledger.tasks.taskOf(result) });
          result.then(end, end);
        } else end();
      }
    },
  };
}
