import { existsSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { temporaryProject, writeFiles } from "../support/temporary-project.js";
import { BUGGY, check, compilerOptions, UNSAFE } from "./run-tenure.js";

const RULE = "tenure/require-safety-comment";
const FILE = "eslint-suppressions.json";
const project = (files) => temporaryProject({ "tsconfig.json": { compilerOptions }, ...files });
const saved = (cwd, name = FILE) => JSON.parse(readFileSync(`${cwd}/${name}`, "utf8"));
const counts = (count, others = {}) => ({ ...others, [RULE]: { count } });

it("hides what was recorded, and shows all of a file's reports once there is one more", async () => {
  const cwd = project({ "src/a.ts": BUGGY, "src/b.ts": BUGGY, "src/clean.ts": "" });
  expect(await check(cwd, "--suppress-all")).toMatchObject({ status: 0, reports: [] });
  expect(saved(cwd)).toEqual({ "src/a.ts": counts(1), "src/b.ts": counts(1) });
  writeFiles(cwd, { "src/a.ts": `${BUGGY}peek(2);` });
  const { status, reports, stderr } = await check(cwd);
  expect({ status, reports }).toEqual({ status: 1, reports: ["src/a.ts:3", "src/a.ts:4"] });
  expect(stderr).toContain(`${FILE} hides 1 problem.`);
});

it("prunes only its own rules, in files that were checked or are gone", async () => {
  const other = { "no-var": { count: 2 } };
  const kept = { "broken.ts": counts(5), "elsewhere/c.ts": counts(5) };
  const cwd = project({
    "fewer.ts": BUGGY,
    "mended.ts": UNSAFE,
    "new.ts": BUGGY,
    "broken.ts": "const = ;",
    "elsewhere/c.ts": "",
    [FILE]: { ...kept, "fewer.ts": counts(3), "mended.ts": counts(1, other), "gone.ts": counts(1) },
  });
  const paths = ["fewer.ts", "mended.ts", "new.ts", "broken.ts"];
  expect((await check(cwd, ...paths)).stderr).toContain("counts 3 problems no longer found");
  expect((await check(cwd, ...paths, "--prune-suppressions")).reports).toEqual(["new.ts:3"]);
  expect(saved(cwd)).toEqual({ ...kept, "fewer.ts": counts(1), "mended.ts": other });
});

it("takes another location", async () => {
  const cwd = project({ "a.ts": BUGGY });
  const elsewhere = ["--suppressions-location", "debt.json"];
  expect(await check(cwd, ...elsewhere)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Cannot read debt.json"),
  });
  await check(cwd, "--suppress-all", ...elsewhere);
  expect(saved(cwd, "debt.json")).toEqual({ "a.ts": counts(1) });
  expect(existsSync(`${cwd}/${FILE}`)).toBe(false);
  expect(await check(cwd, "--suppress-all", "--suppressions-location", "no/debt.json")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Cannot write no/debt.json"),
  });
});

it.each(["{", "[]", `{ "a.ts": { "${RULE}": 1 } }`])("refuses %s, and leaves it as it is", async (text) => {
  const cwd = project({ "a.ts": BUGGY, [FILE]: text });
  expect(await check(cwd, "--suppress-all")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`Cannot read ${FILE}`),
  });
  expect(readFileSync(`${cwd}/${FILE}`, "utf8")).toBe(text);
});
