import { describe, expect, it } from "vitest";
import { temporaryProject, writeFiles } from "../support/temporary-project.js";
import { asyncOptions, check, tenure } from "./run-tenure.js";

const project = (declarations, source, files = {}) =>
  temporaryProject({
    "tsconfig.json": { compilerOptions: asyncOptions },
    "node_modules/vendor/index.d.ts": declarations,
    "a.ts": `import * as vendor from "vendor";\n${source}`,
    ...files,
  });

async function coverage(cwd, ...args) {
  const { status, stdout, stderr } = await tenure(cwd, ["coverage", "--format", "json", ...args]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const counted = (kinds) => kinds.map(({ count, name, from }) => `${count} ${name} ${from}`);

const VENDOR = `export interface Page { close(): void }
export interface Socket { destroy(): void }
/** @resource end */
export interface Job { end(): void }
/** @owned */
export function start(): Job;
export function submit(job: unknown): void;`;
const SOURCE = `export function tidy(page: vendor.Page, a: vendor.Socket, b: vendor.Socket, other: any) {
  page.close();
  a.destroy();
  b.destroy();
  other.release();
}
export function work() {
  vendor.start().end();
  const job = vendor.start();
  vendor.submit(job);
}`;

it("lists what was followed, what was lost and the unknown releases, commonest first", async () => {
  const { resources, lost, unknownReleases } = await coverage(project(VENDOR, SOURCE));
  expect(resources).toMatchObject([
    { name: "Job", from: "vendor", evidence: "tag", sites: [{ filePath: "a.ts", line: 9 }, { line: 10 }] },
  ]);
  expect(lost).toMatchObject([{ from: "vendor", sites: [{ line: 11, what: "`job`" }] }]);
  expect(counted(unknownReleases)).toEqual(["2 Socket vendor", "1 Page vendor", "1 other undefined"]);
});

it("gives `tenure check` the same counts, for its text alone", async () => {
  const cwd = project(VENDOR, SOURCE);
  expect((await tenure(cwd, ["check"])).stderr).toContain(
    "Followed 2 resources and 0 locks, and did not understand 4 releases.",
  );
  expect((await check(cwd)).stderr).toBe("");
});

it("names each model and entry that matched nothing", async () => {
  const models = [
    { name: "typo", from: ["vendor"], types: { Page: { resource: ["clsoe"] } }, functions: { strat: {} } },
    { name: "elsewhere", from: ["other"], types: { Socket: { resource: ["destroy"] } } },
    { name: "right", from: ["vendor"], functions: { submit: { consumes: ["job"] } } },
  ];
  const { unmatched } = await coverage(project(VENDOR, SOURCE, { "package.json": { tenure: { models } } }));
  expect(unmatched.map(({ model, entry, reason }) => `${model} ${entry}: ${reason}`)).toMatchInlineSnapshot(`
    [
      "typo types.Page.resource.clsoe: \`Page\` has no such member. Did you mean "close"?",
      "typo functions.strat: Nothing of this name is declared.",
      "elsewhere undefined: No entry matched.",
      "elsewhere types.Socket: \`from\` does not list the place that declares it. That is "vendor".",
    ]
  `);
});

describe("a starter model finds the bug that was missed", () => {
  const nested = (take, giveBack) => `const gate = new vendor.Gate();
export async function outer() { ${take}; try { await inner(); } finally { ${giveBack}; } }
async function inner() { ${take}; ${giveBack}; }`;

  it.each([
    [
      "Page",
      "export interface Page { close(): void; draw(): void }\nexport function page(): Page;",
      "export function leak() {\nvendor.page().draw(); }",
    ],
    [
      "Gate",
      "export class Gate { lock(): Promise<() => void> }",
      nested("const open = await gate.lock()", "open()"),
    ],
    [
      "Gate",
      "export class Gate { lock(): Promise<void>; unlock(): void }",
      nested("await gate.lock()", "gate.unlock()"),
    ],
    [
      "vendor",
      "export class Gate { lock(): Promise<Pass> }\nexport interface Pass { release(): void }",
      nested("const pass = await gate.lock()", "pass.release()"),
    ],
    [
      "Gate",
      "export class Gate { withLock<T>(key: string, task: () => Promise<T>): Promise<T> }",
      `const gate = new vendor.Gate();\ngate.withLock("a", () => gate.withLock("a", async () => {}));`,
    ],
  ])("for %s in %j", async (name, declarations, source) => {
    const cwd = project(declarations, source);
    expect((await check(cwd)).reports).toEqual([]);
    writeFiles(cwd, { "model.json": (await tenure(cwd, ["coverage", "--model", name])).stdout });
    expect((await check(cwd, "--settings", "model.json")).reports).toEqual(["a.ts:3"]);
    const { unknownLocks, unknownReleases, unmatched } = await coverage(cwd, "--settings", "model.json");
    expect([...unknownLocks, ...unknownReleases, ...unmatched]).toEqual([]);
  });
});

it("says so if there is nothing of that name to describe", async () => {
  expect(await tenure(project(VENDOR, SOURCE), ["coverage", "--model", "Absent"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no unknown type, function or package "Absent"'),
  });
});
