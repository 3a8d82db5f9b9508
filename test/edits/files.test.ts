// As in an editor: the linted file keeps its syntax tree while another file changes.
import { expect, test } from "vitest";
import { ruleOf } from "../../bench/support/typed-lint.js";
import { Project } from "../support/fixtures.js";
import { readSources, SHOP } from "../robustness/shop.js";

const rulesOf = (project: Project, name: string) => project.lint(name).map(ruleOf);

test("reports follow edits to a function two calls away", () => {
  const inner = (body: string, doc = "") =>
    `import type { Owned } from "tenure";\n${doc}\nexport function inner(page: Owned<number>): void { ${body} }`;
  let project = Project.ofSources({
    "inner.ts": inner("page.release();"),
    "outer.ts": `import type { Owned } from "tenure";
      import { inner } from "./inner.js";
      export function outer(page: Owned<number>): void { inner(page); }`,
    "main.ts": `import { Owned } from "tenure";
      import { outer } from "./outer.js";
      export function main(): number {
        const page = Owned.of(1, () => {});
        outer(page);
        return page.value;
      }`,
  });
  const tree = project.file("main.ts");
  const steps = [
    [inner("page.release();"), "no-use-after-release"],
    [inner("void page.value;"), "no-leak"],
    [inner("void page.value;", "/** @consumes page */"), "no-use-after-release"],
    [inner("void page.value;"), "no-leak"],
  ];
  for (const [text, rule] of steps) {
    project = project.edit({ "inner.ts": text });
    expect(rulesOf(project, "main.ts"), text).toEqual([rule]);
  }
  expect(project.file("main.ts")).toBe(tree);
});

test("a lock cycle follows edits to a file that the linted one does not import", () => {
  const sources = readSources(SHOP);
  let project = Project.ofSources(sources);
  expect(rulesOf(project, "sell.ts")).toEqual(["lock-order"]);

  project = project.edit({ "audit.ts": "export {};" });
  expect(rulesOf(project, "sell.ts")).toEqual([]);

  project = project.edit({ "moved.ts": `\n\n\n${sources["audit.ts"]}` });
  expect(project.lint("sell.ts").map(({ message }) => message)).toEqual([
    expect.stringMatching(/moved\.ts\D+8\b/),
  ]);

  project = project.edit({
    "locks.ts": sources["locks.ts"].replace("await ledger.lock()", "await new Mutex(0).lock()"),
  });
  expect(rulesOf(project, "sell.ts")).toEqual([]);
});
