// The lock and race rules against executions. TENURE_SEED and TENURE_PROGRAMS choose other programs, or more of them.
import { expect, test } from "vitest";
import { ruleOf } from "../../bench/support/typed-lint.js";
import { describeMessages, Project } from "../support/fixtures.js";
import { generateNestings, generateUpdates, LOCKS, PRELUDE } from "./differential/generate.js";
import { compile, explore } from "./differential/schedule.js";

const SEED = process.env.TENURE_SEED ?? "1";
const COUNT = Number(process.env.TENURE_PROGRAMS ?? 60);
const LOCK_NAME = new RegExp(LOCKS.join("|"), "g");

/** Asserts that each program's reports say what its executions do, and gives those verdicts. */
async function agreedVerdicts(generate, executed, reported) {
  const programs = Array.from({ length: COUNT }, (_, index) => generate(`${SEED} ${index}`));
  const project = Project.ofSources(
    Object.fromEntries(programs.map((code, at) => [`${at}.ts`, PRELUDE + code])),
  );
  const verdicts: string[] = [];
  const wrong: string[] = [];
  for (const [at, code] of programs.entries()) {
    const messages = project.lint(`${at}.ts`);
    expect(project.typeErrors(`${at}.ts`), code).toEqual([]);
    const truth = await executed(code);
    verdicts.push(truth);
    if (reported(messages) !== truth)
      wrong.push(`${code}\nExecuted: ${truth}\n${describeMessages(messages)}`);
  }
  const shortest = wrong.toSorted((a, b) => a.length - b.length).slice(0, 4);
  expect(wrong.length, `Programs with wrong reports. The shortest:\n\n${shortest.join("\n\n")}\n\n`).toBe(0);
  return verdicts;
}

const shareOf = (verdicts, pattern) => verdicts.filter((verdict) => pattern.test(verdict)).length / COUNT;

/** A task that waits for itself never gets to what follows, so nothing else can be said of its program. */
function verdictOn(waits: (readonly string[])[]) {
  if (waits.some(([held, wanted]) => held === wanted)) return "nested";
  return [...new Set(waits.map((wait) => wait.join(" → ")))].sort().join(", ") || "fine";
}

test("a nesting or an order is reported exactly if it deadlocks under some schedule", async () => {
  const executed = async (code) => {
    const program = compile(code, false);
    const waits = [];
    // A cycle of three locks takes three tasks, and a task has at most two of its edges.
    for (const tasks of ["001", "011"]) {
      const outcomes = await explore(
        program,
        [...tasks].map((index) => `task${index}`),
      );
      waits.push(...outcomes.flatMap(({ deadlock }) => deadlock));
    }
    return verdictOn(waits);
  };
  const waitIn = (report) => {
    const [wanted, held] = report.message.match(LOCK_NAME) ?? [];
    return (
      { "no-nested-lock": [wanted, wanted], "lock-order": [held, wanted] }[ruleOf(report)] ?? [report.message]
    );
  };
  const verdicts = await agreedVerdicts(generateNestings, executed, (reports) =>
    verdictOn(reports.map(waitIn)),
  );
  for (const pattern of [/fine/, /nested/, /→/]) expect(shareOf(verdicts, pattern)).toBeGreaterThan(0.1);
});

test("an update is reported exactly if one is lost under some schedule", async () => {
  const executed = async (code) => {
    const program = compile(code, true);
    const outcomes = [
      ...(await explore(program, ["task0", "task1"])),
      ...(await explore(program, ["task1", "task1"])),
    ];
    expect(outcomes.flatMap(({ deadlock }) => deadlock)).toEqual([]);
    return outcomes.every(({ total }) => total === 2) ? "fine" : "lost";
  };
  const verdictOf = (report) =>
    ["no-await-race", "no-escape"].includes(ruleOf(report)) ? "lost" : report.message;
  const reported = (reports) => [...new Set(reports.map(verdictOf))].join() || "fine";
  const verdicts = await agreedVerdicts(generateUpdates, executed, reported);
  for (const pattern of [/fine/, /lost/]) expect(shareOf(verdicts, pattern)).toBeGreaterThan(0.25);
});
