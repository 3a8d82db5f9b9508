// For Vitest's `setupFiles`: fails each test in which a handle leaks or a lock order goes wrong.
// eslint-disable-next-line @typescript-eslint/no-restricted-imports -- only Vitest loads this file
import { afterAll, beforeEach } from "vitest";
import { validateLocks } from "./lock-validator.js";
import { beginTest } from "./test-checks.js";

const validator = validateLocks();
afterAll(() => validator[Symbol.dispose]());
// These callbacks run last first, after every other hook and the clean-up of fixtures.
beforeEach(({ onTestFinished }) => onTestFinished(beginTest()));
