import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { printTable } from "../corpus/command.js";
import { load } from "../corpus/load.js";
import { choosePackages } from "../corpus/packages.js";
import { packageSubject } from "../corpus/subjects.js";
import { median, reportRatio } from "../support/compare.js";
import { CONTENDERS } from "./eslint.js";

const RUN = fileURLToPath(new URL("whole-run.js", import.meta.url));

export function benchWholeRuns({ package: names, rounds }) {
  console.log(
    "Whole runs: no rule, a rule that does nothing (idle), no-floating-promises with no-misused-promises (peer), and recommended",
  );
  const results = choosePackages(names).map((entry) => ({
    name: entry.name,
    ...measurePackage(entry, rounds),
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
  else reportRatio("time that tenure adds / time that the peer adds", added("tenure") / added("peer"), 0.5);
  const worst = (measure, contender) =>
    Math.max(...results.map((result) => result[contender][measure] / result.none[measure]));
  reportRatio("peak memory, idle / no rule, in the worst package", worst("megabytes", "idle"));
  reportRatio("peak memory, tenure / no rule, in the worst package", worst("megabytes", "tenure"), 1.2);
  reportRatio("live heap at the end, tenure / no rule, in the worst package", worst("live", "tenure"));
  reportRatio("live heap at the end, peer / no rule, in the worst package", worst("live", "peer"));
}

function measurePackage(entry, rounds) {
  const { folder, files } = load(packageSubject(entry));
  const runs = Object.fromEntries(CONTENDERS.map((contender) => [contender, []]));
  for (let round = 0; round < rounds; round++) {
    for (const turn of CONTENDERS.keys()) {
      const contender = CONTENDERS[(round + turn) % CONTENDERS.length];
      const input = JSON.stringify({ contender, folder, files, settings: entry.settings });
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
