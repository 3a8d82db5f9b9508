import { command, percent, printTable } from "./command.js";
import { runEach, SUBJECT_OPTIONS, SUBJECT_USAGE } from "./processes.js";
import { chooseSubjects } from "./subjects.js";

const USAGE = `Usage: npm run reach -- [package...] [options]

Deletes the releases in \`finally\` blocks and of fields in closing methods, half at a time and in memory, and counts
those that \`recommended\` then reports. It exits with 1 if a target is missed.

  --misses        list each release that was not reported
  --hits          list each release that was, with its report
${SUBJECT_USAGE}`;

const OPTIONS = { misses: { type: "boolean" }, hits: { type: "boolean" }, ...SUBJECT_OPTIONS };
const KINDS = {
  finally: { title: "In `finally` blocks", target: 0.6 },
  field: { title: "Of fields, in closing methods", target: 0.5 },
};

await command(USAGE, OPTIONS, async (flags, names) => {
  const results = await runEach(
    new URL("reach/job.js", import.meta.url),
    chooseSubjects(names, flags.project),
    flags,
  );
  for (const { name, sites } of results) {
    for (const { kind, file, line, text, report } of sites) {
      if (!(report ? flags.hits : flags.misses)) continue;
      console.log(
        `${report ? "hit " : "miss"} ${kind.padEnd(7)} ${name} ${file}:${line}  ${text.slice(0, 120)}`,
      );
      if (report) console.log(`    ${report}`);
    }
  }
  console.log();
  printTable(results.map(({ name, sites }) => ({ package: name, ...cellsOf(sites) })));
  console.log();
  const all = results.flatMap(({ sites }) => sites);
  const met = Object.entries(KINDS).map(([kind, { title, target }]) => {
    const { found, deleted } = count(all, kind);
    console.log(
      `${title}: ${found} of ${deleted}, ${percent(found, deleted)} (target: at least ${percent(target)})`,
    );
    return found >= deleted * target;
  });
  return met.every(Boolean) ? 0 : 1;
});

function count(sites, kind) {
  const ofKind = sites.filter((site) => site.kind === kind);
  return { found: ofKind.filter((site) => site.report).length, deleted: ofKind.length };
}

function cellsOf(sites) {
  return Object.fromEntries(
    Object.keys(KINDS).map((kind) => {
      const { found, deleted } = count(sites, kind);
      return [kind, `${found} of ${deleted}`];
    }),
  );
}
