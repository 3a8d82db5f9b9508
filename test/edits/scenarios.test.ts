import { expect, test } from "vitest";
import { ruleOf } from "../../bench/support/typed-lint.js";

import { Project } from "../support/project.js";
import { SCENARIOS } from "./scenarios.js";

const version = (sources, side: number) =>
  Object.fromEntries(
    Object.entries<string>(sources).map(([name, text]) => [
      name,
      text.replace(/«(.*?)\|(.*?)»/g, (...match) => match[side + 1]),
    ]),
  );

test.each(Object.entries(SCENARIOS))("reports follow an edit to %s", (_, { rule, sources }) => {
  let project = Project.ofSources(version(sources, 0));
  const reportsOnMain = () => {
    for (const name of Object.keys(sources)) project.lint(name);
    return project.lint("main.ts").map(ruleOf);
  };

  expect(reportsOnMain()).toEqual([]);

  for (const side of [1, 0]) {
    project = project.edit(version(sources, side));

    expect(reportsOnMain()).toEqual(side === 1 ? [rule] : []);
  }
});
