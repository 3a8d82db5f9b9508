import { expect, test } from "vitest";
import { ruleOf } from "../../bench/support/typed-lint.js";
import { Project as Analysis } from "../../src/project.js";
import { Project } from "../support/project.js";
import { SCENARIOS } from "./scenarios.js";

const BYSTANDER = { "bystander.ts": "export function bystander(): void { console.log(1); }" };

const version = (sources, side: number, prefix = "") =>
  Object.fromEntries(
    Object.entries<string>(sources).map(([name, text]) => [
      prefix + name,
      text.replace(/«(.*?)\|(.*?)»/g, (...match) => match[side + 1]),
    ]),
  );

function remembersBystander(project: Project) {
  const [routine] = project.file("bystander.ts").statements;
  return Analysis.of(project.program, undefined).memory.keepsake("ownership", routine)?.answer !== undefined;
}

test.each(Object.entries(SCENARIOS))("reports follow an edit to %s", (_, { rule, sources, isWide }) => {
  // A name that starts or stops to matter ends all memory. With a copy of each version, none does.
  const copies = isWide ? {} : { ...version(sources, 0, "before/"), ...version(sources, 1, "after/") };
  let project = Project.ofSources({ ...BYSTANDER, ...copies, ...version(sources, 0) });
  const reportsOnMain = () => {
    for (const name of [...Object.keys(sources), "bystander.ts"]) project.lint(name);
    return project.lint("main.ts").map(ruleOf);
  };
  // Answers are kept once a file is linted again.
  reportsOnMain();
  project = project.edit({});
  expect(reportsOnMain()).toEqual([]);

  for (const side of [1, 0]) {
    project = project.edit(version(sources, side));
    if (!isWide) expect(remembersBystander(project), "what the edit does not reach is kept").toBe(true);
    expect(reportsOnMain()).toEqual(side === 1 ? [rule] : []);
  }
});

test("a new parameter does not reach what only depends on the result", () => {
  const chain = Array.from({ length: 200 }, (_, at) => `export const size${at + 1} = size${at};`);
  const sources = {
    "inner.ts": "export function measure(«|unit?: string»): number { return 1; }",
    "sizes.ts": `import { measure } from "./inner.js"; const size0 = measure(); ${chain.join("")}`,
  };
  let project = Project.ofSources({ ...BYSTANDER, ...version(sources, 0) });
  for (const edit of [{}, version(sources, 1)]) {
    for (const name of ["inner.ts", "bystander.ts"]) project.lint(name);
    project = project.edit(edit);
  }
  expect(remembersBystander(project)).toBe(true);
});

/** Lints `main.ts` until answers are kept, makes the edit, and gives the analysis before any rule has run. */
function analysisAfterEdit(sources: Record<string, string>) {
  let project = Project.ofSources(version(sources, 0));
  for (const edit of [{}, version(sources, 1)]) {
    project.lint("main.ts");
    project = project.edit(edit);
  }
  return { analysis: Analysis.of(project.program, undefined), main: project.file("main.ts") };
}

test("a caller is spared an edit to a callee that still has nothing to do with locks", () => {
  const { analysis, main } = analysisAfterEdit({
    "inner.ts": `import { Mutex } from "tenure";
      export async function save(): Promise<void> { await Promise.resolve(«1|2»); console.log(); }
      export const other = { async save(): Promise<void> { await new Mutex(0).withLock(() => {}); } };`,
    "main.ts": `import { Mutex } from "tenure";
      import { save } from "./inner.js";
      export async function main(lock: Mutex<0>): Promise<void> { using guard = await lock.lock(); await save(); }`,
  });
  expect(analysis.memory.keepsake("meetings", main.statements[2])?.answer).toEqual([]);
});

test("the calls of an edited function are not resolved again", () => {
  const { analysis, main } = analysisAfterEdit({
    "main.ts": `import type { Owned } from "tenure";
      export function main(page: Owned<number>): void { page.release(); console.log(«1|2, 3»); }`,
  });
  const call = main.statements[1].body.statements[0].expression;
  expect(analysis.memory.typed("receiver", call, () => undefined)?.release).toContain("release");
});

test("a new parameter does not reach the callers of another method of that name", () => {
  const { analysis, main } = analysisAfterEdit({
    "main.ts": `import type { Owned } from "tenure";
      class Reader { run(page: Owned<number>): void { page.release(); } }
      export function main(reader: Reader, page: Owned<number>): void { reader.run(page); console.log(); }
      export class Job { run(«|speed?: number»): void {} }`,
  });
  expect(analysis.memory.keepsake("ownership", main.statements[2])?.answer).toEqual([]);
});
