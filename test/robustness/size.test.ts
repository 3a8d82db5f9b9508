import { expect, test } from "vitest";
import { SHAPES } from "../../bench/lint/shapes.js";
import { expectMarkedReports, Project } from "../support/fixtures.js";

const cases = Object.entries(SHAPES).flatMap(([name, { size }]) => [
  [name, size],
  [name, size * 10],
]);

test.for(cases)("%s at size %d gets its two findings", ([name, size]) => {
  expectMarkedReports(Project.ofSources(SHAPES[name].sources(size)), "main.ts");
});

test("a lock whose type is too deep to work out costs its function one message, and no other its report", () => {
  const length = 20_000;
  const copies = Array.from({ length }, (_, at) => `const a${at + 1} = a${at};`).join("\n");
  const project = Project.ofSources({
    "main.ts": `import type { Mutex } from "async-mutex";
      export async function deep(a0: Mutex) { ${copies} await a${length}.runExclusive(() => 1); }
      export const nested = (lock: Mutex) => lock.runExclusive(() => lock.runExclusive(() => 1));`,
  });
  expect(project.lint("main.ts").map(({ messageId }) => messageId)).toEqual(["overBudget", "lockedAgain"]);
});
