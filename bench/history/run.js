import { command } from "../corpus/command.js";
import { chooseBugs } from "./choose.js";
import { install } from "./install.js";
import { check, lint } from "./lint.js";
import { fitting, outcomeOf } from "./match.js";

const USAGE = `Usage: npm run history -- [package[@version]...] [options]

Counts the bugs that Tenure reports before their fix and not after it. For a named package, it also shows
every report in the faulty file of both versions, and marks with > those that fit the bug.

  --set-aside  run the bugs that are set aside instead
  --check      install both versions and parse the faulty file, and lint nothing`;

const FLAG = { type: "boolean" };

await command(USAGE, { "set-aside": FLAG, check: FLAG }, (flags, names) => {
  const bugs = chooseBugs(names, flags["set-aside"] ?? false);
  if (flags.check) {
    for (const bug of bugs) for (const release of [bug.before, bug.after]) check(bug, release);
    console.log(`Both versions of ${bugs.length} bugs install and parse.`);
    return 0;
  }
  const width = Math.max(...bugs.map((bug) => titleOf(bug).length));
  let found = 0;
  for (const bug of bugs) {
    const outcome = outcomeOf(bug, names.length > 0 ? showReports(bug) : (release) => lint(bug, release));
    console.log(`${titleOf(bug).padEnd(width)}  ${bug.area.padEnd(7)}  ${bug.kind.padEnd(17)}  ${outcome}`);
    if (outcome === "found") found++;
  }
  console.log(`\nFound ${found} of ${bugs.length} (${Math.round((100 * found) / bugs.length)}%).`);
  return 0;
});

function titleOf({ name, before, after }) {
  return `${name}@${before.version} → ${after.version}`;
}

/** Prints the reports on both versions, and returns a function that gives them again. */
function showReports(bug) {
  const reports = new Map([bug.before, bug.after].map((release) => [release, lint(bug, release)]));
  if (bug.fault) console.log(`\n${bug.fault}`);
  for (const [{ version, lines }, all] of reports) {
    console.log(`\n${install(bug, version).folder}/${bug.file}, lines ${lines}`);
    const fit = fitting(all, bug.kind, lines);
    for (const report of all) {
      const mark = fit.includes(report) ? ">" : " ";
      console.log(`${mark}${String(report.line).padStart(6)}  ${report.rule}  ${report.message}`);
    }
    if (all.length === 0) console.log("  no reports");
  }
  console.log();
  return (release) => reports.get(release);
}
