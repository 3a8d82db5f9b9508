// The other tests hold TypeScript 6 to the fixtures' marks. This one holds 7 to the same reports, word for word.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../../bench/check/install.js";
import { sourcesIn } from "../../support/project.js";
import { temporaryFolder } from "../../support/temporary-project.js";
import { commandOn } from "./commands.js";

const commands = [commandOn("typescript"), commandOn("typescript-7")];

const compilerOptions = {
  strict: true,
  target: "esnext",
  module: "nodenext",
  moduleDetection: "force",
  jsx: "preserve",
  allowJs: true,
  checkJs: true,
  types: ["node"],
  typeRoots: [path.join(ROOT, "node_modules/@types")],
};

/** TypeScript 7 no longer takes a function with a `prototype` for a class, so `this` has no type in its methods. */
function isInPrototypeMethod({ filePath, line }) {
  const above = readFileSync(filePath, "utf8").split("\n").slice(0, line);
  return /\.[cm]?js$/.test(filePath) && /^\w+\.prototype\./.test(above.findLast((text) => /^\S/.test(text)));
}

test.each([
  ["test/cases"],
  ["test/flow/fixtures"],
  ["test/flow/strict/fixtures", "--strict"],
  ["test/handles/fixtures"],
  ["test/locks/fixtures"],
  ["test/models/fixtures"],
  ["test/rules/fixtures", "--strict"],
  ["test/robustness/fixtures", "--strict"],
  ["examples"],
])("%s gets the same reports on both compilers", async (name, ...flags) => {
  const folder = path.join(ROOT, name);
  const files = sourcesIn(folder).map((file) => path.join(folder, file));
  const tsconfig = path.join(temporaryFolder(), "tsconfig.json");
  writeFileSync(tsconfig, JSON.stringify({ compilerOptions, files }));
  const [six, seven] = await Promise.all(
    commands.map(async ({ run }) => {
      const { stdout, stderr } = await run(
        ROOT,
        "check",
        "--format",
        "json",
        "--project",
        tsconfig,
        ...flags,
      );
      expect(stdout, stderr).toMatch(/^\[/);
      return JSON.parse(stdout).flatMap(({ filePath, messages }) =>
        messages.map((each) => ({ filePath, ...each })),
      );
    }),
  );
  expect(six.length).toBeGreaterThan(0);
  expect(seven).toEqual(six.filter((report) => !isInPrototypeMethod(report)));
});
