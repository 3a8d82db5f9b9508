import { readdirSync } from "node:fs";
import tenure from "tenure/eslint";
import { expect, it } from "vitest";
import { lintText } from "../support/lint-text.js";

const { recommended, strict } = tenure.configs;
const reports = (text, config, options?) =>
  lintText(text, config, options).map(({ ruleId, line }) => `${line} ${ruleId}`);

it("turns on every rule of the rules folder in both configs", () => {
  const names = readdirSync("rules")
    .filter((file) => file.endsWith(".ts") && !["index.ts", "all-rules.ts"].includes(file))
    .map((file) => `tenure/${file.slice(0, -3)}`);
  expect(recommended.rules).toEqual(Object.fromEntries(names.map((name) => [name, "error"])));
  expect(Object.keys(strict.rules).sort()).toEqual(names.sort());
  expect(recommended.plugins.tenure).toBe(tenure);
});

it("asks for a reason on a cast only under strict, and accepts one under both", () => {
  const text = "1 as number;\n// SAFETY: it is one.\n2 as number;";
  expect(reports(text, recommended)).toEqual([]);
  expect(reports(text, strict)).toEqual(["1 tenure/require-safety-comment"]);
});

it("takes safety comments for prose only in a program with nothing unsafe", () => {
  const text = "// Safety: check twice.\nlet a;\n// SAFETY: it is fine.\nlet b;";
  expect(reports(text, recommended)).toEqual([]);
  expect(reports(`${text}\n/** @unsafe Mapped. */\ndeclare function peek(): void;`, recommended)).toEqual([
    "1 tenure/no-unneeded-safety-comment",
    "3 tenure/no-unneeded-safety-comment",
  ]);
});

it("reads the tags of JavaScript", () => {
  const text = "/** @unsafe Mapped. */\nexports.peek = function () {};\nexports.peek();";
  expect(reports(text, recommended, { fileName: `${process.cwd()}/only.js` })).toEqual([
    "3 tenure/require-safety-comment",
  ]);
});
