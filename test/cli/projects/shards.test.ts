import { expect, it } from "vitest";
import { temporaryProject } from "../../support/temporary-project.js";
import { BUGGY, check, compilerOptions } from "../run-tenure.js";

const pack = (name, size) => ({
  [`${name}/tsconfig.json`]: { compilerOptions },
  ...Object.fromEntries(Array.from({ length: size }, (_, index) => [`${name}/${index}.ts`, BUGGY])),
});

async function shards(cwd, total) {
  const all = [];
  for (let index = 1; index <= total; index++) all.push(await check(cwd, "--shard", `${index}/${total}`));
  return all;
}

it("keeps projects whole where it can", async () => {
  const cwd = temporaryProject({ ...pack("a", 5), ...pack("b", 2), ...pack("c", 2) });
  const folders = (await shards(cwd, 2)).map(({ files }) => [...new Set(files.map(([first]) => first))]);
  expect(folders).toEqual([["a"], ["b", "c"]]);
});

it("cuts a project that is larger than a share", async () => {
  const sizes = (await shards(temporaryProject(pack("a", 7)), 3)).map(({ files }) => files.length);
  expect(sizes).toEqual([3, 2, 2]);
});

it("passes with nothing to do", async () => {
  const cwd = temporaryProject(pack("a", 1));
  expect(await check(cwd, "--shard", "3/3")).toMatchObject({ status: 0, files: [] });
});

it.each([1, 2, 3, 5])("gives each report of one run once, in %i shards", async (total) => {
  const cwd = temporaryProject({
    "tsconfig.json": { files: [], references: [{ path: "first.json" }, { path: "second.json" }] },
    "first.json": { compilerOptions, files: ["first.ts"] },
    "second.json": { compilerOptions, files: ["second.ts", "third.ts"] },
    "first.ts": `import "./both.js";`,
    "second.ts": `import "./both.js";\nimport "./one.js";`,
    "third.ts": BUGGY,
    "both.ts": BUGGY,
    "one.ts": BUGGY,
    "neither.ts": BUGGY,
  });
  const whole = await check(cwd);
  expect(whole.reports).toEqual(["both.ts:3", "one.ts:3", "third.ts:3"]);
  const parts = await shards(cwd, total);
  expect(parts.flatMap(({ files }) => files).sort()).toEqual(whole.files);
  expect(parts.flatMap(({ reports }) => reports).sort()).toEqual(whole.reports);
});
