// Runs the suites in fixtures/ under Vitest, Jest and node:test, against an installed copy of the built package.
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { temporaryFolder, writeFiles } from "../../support/temporary-project.js";

const cwd = temporaryFolder();
const tool = (file) => path.resolve("node_modules", file);
const IMPORT = `() => Promise.all([import("tenure"), import("tenure/memory")])`;

function install(name) {
  for (const part of ["package.json", "dist/runtime", "dist/cjs"]) {
    cpSync(part, `${cwd}/node_modules/${name}/${part}`, { recursive: true });
  }
}

beforeAll(() => {
  install("tenure");
  install("other/node_modules/tenure");
  symlinkSync(tool("vitest"), `${cwd}/node_modules/vitest`, "junction");
  cpSync(new URL("fixtures", import.meta.url), cwd, { recursive: true });
  writeFiles(cwd, {
    "package.json": {},
    "node_modules/other/index.mjs": `export * from "tenure"; export * as memory from "tenure/memory"; export * as debug from "tenure/debug";`,
    "vitest.config.mjs": `export default { test: { setupFiles: process.env.SET_UP ? ["tenure/debug/vitest"] : [] } };`,
    "checks.vitest.test.mjs": `
      import * as runner from "vitest"; import * as tenure from "tenure"; import suite from "./checks.cjs";
      suite({ ...runner, cleanUpAfter: (context, step) => context.onTestFinished(step) }, tenure);
      let held;
      runner.test.concurrent("passes while another test holds a handle", async () => { while (!held) await new Promise(setImmediate); });
      runner.test.concurrent("passes beside another test", async () => {
        held = tenure.Owned.of(1, () => {});
        await new Promise((resolve) => setTimeout(resolve, 50));
        held.release();
      });`,
    "timers.vitest.test.mjs": `
      import { test, vi } from "vitest"; import suite from "./timers.cjs";
      suite({ test, fake: vi.useFakeTimers, restore: vi.useRealTimers, advance: vi.advanceTimersByTime }, ${IMPORT});`,
    "checks.jest.test.js": `require("./checks.cjs")(globalThis, require("tenure"));`,
    "timers.jest.test.js": `
      const timers = { fake: jest.useFakeTimers, restore: jest.useRealTimers, advance: jest.advanceTimersByTime };
      require("./timers.cjs")({ test, ...timers }, () => [require("tenure"), require("tenure/memory")]);`,
    "checks.node.test.mjs": `
      import * as runner from "node:test"; import * as tenure from "tenure"; import suite from "./checks.cjs";
      suite({ ...runner, beforeAll: runner.before, afterAll: runner.after, cleanUpAfter: (t, step) => t.after(step) }, tenure);`,
    "subtests.node.test.mjs": `
      import { describe, it, test } from "node:test"; import { Owned } from "tenure";
      describe("outer", () => void it("fails: 1 handle was never released", () => void Owned.of(1, () => {})));
      test("parent", async (t) => {
        const held = Owned.of(1, () => {});
        await t.test("passes under a test that holds a handle", () => {});
        await t.test("fails: 2 handles were never released", () => void [1, 2].map((n) => Owned.of(n, () => {})));
        held.release();
      });`,
    "timers.node.test.mjs": `
      import { mock, test } from "node:test"; import suite from "./timers.cjs";
      const { timers } = mock;
      suite({ test, fake: () => timers.enable(), restore: () => timers.reset(), advance: (ms) => timers.tick(ms) }, ${IMPORT});`,
    "reporter.mjs": `
      import { writeFileSync } from "node:fs";
      export default async function* (events) {
        const assertionResults = [];
        for await (const { type, data } of events) {
          if (!/^test:(pass|fail)$/.test(type) || /^(outer|parent)$/.test(data.name)) continue;
          const error = data.details.error;
          assertionResults.push({ title: data.name, failureMessages: error ? [String(error.cause?.message ?? error)] : [] });
        }
        writeFileSync("results.json", JSON.stringify({ testResults: [{ assertionResults }] }));
      }`,
  });
});
afterAll(() => rmSync(cwd, { recursive: true, force: true }));

function node(args, env = {}) {
  const options = {
    cwd,
    encoding: "utf8",
    env: { PATH: process.env.PATH, ...env },
    timeout: 100_000,
  } as const;
  return spawnSync(process.execPath, args, options);
}

