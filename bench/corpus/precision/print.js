import { readFileSync } from "node:fs";
import path from "node:path";
import { percent, printTable } from "../command.js";
import { keyOf } from "./labels.js";
import { score, tally, TARGET } from "./score.js";

/** Prints a report after `sign`, with its label if it has one, and with `context` lines of source after it. */
export function printReport(sign, { name, folder, labels }, report, context = 0) {
  console.log(`${sign} ${name} ${report.file}:${report.line}:${report.column} ${report.rule}`);
  console.log(`    ${report.message}`);
  printLabel(labels[keyOf(report)]);
  if (context > 0) console.log(`${excerpt(path.join(folder, report.file), report.line, context)}\n`);
}

export function printChanges(result, { added, removed }, context) {
  for (const { key, report } of removed) {
    if (report) printReport("-", result, report, context);
    else {
      console.log(`- ${result.name} ${key}`);
      printLabel(result.labels[key]);
    }
  }
  for (const report of added) printReport("+", result, report, context);
}

function printLabel(label) {
  if (label?.verdict) console.log(`    ${label.verdict}: ${label.reason}`);
}

function excerpt(file, line, after) {
  const first = Math.max(1, line - 3);
  return readFileSync(file, "utf8")
    .split(/\r?\n/)
    .slice(first - 1, line + after)
    .map(
      (code, at) =>
        `${first + at === line ? ">" : " "}${String(first + at).padStart(6)} | ${code.slice(0, 160)}`,
    )
    .join("\n");
}

export function printFigures(results) {
  const rows = [...results.map((result) => [result.name, tally([result])]), ["all", tally(results)]];
  for (const part of ["production", "tests"]) {
    const shown = rows.filter(([, counts]) => counts[part].lines > 0);
    if (shown.length === 0) continue;
    console.log();
    printTable(shown.map(([name, counts]) => ({ [part]: name, ...counts[part] })));
  }
  const { falseShare, fixShare, unwantedPer10k } = score(tally(results));
  console.log(`
Production code, false: ${percent(falseShare)} (target: at most ${percent(TARGET.falseShare)})
Production code, worth fixing: ${percent(fixShare)} (target: at least ${percent(TARGET.fixShare)})
Tests, unwanted reports in 10,000 lines: ${unwantedPer10k?.toFixed(2) ?? "n/a"} (target: at most ${TARGET.unwantedPer10k})`);
}
