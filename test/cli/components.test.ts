import { expect, it } from "vitest";
import { scriptOf } from "../../rules/support/components.js";
import { temporaryProject } from "../support/temporary-project.js";
import { check, compilerOptions, tenure, UNSAFE } from "./run-tenure.js";

it.each([
  [
    "a.vue",
    `<template><template #a><script>no</script></template><template /></template><script>yes</script>`,
    "yes;",
  ],
  ["a.vue", `<!-- <script>no</script> --><script setup generic="T extends A<B>">yes</script >`, "yes;"],
  [
    "a.vue",
    `<docs>\n<script>no</script></docs><script src="a.js" /><script>one</script><script>two</script>`,
    "one; two;",
  ],
  ["a.vue", `<script lang="coffee">no</script>`, ""],
  ["a.svelte", `<svelte:head>\n<script>no</script></svelte:head>\n<script module>yes</script>`, "yes;"],
  ["a.svelte", `<p>😀</p>{@html "<script>no</script>"}\r\n<script type="application/json">no</script>`, ""],
  ["a.svelte", `<script>never closed`, "never closed;"],
])("finds the scripts of %s in %j", (name, written, code) => {
  const text = scriptOf(name, written, false).text.replace(/\nexport \{\};\n$/, "");
  expect(text.replace(/\s+/g, " ").trim()).toBe(code);
  for (const { 0: word, index } of text.matchAll(/\w+|\n/g))
    expect(written.startsWith(word, index)).toBe(true);
});

const SCRIPT = `import { peek } from "io";\nimport Other from "./Other.vue";\npeek(1);\n// eslint-disable-next-line\npeek(2);\n`;
const application = () =>
  temporaryProject({
    "tsconfig.json": {
      files: [],
      references: [{ path: "tsconfig.node.json" }, { path: "tsconfig.app.json" }],
    },
    "tsconfig.node.json": { compilerOptions, files: ["vite.config.ts"] },
    "tsconfig.app.json": {
      compilerOptions: { ...compilerOptions, paths: { io: ["./src/io.ts"] } },
      include: ["src"],
    },
    "vite.config.ts": "",
    "src/io.ts": UNSAFE,
    "src/views/App.vue": `\uFEFF<template>\n  <p />\n</template>\n<script setup lang="ts">\n${SCRIPT}</script>\n`,
    "src/views/Other.vue": "<template><p /></template>\n",
    "src/Page.svelte": `<h1>Title</h1>\r\n<script>\r\n${SCRIPT}$: peek(3);\n</script>\n`,
  });

it("checks components with the config of the files around them", async () => {
  const cwd = application();
  const { files, reports, stderr } = await check(cwd);
  expect(reports).toEqual(["src/Page.svelte:5", "src/Page.svelte:8", "src/views/App.vue:7"]);
  expect(files).toContain("src/views/Other.vue");
  expect(stderr).not.toContain("no types");
  expect((await check(cwd, "--project", "tsconfig.json")).reports).toEqual(reports);
  expect((await tenure(cwd, ["check", "src/views/App.vue"])).stdout).toContain("--> src/views/App.vue:7:1");
});

it("names the component in a story that crosses files", async () => {
  const takes = (first, second) =>
    `<script lang="ts">\nimport { a, b } from "./locks.js";\nfunction f() { ${first}.run(() => ${second}.run(() => {})); }\n</script>`;
  const cwd = temporaryProject({
    "tsconfig.json": { compilerOptions },
    "locks.ts": `/** @lock */\ndeclare class Lock {\n/** @acquires this\n@calls work */\nrun(work: () => void): void }\nexport const a = new Lock();\nexport const b = new Lock();`,
    "A.vue": takes("a", "b"),
    "B.svelte": takes("b", "a"),
  });
  const { stdout } = await tenure(cwd, ["check", "A.vue"]);
  expect(stdout).toContain("error[tenure/lock-order]");
  expect(stdout).toContain("B.svelte:3");
  expect(stdout).not.toContain(".tenure.");
});
