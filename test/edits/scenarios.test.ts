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
