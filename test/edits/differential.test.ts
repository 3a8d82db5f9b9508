// TENURE_SEED and TENURE_PROGRAMS choose other edits, or more of them.
import { readFileSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";
import { applyEdits, findAll } from "../../bench/support/syntax.js";
import { seeded } from "../../bench/support/random.js";
import { Project, sourcesIn } from "../support/project.js";

const SEED = process.env.TENURE_SEED ?? "1";
const COUNT = Number(process.env.TENURE_PROGRAMS ?? 8);
const TESTS = new URL("..", import.meta.url);

/** Drops a statement from about a fifth of the functions, and moves all of them down. */
function thinOut(text: string, random: ReturnType<typeof seeded>) {
  const file = ts.createSourceFile("main.ts", text, ts.ScriptTarget.Latest, true);
  const parts = file.statements.flatMap((node) => (ts.isClassDeclaration(node) ? [...node.members] : [node]));
  const isStep = (node) => ts.isBlock(node.parent) && ts.isExpressionStatement(node);
  const dropped = parts.flatMap((part) =>
    random.chance(0.2) ? (random.pick(findAll(part, isStep)) ?? []) : [],
  );
  const edits = dropped.map((node) => ({ start: node.getStart(), end: node.end, text: "" }));
  return `// An edit.\n${applyEdits(text, edits)}`;
}

test("after an edit, the reports are those of a program that remembers nothing", () => {
  const fixtures = sourcesIn(TESTS).filter((name) => /^(flow|locks)[\\/]fixtures[\\/][\w-]+\.ts$/.test(name));
  let changes = 0;
  for (let index = 0; index < COUNT; index++) {
    const random = seeded(`${SEED} ${index}`);
    const name = random.pick(fixtures);
    const original = readFileSync(new URL(name, TESTS), "utf8");
    let project = Project.ofSources({ "main.ts": original });
    const before = project.lint("main.ts");
    for (const text of [original, thinOut(original, random), original]) {
      project = project.edit({ "main.ts": text });
      // A copy under another name shares no syntax tree, and so nothing that was kept for one.
      const forgetful = Project.ofSources({ [`copy${index}.ts`]: text });
      const reports = project.lint("main.ts");
      const expected = forgetful
        .lint(`copy${index}.ts`)
        .map((each) => ({ ...each, message: each.message.replaceAll(`copy${index}.ts`, "main.ts") }));
      expect(reports, `${name}, edit ${index}`).toEqual(expected);
      if (reports.length !== before.length) changes++;
    }
  }
  expect(changes, "the edits that change the number of reports").toBeGreaterThan(COUNT / 4);
});
