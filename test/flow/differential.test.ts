// The analyser against the runtime. TENURE_SEED and TENURE_PROGRAMS choose other programs, or more of them.
import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { isFailure, ruleOf } from "../../bench/support/typed-lint.js";
import { describeMessages, Project } from "../support/fixtures.js";
import { execute, type Truth } from "./differential/execute.js";
import { generate } from "./differential/generate.js";
import * as helpers from "./differential/helpers.js";

const SEED = process.env.TENURE_SEED ?? "1";
const COUNT = Number(process.env.TENURE_PROGRAMS ?? 600);
const RULES = { "no-use-after-release": "uses", "no-leak": "leaks" } as const;
const IMPORTS = `import { Arc, Owned } from "tenure"; import { ${Object.keys(helpers).join(", ")} } from "./helpers.js";`;

const programs: { name: string; code: string; truth: Truth }[] = [];
let project: Project;

beforeAll(async () => {
  // More than enough: some are moot, and some do not compile because TypeScript narrows a variable to `never`.
  const drafts = Array.from({ length: Math.ceil(COUNT * 1.5) }, (_, index) => ({
    name: `program-${index}.ts`,
    code: generate(`${SEED} ${index}`),
  }));
  project = Project.ofSources({
    "helpers.ts": readFileSync(new URL("differential/helpers.ts", import.meta.url), "utf8"),
    // On the program's first line, so that line numbers agree.
    ...Object.fromEntries(drafts.map(({ name, code }) => [name, `${IMPORTS} export ${code}`])),
  });
  for (const { name, code } of drafts) {
    if (programs.length === COUNT) break;
    if (project.typeErrors(name).length > 0) continue;
    const truth = await execute(code);
    if (!truth.isMoot) programs.push({ name, code, truth });
  }
});

test("there are enough programs, of every outcome", () => {
  const share = (test) => programs.filter(({ truth }) => test(truth)).length / COUNT;
  expect(programs).toHaveLength(COUNT);
  expect(project.typeErrors("helpers.ts")).toEqual([]);
  expect(share(({ uses }) => uses.size > 0)).toBeGreaterThan(0.15);
  expect(share(({ leaks }) => leaks.size > 0)).toBeGreaterThan(0.15);
  expect(share(({ uses, leaks }) => uses.size + leaks.size === 0)).toBeGreaterThan(0.15);
});

test("the programs have every construct", () => {
  const constructs = [
    ...[
      "else",
      "while (",
      "for (",
      "do {",
      "break loop",
      "continue loop",
      "break block",
      "continue;",
      "switch",
    ],
    ...[
      "catch",
      "finally",
      "using",
      "await",
      "yield",
      "throw",
      "mayThrow",
      "&&",
      "||",
      "??=",
      "?.",
      "== null",
    ],
    ...["const alias", "let flag", "const flag", ".move()", ".clone()", "drop(", "look(", "dropInFinally("],
    ...["new Vault()", ".close()", ".audit(", ".shut(", ".make()", "clerks.day.drop(", "clerks.night.look("],
  ];
  expect(constructs.filter((text) => !programs.some(({ code }) => code.includes(text)))).toEqual([]);
});

test("reports stand exactly where some execution has a use after release or a leak", () => {
  const wrong = programs.flatMap(({ name, code, truth }) => {
    const messages = project.lint(name, { only: Object.keys(RULES) });
    const lines = code.split("\n").map((text, index) => {
      const line = index + 1;
      const expected = Object.keys(RULES).filter((rule) => truth[RULES[rule]].has(line));
      const reported = messages.filter((each) => each.line === line).map(ruleOf);
      const faults = [
        ...expected.filter((rule) => !reported.includes(rule)).map((rule) => `MISSED ${rule}`),
        ...reported.filter((rule) => !expected.includes(rule)).map((rule) => `FALSE ${rule}`),
      ];
      const mark = expected.length > 0 ? ` //~ ${expected.join(" ")}` : "";
      return { faults, text: [`${String(line).padStart(3)} ${text}${mark}`, ...faults].join("   <-- ") };
    });
    if (!messages.some(isFailure) && lines.every(({ faults }) => faults.length === 0)) return [];
    return [[name, ...lines.map(({ text }) => text), describeMessages(messages)].join("\n")];
  });
  const shortest = wrong.toSorted((a, b) => a.length - b.length).slice(0, 8);
  expect(wrong.length, `Programs with wrong reports. The shortest:\n\n${shortest.join("\n\n")}\n\n`).toBe(0);
});
