import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { printTable } from "../corpus/command.js";
import { load } from "../corpus/load.js";
import { PACKAGES } from "../corpus/packages.js";
import { chooseSubjects } from "../corpus/subjects.js";
import { median, reportRatio } from "../support/compare.js";
import { CONTENDERS } from "./eslint.js";

const RUN = fileURLToPath(new URL("whole-run.js", import.meta.url));
const TARGET = { time: 0.75, memory: 1.2 };
// Four runs a round of the whole corpus would take hours.
const EVERY_FOURTH = PACKAGES.filter((_, index) => index % 4 === 0).map(({ name }) => name);

export function benchWholeRuns({ package: names = EVERY_FOURTH, rounds }) {
  console.log(
    "Whole runs: no rule, a rule that does nothing (idle), no-floating-promises with no-misused-promises (peer), and recommended",
  );
  const results = chooseSubjects(names).map((subject) => ({
    name: subject.name,
    ...measurePackage(subject, rounds),
  }));
  printTable(
    results.map((result) => ({
      package: result.name,
      ...Object.fromEntries(CONTENDERS.map((each) => [`${each} CPU s`, result[each].seconds.toFixed(1)])),
      ...Object.fromEntries(CONTENDERS.map((each) => [`${each} MB`, result[each].megabytes.toFixed(0)])),
    })),
  );
  const total = (contender) => results.reduce((sum, result) => sum + result[contender].seconds, 0);
  const added = (contender) => total(contender) - total("none");
  reportRatio("time that the peer adds / no rule", added("peer") / total("none"));
  if (added("peer") <= 0)
    console.log("  The noise is greater than the peer's cost. Use more rounds or packages.");
  else
    reportRatio(
      "time that tenure adds / time that the peer adds",
      added("tenure") / added("peer"),
      TARGET.time,
    );
  const worst = (measure, contender) =>
    Math.max(...results.map((result) => result[contender][measure] / result.idle[measure]));
  reportRatio(
    "peak memory, tenure / idle, in the worst package",
    worst("megabytes", "tenure"),
    TARGET.memory,
  );
  reportRatio("peak memory, peer / idle, in the worst package", worst("megabytes", "peer"));
  reportRatio("live heap at the end, tenure / idle, in the worst package", worst("live", "tenure"));
  reportRatio("live heap at the end, peer / idle, in the worst package", worst("live", "peer"));
}

function measurePackage(subject, rounds) {
  const { folder, files } = load(subject);
  const runs = Object.fromEntries(CONTENDERS.map((contender) => [contender, []]));
  for (let round = 0; round < rounds; round++) {
    for (const turn of CONTENDERS.keys()) {
      const contender = CONTENDERS[(round + turn) % CONTENDERS.length];
      const input = JSON.stringify({ contender, folder, files });
      runs[contender].push(JSON.parse(execFileSync(process.execPath, [RUN], { input, encoding: "utf8" })));
    }
  }
  const medians = (samples) => ({
    seconds: median(samples.map((each) => each.seconds)),
    megabytes: median(samples.map((each) => each.megabytes)),
    live: median(samples.map((each) => each.live)),
  });
  return Object.fromEntries(CONTENDERS.map((contender) => [contender, medians(runs[contender])]));
}