const runners = {
  vitest: (file, setUp) =>
    node([tool("vitest/vitest.mjs"), "run", file, "--reporter=json", "--outputFile=results.json"], {
      SET_UP: setUp || "",
    }),
  jest(file, setUp) {
    const config = {
      transform: {},
      cacheDirectory: `${cwd}/cache`,
      setupFilesAfterEnv: setUp ? ["tenure/debug/jest"] : [],
    };
    return node([
      tool("jest/bin/jest.js"),
      file,
      `--config=${JSON.stringify(config)}`,
      "--json",
      "--outputFile=results.json",
    ]);
  },
  node: (file, setUp) =>
    node([
      ...(setUp ? ["--import", "tenure/debug/node-test"] : []),
      "--test",
      "--test-reporter=./reporter.mjs",
      `${file}.test.mjs`,
    ]),
};

/** Runs a file, checks that each test ends as its name says, and gives the number of tests. */
function run(runner, name, setUp) {
  rmSync(`${cwd}/results.json`, { force: true });
  const { stderr } = runners[runner](`${name}.${runner}`, setUp);
  const [{ assertionResults }] = JSON.parse(readFileSync(`${cwd}/results.json`, "utf8")).testResults;
  for (const { title, failureMessages } of assertionResults) {
    const reason = /^fails: (.*)/.exec(title)?.[1];
    expect(failureMessages, `${title}\n${stderr}`).toEqual(reason ? [expect.stringContaining(reason)] : []);
  }
  return assertionResults.length;
}

describe.each([
  ["vitest", 9],
  ["jest", 6],
  ["node", 7],
])("under %s", (runner, checks) => {
  test("the set-up fails just the tests that went wrong", () =>
    expect(run(runner, "checks", true)).toBe(checks));
  test("fake timers stall nothing", () => expect(run(runner, "timers", false)).toBe(7));
});

test("node:test's set-up reaches suites and subtests", () => expect(run("node", "subtests", true)).toBe(3));

const evaluate = (script) => {
  const { stdout, stderr } = node(["--input-type=module", "--eval", script]);
  expect(stdout, stderr).not.toBe("");
  return JSON.parse(stdout);
};

test("Node gets one copy, whether it imports or requires", () => {
  const script = `
    import { createRequire } from "node:module";
    const require = createRequire(process.cwd() + "/");
    const names = { tenure: "Mutex", "tenure/memory": "ThinArc", "tenure/debug": "trackLeaks" };
    const same = async ([entry, name]) => (await import(entry))[name] === require(entry)[name];
    console.log(JSON.stringify(await Promise.all(Object.entries(names).map(same))));`;
  expect(evaluate(script)).toEqual([true, true, true]);
});

describe("a second copy of the package", () => {
  const BOTH = `import * as ours from "tenure"; import * as debug from "tenure/debug"; import * as theirs from "other/index.mjs";`;

  test("is seen by the validator and the leak tracker of either", () => {
    const script = `${BOTH}
      const { reports } = debug.validateLocks({ onReport() {} });
      theirs.debug.trackLeaks();
      const [a, b] = [new ours.Mutex(0, { name: "a" }), new theirs.Mutex(0, { name: "b" })];
      await a.withLock(() => b.withLock(() => theirs.debug.assertHeld(a)));
      await b.withLock(() => a.withLock(() => debug.assertHeld(b)));
      a.tryLock(), b.tryLock();
      console.log(JSON.stringify([reports.map(({ classes }) => classes), debug.liveHandles().length]));`;
    expect(evaluate(script)).toEqual([[["b", "a"]], 2]);
  });

  test("is named in the error for each kind of its objects", () => {
    const script = `${BOTH}
      import { addressOf } from "tenure/memory";
      const { memory } = theirs;
      const misuses = [
        () => ours.Devres.of(new theirs.DevresGroup(), 1, () => {}),
        () => ours.Pin.of(theirs.Arc.of(1)),
        () => ours.Arc.of(1).ptrEq(theirs.Arc.of(1)),
        () => new ours.LockedBy(1, new theirs.Mutex()),
        () => new ours.CondVar().wait(new theirs.Mutex().tryLock()),
        () => new ours.WwMutex(1, new theirs.WwClass("w")),
        () => new ours.WorkQueue().enqueue(theirs.Arc.of({})),
        () => addressOf(memory.struct({ x: memory.u8 }).alloc(new memory.SharedHeap(1024)).value),
        () => ours.Pin.of(ours.ScopeGuard.of(() => {})),
      ];
      const isBlamed = async (misuse) => { try { await misuse(); } catch ({ message }) { return message.includes("second copy"); } };
      console.log(JSON.stringify(await Promise.all(misuses.map(isBlamed))));`;
    expect(evaluate(script)).toEqual([...Array(8).fill(true), false]);
  });
});
