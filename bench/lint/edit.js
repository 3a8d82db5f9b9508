// An editor's loop: one process, one project service, and a new text of one file for each lint.
import { readFileSync, statSync } from "node:fs";
import path from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { load } from "../corpus/load.js";
import { choosePackages } from "../corpus/packages.js";
import { cpuTime, median, reportRatio } from "../support/compare.js";
import { seeded } from "../support/random.js";
import { assertChecked, eslintFor } from "./eslint.js";

// The corpus's largest user of locks. The target is held against a file of ordinary size that takes one, so that the
// lock rules and lock order are at work. A seeded sample, and the longest file, show how far files differ.
const PACKAGE = "@livekit/agents";
const FILE = "src/connection_pool.ts";
const WARM_UP = 10;
const SAMPLE = { files: 21, edits: 9 };

export async function benchEdits({ edits }) {
  const [entry] = choosePackages([PACKAGE]);
  const { folder, files } = load(entry);
  const linters = {
    none: await eslintFor("none", folder),
    tenure: await eslintFor("tenure", folder, entry.settings),
  };
  let version = 0;

  async function relint(filePath, count) {
    const text = readFileSync(filePath, "utf8");
    const times = { none: [], tenure: [] };
    for (let edit = 0; edit < count; edit++) {
      for (const name of edit % 2 ? ["none", "tenure"] : ["tenure", "none"]) {
        const start = cpuTime();
        const results = await linters[name].lintText(`${text}\nexport const version = ${++version};\n`, {
          filePath,
        });
        times[name].push(cpuTime() - start);
        assertChecked(results);
      }
    }
    const [none, tenure] = [median(times.none), median(times.tenure)];
    return { none, tenure, added: (tenure - none) / none };
  }

  await relint(path.join(folder, FILE), WARM_UP);
  const firstHeap = liveMegabytes();
  const { none, tenure, added } = await relint(path.join(folder, FILE), edits);
  const heap = liveMegabytes();
  console.log(`Re-linting ${FILE} of ${PACKAGE} over ${edits} edits`);
  console.log(`  no rule ${none.toFixed(0)} ms, tenure ${tenure.toFixed(0)} ms of CPU time`);
  console.log(`  live heap ${firstHeap.toFixed(0)} MB before, ${heap.toFixed(0)} MB after`);
  reportRatio("time that tenure adds / no rule", added, 0.25);
  reportRatio("live heap, after / before", heap / firstHeap, 1.05);

  const sampled = [];
  for (const file of seeded(1).shuffled(files).slice(0, SAMPLE.files))
    sampled.push((await relint(file, SAMPLE.edits)).added);
  const over = sampled.filter((ratio) => ratio > 0.25).length;
  reportRatio(`the same, median of ${SAMPLE.files} files, of which ${over} are over`, median(sampled), 0.25);
  const [longest] = files.toSorted((a, b) => statSync(b).size - statSync(a).size);
  const worst = await relint(longest, SAMPLE.edits);
  const times = `${worst.none.toFixed(0)} ms to ${worst.tenure.toFixed(0)} ms`;
  reportRatio(`the same for ${path.relative(folder, longest)} (${times})`, worst.added, 0.25);
}

function liveMegabytes() {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  return process.memoryUsage().heapUsed / 2 ** 20;
}
