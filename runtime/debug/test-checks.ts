// What the set-ups of the test runners share.
import { TenureError } from "../ownership/error.js";
import { assertClean, endSession, type Session, startSession } from "./leak-tracker.js";
import { assertNoDeadlocks } from "./lock-validator.js";

interface RunningTest {
  readonly session: Session;
  /** Its name after those of the tests around it, where tests nest. */
  readonly path: string | undefined;
}

const running = new Set<RunningTest>();

/**
 * Tracks one test, under a validator that is running already. The result ends the test, and throws if a handle has
 * leaked or a lock order has gone wrong. Nothing tells whose a handle is while tests overlap, so the last of them
 * to end answers for all.
 * @internal
 */
export function beginTest(path?: string): () => void {
  const test = { session: startSession(), path };
  running.add(test);
  return () => {
    if (!running.delete(test)) return;
    const heir = [...running].find(
      (other) => other.path === undefined || !path?.startsWith(`${other.path} > `),
    );
    try {
      if (heir) handOver(test.session, heir.session);
      else assertAll([assertNoDeadlocks, () => assertClean(test.session)]);
    } finally {
      endSession(test.session);
    }
  };
}

function handOver(from: Session, to: Session): void {
  for (const [handle, made] of from.live) to.live.set(handle, made);
  for (const report of from.twoOwners) to.twoOwners.add(report);
}

/** Each forgets what it throws, so all must run. A deadlock comes first, as it is the cause of the guards that it leaks. */
function assertAll(assertions: readonly (() => void)[]): void {
  const errors: Error[] = [];
  for (const assertion of assertions) {
    try {
      assertion();
    } catch (error) {
      errors.push(error as Error);
    }
  }
  const [first] = errors;
  if (first instanceof TenureError) {
    throw new TenureError(first.code, errors.map(({ message }) => message).join("\n\n"));
  }
  if (first) throw first;
}
