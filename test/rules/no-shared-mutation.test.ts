import { expect, test } from "vitest";
import { Project, testFixtures } from "../support/fixtures.js";
import { framesOf } from "../support/message-frames.js";

const folder = new URL("fixtures/no-shared-mutation", import.meta.url);
const only = ["no-shared-mutation"];

testFixtures(folder, { config: "strict", only });

test("a write through an Arc is reported only under strict", () => {
  expect(Project.ofFolder(folder).lint("arcs.ts", { only })).toEqual([]);
});

test("the messages", async () => {
  const project = Project.ofFolder(folder);
  await expect(
    framesOf(project, "no-shared-mutation", project.names, [{ strict: true }]),
  ).toMatchFileSnapshot("snapshots/no-shared-mutation.txt");
});
