import { describe, expect, it } from "vitest";
import { temporaryProject } from "../support/temporary-project.js";
import { BUGGY, check, compilerOptions, tenure, UNSAFE } from "./run-tenure.js";

const NOTHING_FOLLOWED = "tenure: note: Followed 0 resources and 0 locks, and met no unknown release.\n";
const project = (files) => temporaryProject({ "tsconfig.json": { compilerOptions }, ...files });
const twoFiles = () =>
  project({ "io.ts": UNSAFE, "my app.ts": `import { peek } from "./io.js";\n\tconst n = peek(1);\n` });

describe("output", () => {
  it("is a code frame with the related places, and the exit code is 1", async () => {
    const { status, stdout, stderr } = await tenure(twoFiles(), ["check"]);
    expect({ status, stderr }).toEqual({ status: 1, stderr: NOTHING_FOLLOWED });
    expect(stdout).toMatchInlineSnapshot(`
      "error[tenure/require-safety-comment]: \`peek\` is unsafe, and no reason is given. Its contract: \`address\` must be mapped. Say why it is safe here in a \`// SAFETY:\` comment directly above the statement.
       --> my app.ts:2:12
        |
      2 |     const n = peek(1);
        |               ^^^^^^^ used here
       ::: io.ts:1:5
        |
      1 | /** @unsafe \`address\` must be mapped. */
        |     ------- declared unsafe here

      Checked 2 files: 1 problem.
      "
    `);
  });

  it("is one line for a clean project, and the exit code is 0", async () => {
    const result = await tenure(project({ "a.ts": UNSAFE }), ["check"]);
    expect(result).toEqual({ status: 0, stdout: "Checked 1 file: no problems.\n", stderr: NOTHING_FOLLOWED });
  });

  it("has progress and colour on a terminal", async () => {
    const cwd = twoFiles();
    const { stdout, stderr } = await tenure(cwd, ["check"], { isTTY: true });
    expect(stderr).toContain("Checking 2/2 my app.ts");
    expect(stderr.endsWith(`\r\x1b[K${NOTHING_FOLLOWED}`)).toBe(true);
    expect(stdout).toContain("\x1b[1;31m");
    expect((await tenure(cwd, ["check"], { isTTY: true, env: { NO_COLOR: "1" } })).stdout).not.toContain(
      "\x1b",
    );
  });

  it("as JSON has ESLint's shape, with related places", async () => {
    const cwd = twoFiles();
    const related = [
      { filePath: `${cwd}/io.ts`, line: 1, column: 5, endColumn: 12, label: "declared unsafe here" },
    ];
    const message = {
      ruleId: "tenure/require-safety-comment",
      severity: 2,
      line: 2,
      column: 12,
      label: "used here",
      related,
    };
    expect(JSON.parse((await check(cwd)).stdout)).toMatchObject([
      { filePath: `${cwd}/io.ts`, errorCount: 0, messages: [] },
      { filePath: `${cwd}/my app.ts`, errorCount: 1, messages: [message] },
    ]);
  });

  it("as SARIF has related locations", async () => {
    const { version, runs } = JSON.parse((await tenure(twoFiles(), ["check", "--format=sarif"])).stdout);
    const at = (uri, startLine, startColumn) => ({
      artifactLocation: { uri },
      region: { startLine, startColumn },
    });
    expect(version).toBe("2.1.0");
    expect(runs[0].results).toMatchObject([
      {
        locations: [{ physicalLocation: at("my%20app.ts", 2, 12) }],
        relatedLocations: [
          { physicalLocation: at("io.ts", 1, 5), message: { text: "declared unsafe here" } },
        ],
      },
    ]);
    expect(runs[0].tool.driver.rules[runs[0].results[0].ruleIndex].id).toBe("tenure/require-safety-comment");
  });

  it.each(["text", "json", "sarif"])("as %s keeps control characters as text", async (format) => {
    const odd = "\x1b[2J\x07\x9b\u202e";
    const cwd = project({
      [`a${odd}.ts`]: `/** @unsafe ${odd} */\nexport function f() {}\nf(); // ${odd}\n`,
    });
    const { stdout } = await tenure(cwd, ["check", "-f", format]);
    expect(stdout).toContain("\\u001b[2J\\u0007\\u009b\\u202e");
    expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  });

  it("names the imports that have no types", async () => {
    const { status, stderr } = await check(project({ "a.ts": `import { a } from "absent";\na();` }));
    expect(status).toBe(0);
    expect(stderr).toContain(`Found no types for "absent"`);
    expect(stderr).not.toContain("@types/node");
  });

  it("names packages before paths, and counts `require`", async () => {
    const cwd = project({
      "a.ts": `import { a } from "./absent.js";\nimport b = require("zip");\nconst c = require("lock");\nrequire("polyfill");`,
    });
    expect((await check(cwd)).stderr).toContain(`Found no types for "lock", "zip", "./absent.js". `);
  });

  it("as SARIF has help, and fingerprints that outlast a move", async () => {
    const sarifOf = async (text) =>
      JSON.parse((await tenure(project({ "a.ts": text }), ["check", "--format=sarif"])).stdout).runs[0];
    const fingerprints = ({ results }) =>
      results.map(({ partialFingerprints }) => partialFingerprints["tenure/v1"]);
    const run = await sarifOf(`${UNSAFE}peek(1);\npeek(1);\npeek(2);`);
    expect(new Set(fingerprints(run)).size).toBe(3);
    const moved = await sarifOf(`\n\n${UNSAFE}peek(3);\n{\n  peek(1);\n  peek(1);\n}\npeek(2);`);
    expect(fingerprints(moved).slice(1)).toEqual(fingerprints(run));
    const { fullDescription, help } = run.tool.driver.rules.find(({ id }) => id === "tenure/no-leak");
    expect(fullDescription.text).toMatch(/^[^#\n]{50,}$/);
    expect(help.markdown).toContain("## Incorrect");
    expect(help.text).not.toMatch(/\.md[)#]|\/\/~/);
  });

  it("says how to get the types of Node's modules", async () => {
    const { stderr } = await check(project({ "a.ts": `import { open } from "node:fs";\nopen();` }));
    expect(stderr).toContain(`install @types/node and list "node"`);
  });
});

it("takes --strict", async () => {
  const cwd = project({ "a.ts": "export const a = 1 as number;" });
  expect((await check(cwd)).reports).toEqual([]);
  expect((await check(cwd, "--strict")).reports).toEqual(["a.ts:1"]);
});

it("obeys comments that disable its rules, and ignores the project's other ESLint set-up", async () => {
  const comments =
    "/* eslint no-var: error */\n// eslint-disable-next-line other/rule, tenure/typo\nvar a;\n";
  const text = `${BUGGY}${comments}// eslint-disable-next-line tenure/require-safety-comment\npeek(2);`;
  const cwd = project({ "a.ts": text, "eslint.config.js": "throw new Error();" });
  expect((await check(cwd)).reports).toEqual(["a.ts:3"]);
});

it("reads a settings file with comments and trailing commas", async () => {
  const settings = `{\n  // Ours.\n  "models": [ /* none yet */ ],\n  "a//b,}": 1,\n}`;
  const cwd = project({ "a.ts": "", "good.json": settings.replace(/"a.*/, ""), "bad.json": settings });
  expect(await check(cwd, "--settings", "good.json")).toMatchObject({ status: 0 });
  expect((await check(cwd, "--settings", "bad.json")).stderr).toContain(`unknown key "a//b,}"`);
});

it("skips a file past the size limit, by name, without parsing it", async () => {
  const cwd = project({ "a.ts": `import "./huge.js";\n${BUGGY}`, "huge.ts": "(".repeat(4_000_001) });
  const { status, stderr, files, reports } = await check(cwd);
  expect({ status, files, reports }).toEqual({ status: 1, files: ["a.ts"], reports: ["a.ts:4"] });
  expect(stderr).toContain("Skipped huge.ts, which is larger than 4 MB.");
});

it("gives the same report in every encoding", async () => {
  const text = "/** @unsafe Nur einmal. */ export function größe() {} größe();\r\n";
  const utf16 = () => Buffer.from(`\uFEFF${text}`, "utf16le");
  const cwd = project({ "a.ts": text, "b.ts": `\uFEFF${text}`, "c.ts": utf16(), "d.ts": utf16().swap16() });
  const places = JSON.parse((await check(cwd)).stdout).map(({ messages }) =>
    messages.map(({ line, column }) => [line, column]),
  );
  expect(places).toEqual(Array(4).fill([[1, 55]]));
});

it("reads settings, the baseline and components as PowerShell saves them, in UTF-16", async () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
  const cwd = project({
    "a.ts": BUGGY,
    "b.vue": utf16(`<script lang="ts">${BUGGY}</script>`),
    "s.json": utf16('{ "models": [] }'),
    "eslint-suppressions.json": utf16('{ "a.ts": { "tenure/require-safety-comment": { "count": 1 } } }'),
  });
  expect((await check(cwd, "--settings", "s.json")).reports).toEqual(["b.vue:3"]);
});

describe("exit code 2", () => {
  it.each([
    [[], {}, "No command was given"],
    [["lint"], {}, `no command "lint"`],
    [["check", "--fix"], {}, "no option --fix"],
    [["locks", "--strict"], {}, "no option --strict"],
    [["check", "--format"], {}, "--format needs a value"],
    [["check", "--strict=no"], {}, "--strict takes no value"],
    [["check", "--format", "xml"], {}, `no format "xml". Use one of: text, json, sarif`],
    [["check", "--shard", "0/2"], {}, `I from 1 to N, such as 2/4. It was given "0/2"`],
    [["check", "--shard", "3/2"], {}, "I from 1 to N"],
    [["check", "--shard", "2"], {}, "I from 1 to N"],
    [["check", "--jobs", "0"], {}, "--jobs takes a whole number"],
    [["check", "absent"], {}, "no file or folder absent"],
    [["check", "notes.txt"], { "notes.txt": "" }, "notes.txt is not a TypeScript or JavaScript file"],
    [["check"], {}, "no TypeScript or JavaScript source files"],
    [["check", "-p", "tsconfig.json"], {}, "tsconfig.json includes no files"],
    [["check"], { "a.ts": "", "tsconfig.json": "{\n[" }, "tsconfig.json:2"],
    [["check"], { "a.ts": "", "tsconfig.json": { extends: "./base.json" } }, "base.json"],
    [["check"], { "a.ts": "", "tsconfig.json": { references: [{ path: "gone" }] } }, "gone"],
    [["check", "--settings", "s.json"], { "a.ts": "", "s.json": "{" }, "Cannot read settings from s.json"],
    [["check"], { "a.ts": "", "package.json": { tenure: { models: 1 } } }, /package\.json: .*models/],
    [["check", "--settings=s.json"], { "a.ts": "", "s.json": { models: 1 } }, /s\.json: .*models/],
    [["check"], { "a.ts": Buffer.from(BUGGY, "utf16le") }, "UTF-16"],
  ])("for %j with %j", async (args, files, cause) => {
    const { status, stderr } = await tenure(project(files), args);
    expect(stderr).toMatch(cause);
    expect(stderr).not.toMatch(/ at .*:\d+:\d+/);
    expect(status).toBe(2);
  });

  it("for a syntax error, after the reports of the other files", async () => {
    const { status, stderr, reports } = await check(project({ "a.ts": "\nconst = ;", "b.ts": BUGGY }));
    expect({ status, reports }).toEqual({ status: 2, reports: ["b.ts:3"] });
    expect(stderr).toContain("Cannot check a.ts:2: Parsing error");
  });
});

it("prints its help and its version", async () => {
  expect(await tenure(".", ["check", "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("--strict"),
  });
  expect((await tenure(".", ["--version"])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});
