import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { choosePackages, PACKAGES } from "../../bench/corpus/packages.js";
import { againstLabels, againstReports } from "../../bench/corpus/precision/changes.js";
import { labelFile, LABELS, readLabels, updated } from "../../bench/corpus/precision/labels.js";
import { score, tally } from "../../bench/corpus/precision/score.js";
import { isTest } from "../../bench/corpus/test-files.js";

const at = (line: number, file = "src/a.ts") => ({
  file,
  line,
  column: 1,
  rule: "no-leak",
  message: "Lost.",
});
const label = (verdict: string) => ({ verdict, reason: verdict && "Because." });

test("a label outlives a change of wording, and an empty one is no label", () => {
  const labels = {
    "src/a.ts:1 no-leak": label("fix"),
    "src/a.ts:2 no-leak": label(""),
    "src/a.ts:9 no-leak": label("false"),
  };
  expect(againstLabels([{ ...at(1), column: 7, message: "Gone." }, at(2), at(3)], labels)).toEqual({
    added: [at(2), at(3)],
    removed: [{ key: "src/a.ts:9 no-leak" }],
  });
});

test("against an earlier run, a new wording and a repeat are differences", () => {
  const reworded = { ...at(2), message: "Gone." };
  expect(againstReports([at(1), at(1), reworded], [at(1), at(2)])).toEqual({
    added: [at(1), reworded],
    removed: [{ key: "src/a.ts:2 no-leak", report: at(2) }],
  });
});

test("an update never drops the label of a lost report that was worth fixing", () => {
  const labels = {
    "src/a.ts:1 no-leak": label("fix"),
    "src/a.ts:2 no-leak": label("false"),
    "src/a.ts:3 no-leak": label("harmless"),
  };
  expect(updated(labels, [at(3), at(4)])).toEqual({
    "src/a.ts:1 no-leak": label("fix"),
    "src/a.ts:3 no-leak": label("harmless"),
    "src/a.ts:4 no-leak": label(""),
  });
});

test("production code and tests are scored apart, and an unlabelled report counts as false", () => {
  const counts = tally([
    {
      lines: { production: 90_000, tests: 40_000 },
      reports: [at(1), at(2), at(3), at(4), ...[1, 2, 3].map((line) => at(line, "src/a.test.ts"))],
      labels: {
        "src/a.ts:1 no-leak": label("fix"),
        "src/a.ts:2 no-leak": label("harmless"),
        "src/a.ts:3 no-leak": label("false"),
        "src/a.test.ts:1 no-leak": label("fix"),
        "src/a.test.ts:2 no-leak": label("harmless"),
      },
    },
  ]);
  expect(score(counts)).toEqual({ falseShare: 0.5, fixShare: 0.25, unwantedPer10k: 0.5 });
});

test("tests are known by their path", () => {
  const tests = ["src/a.test.ts", "src/a.spec.tsx", "test/a.ts", "src/__tests__/a.ts", "src/__mocks__/a.ts"];
  expect([...tests, "src/latest.ts", "src/contest/a.ts", "src/inspect.ts"].filter(isTest)).toEqual(tests);
});

test("every label is filled in, and is about a package of the corpus", () => {
  const names = PACKAGES.map(({ name }) => name);
  expect(names.map((name) => path.basename(labelFile(name)))).toEqual(
    expect.arrayContaining(readdirSync(LABELS)),
  );
  expect(
    names.flatMap((name) => Object.entries(readLabels(name))).filter(([, { verdict }]) => !verdict),
  ).toEqual([]);
});

test("a package that is not in the corpus is refused by name", () => {
  expect(() => choosePackages(["left-pad"])).toThrow(/left-pad is not in the corpus/);
});
