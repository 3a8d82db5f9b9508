// The set-ups of docs/set-ups.md and the files of docs/cli.md, each in a small project beside one installation.
import { readFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, inject, it } from "vitest";
import { writeFiles } from "../support/temporary-project.js";
import { attempt, INSTALL, succeed } from "./shell.js";

const { devDependencies: pinned } = JSON.parse(readFileSync("package.json", "utf8"));
const root = `${inject("folder")}/set-ups`;
const node = `${inject("tools")}/node24/bin/node`;

beforeAll(async () => {
  const shared = ["eslint", "svelte", "svelte-eslint-parser", "vue-eslint-parser"];
  const devDependencies = {
    ...Object.fromEntries(shared.map((name) => [name, pinned[name]])),
    tenure: `file:${inject("tarball")}`,
    "@eslint/json": "2.1.2",
    "@eslint/markdown": "9.0.0",
    "@typescript/native": "npm:typescript@7.1.2",
    oxlint: "1.99.0",
    typescript: "npm:@typescript/typescript6@6.0.2",
    "typescript-eslint": "8.77.0",
  };
  writeFiles(root, { "package.json": { type: "module", devDependencies } });
  await succeed(root, "npm", ...INSTALL);
});

const JOBS = `/** @resource end */
export declare class Job { end(): void }
/** @owned */
export declare function start(): Job;
`;
/** It leaks on its second line. */
const LEAK = `import { start } from "./jobs";\nexport function work() { start(); }\n`;

const configWith = (...entries) => `import json from "@eslint/json";
import markdown from "@eslint/markdown";
import svelteParser from "svelte-eslint-parser";
import tenure from "tenure/eslint";
import tseslint from "typescript-eslint";
import vueParser from "vue-eslint-parser";
const { parser } = tseslint;
const parserOptions = { parser, projectService: true, extraFileExtensions: [".vue", ".svelte"] };
export default [${entries.join(", ")}, tenure.configs.recommended];`;
const TYPED = `{ files: ["**/*.ts"], languageOptions: { parser, parserOptions: { projectService: true } } }`;

function project(name, files) {
  const compilerOptions = { target: "es2021", module: "preserve", types: [], strict: true };
  return writeFiles(`${root}/${name}`, {
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions, include: ["*.ts", "*.vue", "*.svelte"] },
    "eslint.config.js": configWith(TYPED),
    "jobs.ts": JOBS,
    "main.ts": LEAK,
    ...files,
  });
}

const ESLINT = [node, `${root}/node_modules/eslint/bin/eslint.js`];
const CHECK = [node, `${root}/node_modules/tenure/dist/cli/main.js`, "check"];

