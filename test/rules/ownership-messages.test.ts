import { beforeAll, expect, test, vi } from "vitest";
import { Project } from "../support/fixtures.js";
import { framesOf } from "../support/message-frames.js";

const folder = new URL("fixtures/ownership-messages", import.meta.url);

// A function of an ordinary size is over this budget, which shows the message without a huge fixture.
vi.mock("../../src/base/budget.js", async (original) => ({
  ...(await original<object>()),
  MAX_OPERATIONS: 200,
}));
const generated = `import { open } from "./page.js";
export function generated() {
${"  open().close();\n".repeat(200)}}`;

let project: Project;
beforeAll(() => {
  project = Project.ofFolder(folder).edit({ "generated.ts": generated });
});

test("the examples compile", () => {
  expect(project.names.flatMap((name) => project.typeErrors(name))).toEqual([]);
});

test.each([
  ["no-use-after-release", ["uses.ts", "fields.ts", "entries.ts", "libraries.ts"]],
  ["no-leak", ["leaks.ts", "fields.ts", "entries.ts", "libraries.ts", "transactions.ts", "generated.ts"]],
  ["no-escape", ["escapes.ts", "entries.ts"]],
])("the messages of %s", async (rule, names) => {
  await expect(framesOf(project, rule, names)).toMatchFileSnapshot(`snapshots/${rule}.txt`);
});
