// What the command does around the analyser must not depend on the compiler either.
import { execFileSync } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { BUGGY, compilerOptions, UNSAFE } from "../../cli/run-tenure.js";
import { temporaryProject } from "../../support/temporary-project.js";
import { commandOn } from "./commands.js";

const [six, seven] = [commandOn("typescript"), commandOn("typescript-7")];

const calls = (specifier) => `import { peek } from "${specifier}";\npeek(1);\n`;
const configured = (files, options = {}) => ({
  "tsconfig.json": { compilerOptions: { ...compilerOptions, ...options } },
  ...files,
});
const composite = { ...compilerOptions, composite: true, outDir: "dist", rootDir: "src" };
const references = {
  "tsconfig.json": { files: [], references: [{ path: "app/tsconfig.app.json" }] },
  "app/tsconfig.app.json": { compilerOptions: composite, references: [{ path: "../io" }] },
  "app/src/main.ts": calls("../../io/src/index.js"),
  "io/tsconfig.json": { compilerOptions: composite },
  "io/src/index.ts": BUGGY,
};

test.each([
  [
    "paths",
    1,
    configured({ "main.ts": calls("io"), "lib/io.ts": BUGGY }, { paths: { io: ["./lib/io.ts"] } }),
  ],
  ["references that were never built", 1, references],
  [
    "no config, and a package of types",
    1,
    {
      "package.json": {},
      "main.js": "peek(1);\n",
      "node_modules/@types/io/index.d.ts":
        "/** @unsafe It must be mapped. */\ndeclare function peek(address: number): void;\n",
    },
  ],
  ["an import without types", 0, configured({ "main.ts": calls("missing") })],
  [
    "a byte-order mark, CRLF and emoji",
    1,
    configured({ "main.ts": `\uFEFF${UNSAFE}"😀é"; peek(1);\n`.replaceAll("\n", "\r\n") }),
  ],
  ["UTF-16", 1, configured({ "main.ts": Buffer.from(`\uFEFF${BUGGY}`, "utf16le") })],
  [
    "bytes that are not UTF-8",
    1,
    configured({ "main.ts": Buffer.from(`// caf\xe9 \xff\n${BUGGY}`, "latin1") }),
  ],
  [
    "a comment that turns a rule off",
    1,
    configured({ "main.ts": `${BUGGY}peek(2); // eslint-disable-line\n` }),
  ],
  ["a syntax error", 2, configured({ "main.ts": '"😀"; const = 1;\n', "other.ts": BUGGY })],
  [
    "syntax that version 7 has retired",
    1,
    configured({ "main.ts": `import "./a.json" assert { type: "json" };\nmodule Old {}\n${BUGGY}` }),
  ],
  ["an unknown option", 1, configured({ "main.ts": BUGGY }, { noSuchOption: true })],
  ["a config that extends nothing", 2, { "tsconfig.json": { extends: "./missing.json" }, "main.ts": BUGGY }],
  ["a config that is cut short", 2, { "tsconfig.json": '{\n"compilerOptions": {', "main.ts": BUGGY }],
  ["a reference to nothing", 2, { "tsconfig.json": { references: [{ path: "gone" }] }, "main.ts": BUGGY }],
])("gives the same output with %s", async (_, status, files) => {
  const root = temporaryProject(files);
  const [expected, actual] = await Promise.all([six, seven].map(({ run }) => run(root, "check")));
  expect(actual).toEqual(expected);
  expect(actual.status).toBe(status);
});

test.each([["coverage"], ["locks"], ["explain", "shop.ts:9", "--verbose"]])(
  "`tenure %s` says the same of the planted bugs",
  async (...args) => {
    const [expected, actual] = await Promise.all(
      [six, seven].map(({ run }) => run("examples/planted-bugs", ...args)),
    );
    expect(actual).toEqual(expected);
    expect(actual.status).toBe(0);
  },
);

describe.skipIf(process.platform === "win32").each([1, 2])("with %i projects at once", (jobs) => {
  const long = `${UNSAFE}${"export function f(a: string[]) { peek(a.map((x) => x.length)); }\n".repeat(8000)}`;
  const project = (name) => ({ [`${name}/tsconfig.json`]: { compilerOptions }, [`${name}/main.ts`]: long });

  /** Starts the command in a process group of its own, and waits until its compilers are at work. */
  async function started() {
    const root = temporaryProject({ ...project("a"), ...(jobs > 1 && project("b")) });
    const command = seven.start(root, ["check", "--jobs", String(jobs)], { detached: true });
    const compilers = () =>
      processesIn(command.pid).filter(({ args }) => /--api --cwd \S+\/[ab] /.test(args));
    while (compilers().length < jobs) await setTimeout(10);
    return { ...command, compilers: compilers() };
  }

  const expectNoneLeft = (group) => vi.waitFor(() => expect(processesIn(group)).toEqual([]), 30_000);

  test("says so if the compiler dies", async () => {
    const { pid, compilers, result } = await started();
    process.kill(compilers[0].pid, "SIGKILL");
    expect(await result).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/^[^\n]*The TypeScript compiler's process ended unexpectedly[^\n]*\n$/),
    });
    await expectNoneLeft(pid);
  });

  test("leaves no process behind on Ctrl-C", async () => {
    const { pid, result } = await started();
    process.kill(-pid, "SIGINT");
    expect(await result).toMatchObject({ signal: "SIGINT", stdout: "", stderr: "" });
    await expectNoneLeft(pid);
  });

  test("leaves no process behind if it is killed alone", async () => {
    const { pid, result } = await started();
    process.kill(pid, "SIGKILL");
    expect((await result).signal).toBe("SIGKILL");
    await expectNoneLeft(pid);
  });
});

function processesIn(group) {
  return execFileSync("ps", ["-A", "-ww", "-o", "pid=,pgid=,stat=,args="], { encoding: "utf8" })
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, pgid, state]) => Number(pgid) === group && !state.startsWith("Z"))
    .map(([pid, , , ...args]) => ({ pid: Number(pid), args: args.join(" ") }));
}
