import { transformSync } from "esbuild";
import ts from "typescript";
import { expect, test } from "vitest";
import { ruleOf } from "../../bench/support/typed-lint.js";
import { Project } from "../support/fixtures.js";

const SOURCE = `class Job {
  async run() { await fetch("/job"); }
  commit() {}
  [Symbol.dispose]() { console.log("undo"); }
}
export async function work() {
  using job = new Job();
  await job.run();
  job.commit();
}
export async function forget() {
  const forgotten = new Job();
  await forgotten.run();
}`;

const COMPILERS = {
  TypeScript: () => ts.transpile(SOURCE, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 }),
  esbuild: () => transformSync(SOURCE, { target: "es2022" }).code,
};

test.each(Object.entries(COMPILERS))("what %s makes of `using` releases the value", (_, compile) => {
  const code = compile();
  expect(code).not.toContain("using job");
  const messages = Project.ofSources({ "built.js": code }).lint("built.js");
  expect(messages.map((each) => [ruleOf(each), code.split("\n")[each.line - 1]])).toEqual([
    ["no-leak", expect.stringContaining("const forgotten")],
  ]);
});
