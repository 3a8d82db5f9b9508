// For Jest's `setupFilesAfterEnv`: fails each test in which a handle leaks or a lock order goes wrong.
// eslint-disable-next-line @typescript-eslint/no-restricted-imports -- Jest serves this name itself
import { afterAll, afterEach, beforeAll, beforeEach } from "@jest/globals";
import { type LockValidator, validateLocks } from "./lock-validator.js";
import { beginTest } from "./test-checks.js";

interface CircusState {
  readonly rootDescribeBlock?: { readonly hooks?: { readonly fn: unknown }[] };
}

let validator: LockValidator | undefined;
let endTest: (() => void) | undefined;

const check = (): void => endTest?.();
const stop = (): void => validator?.[Symbol.dispose]();

/**
 * Jest runs the hooks that follow a test in the order of their definition, so these would run before the file's own
 * clean-up. It has no public way to add a hook later. If its state is not as expected, the order stays.
 */
function runLast(...ours: unknown[]): void {
  const key = Object.getOwnPropertySymbols(globalThis).find(
    ({ description }) => description === "JEST_STATE_SYMBOL",
  );
  const state = key && (Reflect.get(globalThis, key) as CircusState | undefined);
  state?.rootDescribeBlock?.hooks?.sort((a, b) => Number(ours.includes(a.fn)) - Number(ours.includes(b.fn)));
}

// Not at load time: a file that runs no test runs no `afterAll`, and the promise hooks would outlive it.
beforeAll(() => {
  validator = validateLocks();
  runLast(check, stop);
});
beforeEach(() => void (endTest = beginTest()));
afterEach(check);
afterAll(stop);
