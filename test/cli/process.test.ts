// The built command, in a process of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import path from "node:path";
import { text } from "node:stream/consumers";
import { expect, it } from "vitest";
import { JobQueue } from "../../cli/projects/threads.js";
import { temporaryProject } from "../support/temporary-project.js";
import { BUGGY, compilerOptions, tenure } from "./run-tenure.js";

const MAIN = path.resolve("dist/cli/main.js");

const monorepo = (files = {}) =>
  temporaryProject({
    ...Object.fromEntries(
      ["a", "b", "c"].flatMap((name) => [
        [`${name}/tsconfig.json`, { compilerOptions }],
        [`${name}/index.ts`, BUGGY],
      ]),
    ),
    ...files,
  });

function start(cwd, args, { node = [], stdout = "pipe" } = {}) {
  return spawn(process.execPath, [...node, MAIN, ...args], {
    cwd,
    env: {},
    stdio: ["ignore", stdout, "pipe"],
  });
}

async function ending(child) {
  const [stdout, stderr, [status]] = await Promise.all([
    child.stdout ? text(child.stdout) : "",
    text(child.stderr),
    once(child, "close"),
  ]);
  return { status, stdout, stderr };
}

it("says the same with threads as without", async () => {
  const cwd = monorepo({ "b/broken.ts": "const = ;" });
  const parallel = await ending(start(cwd, ["check", "--jobs", "2"]));
  expect(parallel.stdout).toContain("Checked 3 files: 3 problems. 1 file could not be checked.");
  expect(parallel).toEqual(await tenure(cwd, ["check"]));
});

it("stops every thread at a failure in one", async () => {
  const cwd = monorepo({ "b/package.json": { tenure: { models: 1 } } });
  expect(await ending(start(cwd, ["check", "--jobs", "2"]))).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^tenure: error: b\/package\.json: .*models.*\n$/),
  });
});

it("says which project a thread ran out of memory on", async () => {
  const cwd = monorepo({ "b/table.ts": `export default [${"[[]],".repeat(400_000)}];` });
  const child = start(cwd, ["check", "--jobs", "2"], { node: ["--max-old-space-size=80"] });
  expect(await ending(child)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Ran out of memory on b/tsconfig.json"),
  });
});

it("ends at Ctrl-C", async () => {
  const child = start(monorepo({ "d/loose.ts": "" }), ["check", "--jobs", "2"]);
  // The note on the loose file comes just before the threads start.
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
});

it("exits with 2 if it cannot write its output", async () => {
  const cwd = monorepo();
  const readOnly = openSync(`${cwd}/a/index.ts`, "r");
  const child = start(cwd, ["check", "a"], { stdout: readOnly });
  closeSync(readOnly);
  expect(await ending(child)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Cannot write the output: EBADF"),
  });
});

it("starts a project only when there is memory for it, or when it is alone", async () => {
  const cwd = temporaryProject({ "large.ts": " ".repeat(4e6) });
  const [small, other, large] = [[], [], [`${cwd}/large.ts`]].map((extraRoots) => ({
    project: { extraRoots },
  }));
  const queue = new JobQueue([small, other, large], 1e9);
  expect(queue.mostAtOnce(3)).toBe(2);
  expect(await queue.take()).toBe(large);
  const next = queue.take();
  expect(await Promise.race([next, new Promise((resolve) => setImmediate(resolve, "waits"))])).toBe("waits");
  queue.finish(large);
  expect(await next).toBe(small);
  expect(await queue.take()).toBe(other);
  expect(await queue.take()).toBeUndefined();
});
