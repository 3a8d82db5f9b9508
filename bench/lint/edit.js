// An editor's loop: one process, one project service, and a new text of one file for each lint.
import { readFileSync, statSync } from "node:fs";
import path from "node:path";
import { load } from "../corpus/load.js";
import { choosePackages } from "../corpus/packages.js";
import { packageSubject } from "../corpus/subjects.js";
import { cpuTime, liveMegabytes, median, reportRatio } from "../support/compare.js";
import { seeded } from "../support/random.js";
import { EDITS } from "./edit-kinds.js";
import { assertChecked, eslintFor } from "./eslint.js";

// The corpus's largest user of locks. Memory is watched on a file of ordinary size that takes one, so that the lock
// rules and lock order are at work. A seeded sample, and the longest files, show how far files differ.
const PACKAGE = "@livekit/agents";
const FILE = "src/connection_pool.ts";
const WARM_UP = 10;
const SAMPLE = { files: 21, longest: 3, warmUp: 2, edits: 41 };
const TARGET = 0.25;

export async function benchEdits({ edits }) {
  const [entry] = choosePackages([PACKAGE]);
  const { folder, files } = load(packageSubject(entry));
  const relint = relinter({
    none: await eslintFor("none", folder),
    tenure: await eslintFor("tenure", folder, entry.settings),
  });
  const [first] = Object.values(EDITS);

  await relint(path.join(folder, FILE), first, WARM_UP);
  const firstHeap = liveMegabytes();
  const { none, tenure, added } = await relint(path.join(folder, FILE), first, edits);
  const heap = liveMegabytes();
  console.log(`Re-linting ${FILE} of ${PACKAGE} over ${edits} edits`);
  console.log(`  no rule ${none.toFixed(0)} ms, tenure ${tenure.toFixed(0)} ms of CPU time`);
  console.log(`  live heap ${firstHeap.toFixed(0)} MB before, ${heap.toFixed(0)} MB after`);
  reportRatio("time that tenure adds / no rule", added, TARGET);
  reportRatio("live heap, after / before", heap / firstHeap, 1.05);

  const shuffled = seeded(1).shuffled(files);
  const longest = files.toSorted((a, b) => statSync(b).size - statSync(a).size).slice(0, SAMPLE.longest);
  for (const [kind, edit] of Object.entries(EDITS)) {
    console.log(`Time that tenure adds / no rule, for ${kind}`);
    const measure = async (file) => (
      await relint(file, edit, SAMPLE.warmUp),
      relint(file, edit, SAMPLE.edits)
    );
    const sampled = [];
    for (const file of shuffled.filter((name) => edit(readFileSync(name, "utf8"))).slice(0, SAMPLE.files))
      sampled.push((await measure(file)).added);
    const over = sampled.filter((ratio) => ratio > TARGET).length;
    reportRatio(`median of ${sampled.length} files, of which ${over} are over`, median(sampled), TARGET);
    for (const file of longest) {
      const result = await measure(file);
      const times = `${result.none.toFixed(0)} ms to ${result.tenure.toFixed(0)} ms`;
      reportRatio(`${path.relative(folder, file)} (${times})`, result.added, TARGET);
    }
  }
}

/** Gives a function that lints `count` new versions of a file with each linter in turn. */
function relinter(linters) {
  let version = 0;
  return async (filePath, edit, count) => {
    const textAt = edit(readFileSync(filePath, "utf8"));
    const times = { none: [], tenure: [] };
    for (let round = 0; round < count; round++) {
      for (const name of round % 2 ? ["none", "tenure"] : ["tenure", "none"]) {
        const start = cpuTime();
        const results = await linters[name].lintText(textAt(++version), { filePath });
        times[name].push(cpuTime() - start);
        assertChecked(results);
      }
    }
    const [none, tenure] = [median(times.none), median(times.tenure)];
    return { none, tenure, added: (tenure - none) / none };
  };
}
