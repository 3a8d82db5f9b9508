// `tenure check` on both compilers: its time against `tsc`, its memory against the first release, and its reports
// against the plugin's.
import path from "node:path";
import { command, printTable, wholeNumber } from "../corpus/command.js";
import { runEach, SUBJECT_OPTIONS } from "../corpus/processes.js";
import { chooseSubjects } from "../corpus/subjects.js";
import { median, reportRatio } from "../support/compare.js";
import { installCommand, ROOT } from "./install.js";
import { memoryOfRelease } from "./release.js";
import { measured, sum } from "./usage.js";

const USAGE = `Usage: npm run bench:check -- [packages] [options]

Times \`tsc --noEmit\` 6 and \`tenure check\` on TypeScript 6 and 7, one process at a time, on the named packages of the
corpus or on all. Exits with 1 if their reports differ, or a target is missed.

  --project PATH  measure this tsconfig, or the folder that holds it; may be repeated
  --rounds N      take the median of N runs (default: 1)
  --no-plugin     do not compare with the plugin's reports
  --no-release    do not compare with the first release's memory, which is measured once and kept in .cache/
  --jobs N        how many of the plugin's runs, which are not timed, go at once (default: one for each core)`;

const OPTIONS = {
  ...SUBJECT_OPTIONS,
  rounds: { type: "string", default: "1" },
  "no-plugin": { type: "boolean" },
  "no-release": { type: "boolean" },
};

const TSC = path.join(ROOT, "node_modules/typescript/bin/tsc");
const PLUGIN = path.join(ROOT, "bench/corpus/precision/job.js");

await command(USAGE, OPTIONS, async (flags, names) => {
  const rounds = wholeNumber(flags, "rounds", 1);
  const subjects = chooseSubjects(names, flags.project);
  const [six, seven] = [installCommand("typescript"), installCommand("typescript-7")];
  const contenders = { tsc: [TSC, "--noEmit"], six: [six.main, "check"], seven: [seven.main, "check"] };
  const results = [];
  try {
    for (const subject of subjects) {
      const runs = await race(subject, contenders, rounds);
      const release = flags["no-release"] ? undefined : await memoryOfRelease(subject);
      results.push({ name: subject.name, ...runs, release });
    }
  } finally {
    for (const { remove } of [six, seven]) remove();
  }
  const linted = flags["no-plugin"] ? [] : await runEach(PLUGIN, subjects, flags);
  const differences = results.flatMap((result, at) => differencesIn(result, linted[at]));
  const isFast = printCosts(results);
  const reports = sum(results.map((result) => reportsIn(result.six).length));
  const rivals = flags["no-plugin"] ? "6 and 7" : "6, 7 and the plugin";
  console.log(differences.join("\n") || `The ${reports} reports are identical on ${rivals}.`);
  return isFast && differences.length === 0 ? 0 : 1;
});

/** Each contender's output, and the medians of its costs. */
async function race({ name, tsconfig }, contenders, rounds) {
  const runs = Object.fromEntries(Object.keys(contenders).map((key) => [key, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [key, args] of Object.entries(contenders)) {
      const run = await measured(path.dirname(tsconfig), [...args, "--project", tsconfig]);
      const isDone = key === "tsc" ? run.stderr === "" : /^Checked \d/m.test(run.stdout);
      if (!isDone) throw new Error(`${name}: ${args.join(" ")} ended with ${run.status}:\n${run.stderr}`);
      runs[key].push(run);
    }
  }
  console.error(`Measured ${name}`);
  const medians = (all) =>
    ["wall", "cpu", "memory"].map((cost) => [cost, median(all.map((run) => run[cost]))]);
  return Object.fromEntries(
    Object.entries(runs).map(([key, all]) => [key, { ...all[0], ...Object.fromEntries(medians(all)) }]),
  );
}

/** The text is read, since that is the format whose time matters. */
function reportsIn({ stdout, stderr }) {
  const reports = [...stdout.matchAll(/^error\[tenure\/(.+?)\]: (.*)\n *--> (.*)$/gm)];
  const failures = stderr.match(/^tenure: error: .*/gm) ?? [];
  return [...reports.map(([, rule, message, place]) => `${place} ${rule}: ${message}`), ...failures];
}

function differencesIn({ name, six, seven }, linted) {
  const byPlugin =
    linted &&
    [...linted.reports, ...linted.failures].map(
      ({ file, line, column, rule, message }) => `${file}:${line}:${column} ${rule}: ${message}`,
    );
  const against = (rival, theirs) => {
    const ours = reportsIn(six);
    return [
      ...ours.filter((each) => !theirs.includes(each)).map((each) => `${name}: on 6, not ${rival}: ${each}`),
      ...theirs.filter((each) => !ours.includes(each)).map((each) => `${name}: ${rival}, not on 6: ${each}`),
    ];
  };
  return [...against("on 7", reportsIn(seven)), ...(byPlugin ? against("in the plugin", byPlugin) : [])];
}

/** Says whether the targets are met. They are for the sums over the subjects. */
function printCosts(results) {
  const total = (cost) => sum(results.map(cost));
  const ratio = (key, cost) => total((each) => each[key][cost]) / total(({ tsc }) => tsc[cost]);
  printTable(
    results.map(({ name, tsc, six, seven, release }) => ({
      package: name,
      "tsc 6, s": tsc.wall.toFixed(1),
      "on 6, s": six.wall.toFixed(1),
      "on 7, s": seven.wall.toFixed(1),
      "release, MB": release?.toFixed(0) ?? "",
      "on 6, MB": six.memory.toFixed(0),
      "on 7, MB": seven.memory.toFixed(0),
    })),
  );
  const release = total((each) => each.release);
  return [
    reportRatio("wall time on 7 / tsc 6", ratio("seven", "wall"), 0.7),
    reportRatio("wall time on 6 / tsc 6", ratio("six", "wall"), 1.25),
    reportRatio("CPU time on 7 / tsc 6", ratio("seven", "cpu")),
    reportRatio("CPU time on 6 / tsc 6", ratio("six", "cpu")),
    !release ||
      reportRatio("peak memory on 7 / release", total(({ seven }) => seven.memory) / release, 0.667),
  ].every(Boolean);
}
