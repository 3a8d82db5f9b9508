import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { testFixtures } from "../support/fixtures.js";
import { temporaryProject } from "../support/temporary-project.js";

const root = process.cwd();
const start = (cwd, ...args) =>
  spawnSync("npm", ["start", "--silent", "--prefix", root, "--", ...args], { cwd, encoding: "utf8" });

describe("each planted bug is found", () => testFixtures("examples/planted-bugs"));

it("`npm start` tells their stories, and succeeds", () => {
  const { status, stdout } = start(root);
  for (const rule of [
    "no-use-after-release",
    "no-leak",
    "no-escape",
    "require-safety-comment",
    "lock-order",
  ]) {
    expect(stdout).toContain(`error[tenure/${rule}]`);
  }
  for (const label of ["acquired here", "released here", "used here"]) expect(stdout).toContain(label);
  expect(status).toBe(0);
});

it("`npm start -- DIR` exits as `tenure check` does, with DIR relative to the user's folder", () => {
  const cwd = temporaryProject({
    "clean/a.ts": "export {};",
    "buggy/a.ts": "/** @unsafe Mapped. */\ndeclare function peek(): void;\npeek();",
  });
  expect(["clean", "buggy", "absent"].map((folder) => start(cwd, folder).status)).toEqual([0, 1, 2]);
});
