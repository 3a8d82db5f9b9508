// Without a program from the parser, the plugin opens the project itself.
import { readFileSync } from "node:fs";
import { Linter } from "eslint";
import tenure from "tenure/eslint";
import { parser } from "typescript-eslint";
import { expect, it } from "vitest";
import vue from "vue-eslint-parser";
import { defineRule } from "../../../rules/support/define-rule.js";
import { temporaryProject, writeFiles } from "../../support/temporary-project.js";

const compilerOptions = { noLib: true, types: [], module: "nodenext" };
const UNSAFE = "/** @unsafe It must be mapped. */\nexport function peek(address) {}\n";
const calls = (specifier) => `import { peek } from "${specifier}";\npeek(1);\n`;
const project = (files) =>
  temporaryProject({ "tsconfig.json": { compilerOptions }, "io.ts": UNSAFE, ...files });

/** The lines of the messages. */
function lint(cwd, name, text = readFileSync(`${cwd}/${name}`, "utf8"), config = tenure.configs.recommended) {
  const configs = [
    { files: ["**/*.{ts,json}"], languageOptions: { parser } },
    { files: ["**/*.vue"], languageOptions: { parser: vue, parserOptions: { parser } } },
    config,
  ];
  return new Linter({ cwd })
    .verify(text, configs, `${cwd}/${name}`)
    .map(({ line, messageId }) => `${line} ${messageId}`);
}

it("opens a project once for all its files", () => {
  const cwd = project({
    "a.ts": calls("./io.js"),
    "b.ts": "\uFEFFlet b;",
    "c.vue": "<script>let c;</script>",
  });
  const programs = [];
  const spy = defineRule({
    name: "spy",
    meta: { messages: {} },
    find: ({ program }) => (programs.push(program), []),
  });
  const config = { plugins: { test: { rules: { spy } } }, rules: { "test/spy": "error" } };
  for (const name of ["a.ts", "b.ts", "c.vue", "io.ts", "a.ts"]) lint(cwd, name, undefined, config);
  expect(programs).toHaveLength(5);
  expect(new Set(programs).size).toBe(1);
});

it("sees the unsaved text of the linted file, and no other file is affected by it", () => {
  const cwd = project({ "a.ts": calls("./io.js") });
  expect(lint(cwd, "a.ts")).toEqual(["2 unsafeUse"]);
  expect(lint(cwd, "a.ts", `\n\n${calls("./io.js")}`)).toEqual(["4 unsafeUse"]);
  expect(lint(cwd, "io.ts", "export function peek(address) {}")).toEqual([]);
  expect(lint(cwd, "a.ts")).toEqual(["2 unsafeUse"]);
  expect(lint(cwd, "never-saved.ts", calls("./io.js"))).toEqual(["2 unsafeUse"]);
});

it("sees what is saved between two lints", () => {
  const cwd = project({ "a.ts": calls("./io.js") + calls("./new.js").replaceAll("peek", "poke") });
  expect(lint(cwd, "a.ts")).toEqual(["2 unsafeUse"]);
  writeFiles(cwd, { "io.ts": "export function peek(address) {}" });
  expect(lint(cwd, "a.ts")).toEqual([]);
  writeFiles(cwd, { "new.ts": UNSAFE.replace("peek", "poke") });
  expect(lint(cwd, "a.ts")).toEqual(["4 unsafeUse"]);
});

it("finds the config through references, and checks what no config lists", () => {
  const cwd = project({
    "tsconfig.json": { compilerOptions, files: [], references: [{ path: "tsconfig.app.json" }] },
    "tsconfig.app.json": {
      compilerOptions: { ...compilerOptions, paths: { io: ["./io.ts"] } },
      include: ["src"],
    },
    "src/a.ts": calls("io"),
    "src/App.vue": `<template><p /></template>\n<script setup lang="ts">\n${calls("io")}</script>`,
    "tools/b.ts": calls("../io.js"),
  });
  expect(lint(cwd, "src/a.ts")).toEqual(["2 unsafeUse"]);
  expect(lint(cwd, "src/App.vue")).toEqual(["4 unsafeUse"]);
  expect(lint(cwd, "tools/b.ts")).toEqual(["2 unsafeUse"]);
});

it("checks JavaScript, unless it is a tool's config or the project takes none", () => {
  const files = { "package.json": {}, "a.js": `${UNSAFE}peek(1);`, "eslint.config.js": `${UNSAFE}peek(1);` };
  const bare = temporaryProject(files);
  expect(lint(bare, "a.js")).toEqual(["3 unsafeUse"]);
  expect(lint(bare, "eslint.config.js")).toEqual([]);
  expect(lint(project(files), "a.js")).toEqual([]);
});

it("says nothing of data, or of the code blocks of a document", () => {
  const cwd = project({ "data.json": "[1]", "README.md": "" });
  expect(lint(cwd, "data.json")).toEqual([]);
  const processor = {
    preprocess: (text) => [{ text, filename: "0.js" }],
    postprocess: (lists) => lists.flat(),
  };
  const configs = [{ files: ["*.md"], processor }, tenure.configs.recommended];
  const options = { filename: `${cwd}/README.md`, filterCodeBlock: () => true };
  expect(new Linter({ cwd }).verify(`${UNSAFE}peek(1);`, configs, options)).toEqual([]);
});
