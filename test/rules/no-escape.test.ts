import rule from "../../rules/no-escape.js";
import { ruleTester } from "../support/rule-tester.js";

const PRELUDE = `import { type FileHandle, open } from "node:fs/promises"; import { Owned } from "tenure";
async function flush(file: FileHandle) { await file.write("a"); await file.sync(); }\n`;
const withFile = (value: string) =>
  `${PRELUDE}async function f(all: boolean) { await using file = await open("a"); return ${value}; }`;
const withHandle = (value: string) =>
  `${PRELUDE}function f() { using h = Owned.of([1], () => {}); return ${value}; }`;
const underLock = (value: string) => `import type { Mutex } from "tenure";
async function f(mutex: Mutex, work: () => Promise<void>) { using _ = await mutex.lock(); return ${value}; }`;

const awaited = (value: string, cured: string) => ({
  name: `${value} becomes ${cured}`,
  code: withFile(value),
  errors: [
    { messageId: "promiseReturned", suggestions: [{ messageId: "awaitIt", output: withFile(cured) }] },
  ],
});
const moved = (value: string, cured: string) => ({
  name: `${value} becomes ${cured}`,
  code: withHandle(value),
  errors: [{ messageId: "returned", suggestions: [{ messageId: "moveIt", output: withHandle(cured) }] }],
});
const incurable = (name: string, code: string) => ({
  name,
  code,
  errors: [{ messageId: "returned", suggestions: [] }],
});

ruleTester.run("no-escape", rule, {
  valid: [
    withFile("await flush(file)"),
    underLock("await work()"),
    withHandle("h.move()"),
    withHandle("{ h: h.move() }"),
    withHandle("h.value.length"),
  ],
  invalid: [
    awaited("flush(file)", "await flush(file)"),
    awaited("all ? flush(file) : null", "await (all ? flush(file) : null)"),
    {
      name: "work under a lock is awaited",
      code: underLock("work()"),
      errors: [
        {
          messageId: "unlockedEarly",
          suggestions: [{ messageId: "awaitIt", output: underLock("await work()") }],
        },
      ],
    },
    moved("h", "h.move()"),
    moved("{ h }", "{ h: h.move() }"),
    moved("{ inner: h }", "{ inner: h.move() }"),
    incurable("a borrow cannot be moved", withHandle("h.value")),
    incurable("a handle cannot be moved twice", withHandle("[h, h]")),
    incurable("a file has no `move`", withFile("file")),
  ],
});