async function reportsOf(cwd, ...command) {
  const { stdout, stderr } = await attempt(cwd, ...command, "--format", "json");
  expect(stdout, stderr).toMatch(/^\[/);
  return JSON.parse(stdout)
    .flatMap(({ filePath, messages }) =>
      messages.map((each) => `${path.basename(filePath)}:${each.line} ${each.messageId ?? each.message}`),
    )
    .sort();
}

async function expectFromBoth(cwd, reports) {
  expect(await reportsOf(cwd, ...ESLINT)).toEqual(reports);
  expect(await reportsOf(cwd, ...CHECK)).toEqual(reports);
}

const leaks = (...places) => places.map((place) => `${place} neverReleased`);

it.each([
  ["with", "parserOptions"],
  ["without", "parserOptions: { parser }"],
])("checks Vue and Svelte files, %s type information", async (name, options) => {
  const parsers = Object.entries({ ts: "parser", vue: "vueParser", svelte: "svelteParser" }).map(
    ([extension, parser]) =>
      `{ files: ["*.${extension}"], languageOptions: { parser: ${parser}, ${options} } }`,
  );
  const cwd = project(`components-${name}`, {
    "eslint.config.js": configWith(...parsers),
    "App.vue": `<template><p /></template>\n<script lang="ts">\n${LEAK}</script>\n`,
    "Page.svelte": `<script lang="ts">\n${LEAK}</script>\n<p>Text</p>\n`,
  });
  await expectFromBoth(cwd, leaks("App.vue:4", "Page.svelte:3", "main.ts:2"));
});

it("sees unsaved text in a config without type information", async () => {
  const untyped = configWith(`{ files: ["*.ts"], languageOptions: { parser } }`);
  const cwd = project("unsaved", { "eslint.config.js": untyped, "unsaved.txt": `\n\n${LEAK}` });
  const piped = ["sh", "-c", '"$@" < unsaved.txt', "sh", ...ESLINT, "--stdin", "--stdin-filename", "main.ts"];
  expect(await reportsOf(cwd, ...piped)).toEqual(leaks("main.ts:4"));
});

it("works under typescript-eslint's native back end", async () => {
  const backEnd = ["env", "TYPESCRIPT_ESLINT_EXPERIMENTAL_BACKEND=tsgo"];
  expect(await reportsOf(project("native"), ...backEnd, ...ESLINT)).toEqual(leaks("main.ts:2"));
});

it("works as a JavaScript plugin of oxlint", async () => {
  const [, config] = /```json\n([^]*?)```/.exec(readFileSync("docs/set-ups.md", "utf8"));
  const cwd = project("oxlint", { ".oxlintrc.json": config });
  const { stdout } = await attempt(cwd, node, `${root}/node_modules/oxlint/bin/oxlint`, "--format", "unix");
  expect(stdout.match(/^.*tenure.*$/gm), stdout).toEqual([
    expect.stringMatching(/^main\.ts:2:.* is never released.*no-leak/),
  ]);
});

it("says nothing of JSON and Markdown", async () => {
  const cwd = project("data", {
    "eslint.config.js": configWith(
      TYPED,
      `{ files: ["*.json"], plugins: { json }, language: "json/json" }`,
      `{ files: ["a.md"], plugins: { markdown }, language: "markdown/commonmark" }`,
      `{ files: ["b.md"], plugins: { markdown }, processor: "markdown/markdown" }`,
    ),
    "a.md": "# Title\n",
    "b.md": "```js\nstart();\n```\n",
  });
  await expectFromBoth(cwd, leaks("main.ts:2"));
});

it("knows a dispose method where `lib` lacks the symbol", async () => {
  const main = `declare class Page { [Symbol.dispose](): void }
export function f(skip: boolean) { const page = new Page();
  if (skip) return;
  page[Symbol.dispose]();
}`;
  const cwd = project("old-lib", { "main.ts": main });
  await expectFromBoth(cwd, [expect.stringMatching(/^main\.ts:2 leak/)]);
});

it("has one configuration, and reads a settings file with comments", async () => {
  const model = {
    name: "jobs",
    from: ["./jobs.ts"],
    types: { Job: { resource: ["end"] } },
    functions: { start: { owned: true } },
  };
  const cwd = project("settings", { "jobs.ts": JOBS.replace(/^\/\*.*/gm, "") });
  writeFiles(cwd, { "s.json": `// Ours.\n{ "models": [${JSON.stringify(model)},], }` });
  expect(await reportsOf(cwd, ...CHECK)).toEqual([]);
  expect(await reportsOf(cwd, ...CHECK, "--settings", "s.json")).toEqual(leaks("main.ts:2"));
  writeFiles(cwd, { "package.json": { type: "module", tenure: { models: [model] } } });
  await expectFromBoth(cwd, leaks("main.ts:2"));
});

it.each([
  ["eslint", ESLINT],
  ["tenure", CHECK],
])("shares the baseline that %s writes and prunes", async (name, writer) => {
  const cwd = project(`baseline-${name}`);
  await succeed(cwd, ...writer, "--suppress-all");
  await expectFromBoth(cwd, []);
  writeFiles(cwd, { "main.ts": "" });
  await succeed(cwd, ...writer, "--prune-suppressions");
  writeFiles(cwd, { "main.ts": LEAK });
  await expectFromBoth(cwd, leaks("main.ts:2"));
});

it("skips a file of 20 MB under a small heap, and checks the rest", async () => {
  const cwd = project("large", { "table.ts": `export const table = [${"{ a: [1] },".repeat(2e6)}];` });
  expect(await attempt(cwd, "env", "NODE_OPTIONS=--max-old-space-size=500", ...CHECK)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("Checked 2 files: 1 problem."),
    stderr: expect.stringContaining("Skipped table.ts"),
  });
});

it.runIf(process.platform === "linux")("exits with 2 if it cannot write its output", async () => {
  const { status } = await attempt(project("full"), "sh", "-c", '"$@" > /dev/full', "sh", ...CHECK);
  expect(status).toBe(2);
});

it("has each rule's help in SARIF, from the packed pages", async () => {
  const [run] = JSON.parse((await attempt(project("sarif"), ...CHECK, "--format", "sarif")).stdout).runs;
  const rule = run.tool.driver.rules.find(({ id }) => id === "tenure/no-leak");
  expect(rule.help.markdown).toContain("```ts");
  expect(rule.fullDescription.text).toMatch(/\w/);
  expect(run.results[0].partialFingerprints).toHaveProperty(["tenure/v1"]);
});
