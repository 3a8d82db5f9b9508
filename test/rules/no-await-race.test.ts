import { beforeAll, expect, test } from "vitest";
import { expectMarkedReports, Project } from "../support/fixtures.js";
import { framesOf } from "../support/message-frames.js";

let project: Project;
beforeAll(() => {
  project = Project.ofFolder(new URL("fixtures/no-await-race", import.meta.url));
});

test("the messages", async () => {
  expect(project.typeErrors("messages.ts")).toEqual([]);
  await expect(framesOf(project, "no-await-race", ["messages.ts"])).toMatchFileSnapshot(
    "snapshots/no-await-race.txt",
  );
});

test("it differs from require-atomic-updates as its page says", () => {
  expectMarkedReports(project, "compared.ts", { rules: { "require-atomic-updates": "error" } });
});
