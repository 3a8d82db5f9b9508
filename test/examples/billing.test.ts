import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { isFailure, ruleOf } from "../../bench/support/typed-lint.js";
import { Project, sourcesIn } from "../support/project.js";
import { type Mistake, MISTAKES } from "./billing-mistakes.js";

const FOLDER = "examples/billing";
const sources = Object.fromEntries(
  sourcesIn(FOLDER).map((name) => [name, readFileSync(`${FOLDER}/${name}`, "utf8")]),
);
const service = Project.ofSources(sources);

function reportsOn(project: Project, config: "recommended" | "strict") {
  return project.names.flatMap((name) =>
    project.lint(name, { config }).map((report) => {
      expect(isFailure(report), report.message).toBe(false);
      return `${name}:${report.line} ${ruleOf(report)}: ${report.message}`;
    }),
  );
}

function reportsAfter({ name, file, edits }: Mistake) {
  const text = edits.reduce((before, [from, to]) => {
    expect(before.split(from), `${name}: ${from}`).toHaveLength(2);
    return before.replace(from, () => to);
  }, sources[file]);
  const project = service.edit({ [file]: text });
  const reports = reportsOn(project, "recommended");
  expect(project.typeErrors(file), `the compiler must not catch that ${name}`).toEqual([]);
  return reports;
}

test.each(["recommended", "strict"] as const)("the service lints clean under %s", (config) => {
  expect(reportsOn(service, config)).toEqual([]);
});

test("the service has no tags", () => {
  expect(Object.values(sources).join()).not.toMatch(/\* @\w/);
});

test("at least four in five ordinary mistakes are reported", async () => {
  const outcomes = MISTAKES.map((mistake) => ({ name: mistake.name, reports: reportsAfter(mistake) }));
  const stories = outcomes.map(({ name, reports }) =>
    [name, ...(reports.length > 0 ? reports : ["missed"])].join("\n  "),
  );
  await expect(`${stories.join("\n")}\n`).toMatchFileSnapshot("billing-mistakes.snap");
  const reported = outcomes.filter(({ reports }) => reports.length > 0);
  expect(reported.length / MISTAKES.length).toBeGreaterThanOrEqual(0.8);
});
