import { Linter } from "eslint";
import tenure from "tenure/eslint";
import { describe, expect, it } from "vitest";
import { defineRule } from "../../../rules/support/define-rule.js";
import { lintText } from "../../support/lint-text.js";
import { temporaryProject, writeFiles } from "../../support/temporary-project.js";

/** A config with two rules that share `find`. */
function twoRules(find) {
  const meta = { hasSuggestions: true, messages: { found: "Found.", cure: "Cure it." } };
  const rules = { a: defineRule({ name: "a", meta, find }), b: defineRule({ name: "b", meta, find }) };
  return { plugins: { test: { rules } }, rules: { "test/a": "error", "test/b": "error" } };
}

it("says once that text without a file name has no types", () => {
  expect(new Linter().verify("let a;", tenure.configs.recommended).map(({ message }) => message)).toEqual([
    expect.stringContaining("Give the text a file name"),
  ]);
});

describe("the `tenure` key of package.json", () => {
  const messages = (manifest, config = {}) => {
    const cwd = temporaryProject({ "package.json": manifest });
    writeFiles(cwd, {
      "tsconfig.json": { compilerOptions: { noLib: true, types: [] } },
      "src/a.ts": "let a;",
    });
    const configs = [{ files: ["**/*.ts"], ...config }, tenure.configs.recommended];
    return new Linter({ cwd }).verify("let a;", configs, `${cwd}/src/a.ts`).map(({ message }) => message);
  };

  it("holds the settings, unless ESLint's config has some", () => {
    expect(messages({ tenure: { models: 1 } })).toEqual([expect.stringMatching(/not valid.*models/)]);
    expect(messages({ tenure: { models: 1 } }, { settings: { tenure: {} } })).toEqual([]);
  });

  it("is named when it cannot be read", () => {
    expect(messages(`{ "tenure": `)).toEqual([
      expect.stringContaining("Cannot read settings from package.json"),
    ]);
    expect(messages(`{ "name": `)).toEqual([]);
  });
});

describe("an exception", () => {
  it("becomes one message, and earlier findings stay", () => {
    const config = twoRules(function* ({ file }) {
      yield { kind: "found", span: { file, start: 4, end: 5 } };
      throw new TypeError("no such node");
    });
    expect(lintText("let a;", config).map(({ message }) => message)).toEqual([
      expect.stringMatching(/bug in Tenure: TypeError: no such node, at /),
      "Found.",
      "Found.",
    ]);
  });

  it("about the settings is not called a bug", () => {
    const config = twoRules(() => {
      throw Object.assign(new Error("models[0] has no name."), { name: "SettingsError" });
    });
    expect(lintText("let a;", config).map(({ message }) => message)).toEqual([
      "Tenure's settings are not valid, so this file was not checked. models[0] has no name.",
    ]);
  });
});

it.each([
  ["let target;", 1, 4, "x\ny"],
  ["\uFEFFlet target;", 1, 4, "x\ny"],
  ["\uFEFF;\r\nlet target;", 2, 7, "x\r\ny"],
])("places a report and its suggestion in %j", (text, line, offset, replacement) => {
  const config = twoRules(({ file }) => {
    const range = { start: file.text.indexOf("target"), end: file.text.indexOf("target") + 6 };
    return [
      {
        kind: "found",
        span: { file, ...range },
        cures: [{ kind: "cure", edits: [{ ...range, text: "x\ny" }] }],
      },
    ];
  });
  expect(lintText(text, config)[0]).toMatchObject({
    line,
    column: 5,
    endColumn: 11,
    suggestions: [{ fix: { range: [offset, offset + 6], text: replacement } }],
  });
});
