// For `node --test --import`: fails each test in which a handle leaks or a lock order goes wrong.
import { afterEach, beforeEach, type TestContext } from "node:test";
import { validateLocks } from "./lock-validator.js";
import { beginTest } from "./test-checks.js";

const endings = new WeakMap<object, () => void>();

validateLocks();
beforeEach((test) => void endings.set(test, beginTest((test as TestContext).fullName)));
// A callback that is added this late runs after every `afterEach`, and after the test's own `after` callbacks.
afterEach((test) => (test as TestContext).after(endings.get(test)));
