// The command does not run ESLint, and must say what ESLint would.
import plugin from "tenure/eslint";
import { expect, it } from "vitest";
import { lintText } from "../support/lint-text.js";
import { temporaryProject } from "../support/temporary-project.js";
import { check, compilerOptions, UNSAFE } from "./run-tenure.js";

const RULE = "tenure/require-safety-comment";
const CASES = {
  "next line": `// eslint-disable-next-line ${RULE} -- why\npeek(1);\npeek(2);`,
  "next line, from a block": `/* eslint-disable-next-line\n  other/rule,\n  "${RULE}" */\npeek(1);\npeek(2);`,
  "same line": `peek(1); // eslint-disable-line\npeek(2); // eslint-disable-line tenure/no-leak`,
  "same line, from a block of two": `peek(1); /* eslint-disable-line\n*/ peek(2);`,
  "a stretch": `peek(1); /* eslint-disable */ peek(2);\npeek(3); /* eslint-enable */ peek(4);`,
  "one rule on again": `/* eslint-disable */\npeek(1);\n/* eslint-enable ${RULE} */\npeek(2);`,
  "another rule on again": `/* eslint-disable ${RULE} */\n/* eslint-enable tenure/no-leak */\npeek(1);`,
  "a stretch from a line comment": `// eslint-disable\npeek(1);`,
  JSDoc: `/** eslint-disable */\npeek(1);`,
  "in an empty block": `function f() { /* eslint-disable */ }\npeek(1);`,
  "at the end": `peek(1); // eslint-disable-line`,
  "in literals":
    "peek('/* eslint-disable */', `${1} /* eslint-disable */`, /[/* eslint-disable */]/);\npeek(2);",
  "in another comment": `// not /* eslint-disable */\npeek(1); /* // eslint-disable-line */`,
  "turned off": `peek(1);\n/* eslint ${RULE}: off */`,
  "with options": `/* eslint ${RULE}: ["error", { assertions: true }] */\nconst a = 1 as number;`,
  "a broken setting": `/* eslint ${RULE}: [ */\npeek(1);`,
  "a suggestion": `// SAFETY: for nothing.\r\nconst a = 1;`,
  "a syntax error": `peek(1);\nconst b = ;`,
};

it("gives ESLint's messages, whatever its comments say", async () => {
  const texts = Object.values(CASES).map((text) => UNSAFE + text);
  const files = Object.fromEntries(Object.keys(CASES).map((name, index) => [`${name}.ts`, texts[index]]));
  const cwd = temporaryProject({ "tsconfig.json": { compilerOptions }, ...files });
  const essence = ({ ruleId, messageId, message, line, column, endLine, endColumn, suggestions = [] }) =>
    JSON.stringify({ ruleId, messageId, message, line, column, endLine, endColumn, suggestions });
  const results = JSON.parse((await check(cwd)).stdout);
  expect(results).toHaveLength(texts.length);
  for (const { filePath, messages } of results) {
    const expected = lintText(files[filePath.slice(cwd.length + 1)], plugin.configs.recommended).filter(
      ({ ruleId, message }) => ruleId?.startsWith("tenure/") || message.startsWith("Parsing error"),
    );
    expect(messages.map(essence), filePath).toEqual(expected.map(essence));
  }
});

it("checks JavaScript that has type annotations", async () => {
  const cwd = temporaryProject({
    "jsconfig.json": { compilerOptions },
    "a.js": `${UNSAFE}let a: number = peek(1);`,
  });
  expect(await check(cwd)).toMatchObject({ status: 1, reports: ["a.js:3"] });
});
