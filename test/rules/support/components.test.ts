// Files whose parser gives the compiler another text than ESLint's.
import { rmSync } from "node:fs";
import { Linter } from "eslint";
import svelte from "svelte-eslint-parser";
import tenure from "tenure/eslint";
import { parser } from "typescript-eslint";
import { afterAll, describe, expect, it } from "vitest";
import vue from "vue-eslint-parser";
import { temporaryFolder, writeFiles } from "../../support/temporary-project.js";

const cwd = writeFiles(temporaryFolder(), {
  "tsconfig.json": {
    compilerOptions: { target: "esnext", lib: ["es2022", "esnext.disposable"], strict: true, types: [] },
    include: ["*.ts", "*.vue", "*.svelte"],
  },
  "file.ts": `
    /** @resource close */
    export declare class File { read(): string; close(): void; [Symbol.dispose](): void }
    /** @owned */
    export declare function open(): File;
    /** @unsafe It must be open. */
    export declare function peek(file: File): string;
  `,
  "a.vue": "",
  "a.svelte": "",
});
afterAll(() => rmSync(cwd, { recursive: true }));

function lint(name, text) {
  const parserOptions = {
    parser,
    projectService: true,
    extraFileExtensions: [".vue", ".svelte"],
    tsconfigRootDir: cwd,
  };
  const config = [
    { files: ["*.vue"], languageOptions: { parser: vue, parserOptions } },
    { files: ["*.svelte"], languageOptions: { parser: svelte, parserOptions } },
    tenure.configs.recommended,
  ];
  return new Linter({ cwd }).verify(text, config, `${cwd}/${name}`);
}

const lineWith = (text, words) => text.slice(0, text.indexOf(words)).split("\n").length;
const applied = (text, { fix }) => text.slice(0, fix.range[0]) + fix.text + text.slice(fix.range[1]);
const underlined = (text, { line, column, endColumn }) =>
  text.split("\n")[line - 1].slice(column - 1, endColumn - 1);

const SCRIPT = `
import { open } from "./file";
// SAFETY: nothing here needs one.
function first(skip: boolean) {
  const file = open();
  if (skip) return;
  file.close();
}
`;
const TEMPLATE = `<template>\n  <p @click="first(true)">é &amp; 😀</p>\n</template>\n`;
const OTHER = `<script lang="ts">\nexport const other = 1;\n</script>\n`;

describe.each([
  ["after a template", "a.vue", `${TEMPLATE}<script setup lang="ts">${SCRIPT}</script>\n`],
  ["before a template", "a.vue", `<script lang="ts">${SCRIPT}</script>\n${TEMPLATE}`],
  ["after another script", "a.vue", `${TEMPLATE}${OTHER}<script setup lang="ts">${SCRIPT}</script>\n`],
  [
    "with type parameters",
    "a.vue",
    `${TEMPLATE}<script setup lang="ts" generic="T">${SCRIPT}</script>\n${OTHER}`,
  ],
  [
    "in Svelte",
    "a.svelte",
    `<p>{double}</p>\n<script lang="ts">\nexport let n = 1;\n$: double = n * 2;${SCRIPT}</script>\n`,
  ],
  [
    "with Svelte's runes",
    "a.svelte",
    `<p>{n}</p>\n<script lang="ts">\nlet n = $state(1);${SCRIPT}</script>\n`,
  ],
])("a script %s", (_, name, unix) => {
  it.each(["\n", "\r\n"])("gets its reports and suggestions in place, with lines that end in %j", (end) => {
    const text = unix.replaceAll("\n", end);
    const [comment, leak, ...others] = lint(name, text);
    expect(others).toEqual([]);
    expect(underlined(text, comment)).toBe("// SAFETY: nothing here needs one.");
    expect(applied(text, comment.suggestions[0])).toBe(text.replace(/\/\/ SAFETY.*\s+/, ""));
    expect(underlined(text, leak)).toBe("open()");
    expect(leak.message).toContain(`on line ${lineWith(text, "if (skip)")}`);
    expect(applied(text, leak.suggestions[0])).toBe(text.replace("const file", "using file"));
  });
});

it("counts lines anew when only the template has changed", () => {
  for (const above of ["", "\n\n\n"]) {
    const text = `${above}${TEMPLATE}<script setup lang="ts">${SCRIPT}</script>\n`;
    const [, leak] = lint("a.vue", text);
    expect(leak.line).toBe(lineWith(text, "const file"));
    expect(leak.message).toContain(`on line ${lineWith(text, "if (skip)")}`);
  }
});

it("reports in a handler of Svelte's markup", () => {
  const text = `<script lang="ts">\nimport { open } from "./file";\n</script>\n\n<p onclick={() => { const file = open(); file.read(); }}></p>\n`;
  expect(lint("a.svelte", text).map((message) => underlined(text, message))).toEqual(["open()"]);
});

it.each(["a.vue", "a.svelte"])("says nothing of %s without a script", (name) => {
  expect(lint(name, "<template><p>Hello</p></template>\n")).toEqual([]);
});
