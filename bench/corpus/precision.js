import { writeFileSync } from "node:fs";
import { command, wholeNumber } from "./command.js";
import { againstLabels, againstReports } from "./precision/changes.js";
import { readJson, readLabels, updated, writeLabels } from "./precision/labels.js";
import { printChanges, printFigures, printReport } from "./precision/print.js";
import { runEach, SUBJECT_OPTIONS, SUBJECT_USAGE } from "./processes.js";
import { chooseSubjects } from "./subjects.js";

const USAGE = `Usage: npm run corpus -- [package...] [options]

Lints the corpus under \`recommended\`, and shows the reports that have no label (+), the labels that have no
report (-), and the figures. It exits with 1 if there is a difference, or a file that could not be checked.

  --save FILE     also write the reports to this JSON file
  --against FILE  compare exactly with such a file, messages too, instead of with the labels
  --update        add an empty label for each new report, and drop those of reports that are gone, except "fix"
  --all           show every report
  --context N     show N lines of source after each report
  --labels DIR    keep the labels in this folder instead of bench/corpus/labels
  --strict        lint under \`strict\`
  --check         get the reports from \`tenure check\`
  --imports       list the imports that lead to no types, and lint nothing
  --install       install, and lint nothing
${SUBJECT_USAGE}`;

const [FLAG, TEXT] = [{ type: "boolean" }, { type: "string" }];
const OPTIONS = {
  save: TEXT,
  against: TEXT,
  update: FLAG,
  all: FLAG,
  context: { ...TEXT, default: "0" },
  labels: TEXT,
  strict: FLAG,
  check: FLAG,
  imports: FLAG,
  install: FLAG,
  ...SUBJECT_OPTIONS,
};
const JOB = new URL("precision/job.js", import.meta.url);

await command(USAGE, OPTIONS, async (flags, names) => {
  if (flags.update && (flags.project || flags.strict) && !flags.labels) {
    throw new Error(
      "With --project or --strict, --update needs --labels, to leave the corpus's labels alone.",
    );
  }
  const context = wholeNumber(flags, "context");
  const subjects = chooseSubjects(names, flags.project);
  if (flags.install) return 0;
  if (flags.imports) return listUntypedImports(await runEach(JOB, subjects, flags));

  // Read first, so that a bad file does not cost a whole run.
  const earlier = flags.against && readEarlier(flags.against, subjects);
  const labels = subjects.map(({ name }) => readLabels(name, flags.labels));
  const results = (await runEach(JOB, subjects, flags)).map((each, at) => ({ ...each, labels: labels[at] }));
  if (flags.save) save(flags.save, results);

  const count = { added: 0, removed: 0, failures: 0 };
  for (const result of results) {
    const { name, reports, failures, labels } = result;
    const changes = earlier ? againstReports(reports, earlier[name]) : againstLabels(reports, labels);
    const unchanged = flags.all ? reports.filter((report) => !changes.added.includes(report)) : [];
    for (const report of unchanged) printReport("=", result, report, context);
    printChanges(result, changes, context);
    for (const failure of failures) printReport("!", result, failure);
    if (flags.update) writeLabels(name, updated(readLabels(name, flags.labels), reports), flags.labels);
    count.added += changes.added.length;
    count.removed += changes.removed.length;
    count.failures += failures.length;
  }
  if (!earlier) printFigures(results);
  console.log(`\n${count.added} added, ${count.removed} removed, ${count.failures} could not be checked.`);
  return Object.values(count).some(Boolean) ? 1 : 0;
});

function listUntypedImports(results) {
  for (const { name, lines, untyped } of results) {
    console.log(`${name} (${lines.production + lines.tests} lines): ${untyped.join(", ") || "none"}`);
  }
  return 0;
}

function readEarlier(file, subjects) {
  const earlier = readJson(file);
  const missing = subjects.map(({ name }) => name).filter((name) => !Array.isArray(earlier?.[name]));
  if (missing.length > 0) throw new Error(`${file} has no run of ${missing.join(", ")}.`);
  return earlier;
}

function save(file, results) {
  const reports = Object.fromEntries(results.map(({ name, reports }) => [name, reports]));
  writeFileSync(file, `${JSON.stringify(reports, null, 2)}\n`);
}
