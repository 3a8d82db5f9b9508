// An editor's loop: one process, one project service, and a new text of one file for each lint.
import { readFileSync } from "node:fs";
import { printTable } from "../corpus/command.js";
import { load } from "../corpus/load.js";
import { chooseSubjects } from "../corpus/subjects.js";
import { cpuTime, liveMegabytes, median, reportRatio } from "../support/compare.js";
import { seeded } from "../support/random.js";
import { assertChecked, eslintFor } from "./eslint.js";

// The corpus's largest user of locks, so that the lock rules and lock order are at work.
const PACKAGE = "@livekit/agents";
const CONTENDERS = ["none", "peer", "tenure"];
const TARGET = { shareOfSlowerFiles: 0.1, heapGrowth: 1.05 };

export async function benchRelints({ package: names = [PACKAGE], files: count, rounds }) {
  for (const subject of chooseSubjects(names)) {
    const { folder, files, relative } = load(subject);
    const relint = await relinterFor(folder);
    const sample = seeded(1).shuffled(files).slice(0, count);
    // This fills the caches that live as long as the project, and warms the code up.
    for (const file of sample) await relint(file, 1);
    const firstHeap = liveMegabytes();

    const rows = [];
    for (const file of sample) {
      const { none, peer, tenure } = await relint(file, rounds);
      rows.push({ file: relative(file), none, peer: peer - none, tenure: tenure - none });
    }
    console.log(`Re-linting ${sample.length} seeded files of ${subject.name}, in milliseconds of CPU time`);
    printTable(
      rows.map(({ file, none, peer, tenure }) => ({
        file,
        "no rule": none.toFixed(0),
        "peer adds": peer.toFixed(0),
        "tenure adds": tenure.toFixed(0),
      })),
    );
    const slower = rows.filter(({ peer, tenure }) => tenure > peer).length;
    reportRatio(
      "share of files where tenure adds more than the peer",
      slower / rows.length,
      TARGET.shareOfSlowerFiles,
    );
    reportRatio("live heap, after / before", liveMegabytes() / firstHeap, TARGET.heapGrowth);
  }
}

/** Gives a function that lints new versions of a file with each contender in turn, and returns their medians. */
async function relinterFor(folder) {
  const linters = await Promise.all(CONTENDERS.map((contender) => eslintFor(contender, folder)));
  let version = 0;
  return async (filePath, rounds) => {
    const text = readFileSync(filePath, "utf8");
    const times = linters.map(() => []);
    for (let round = 0; round < rounds; round++) {
      for (const turn of linters.keys()) {
        const index = (round + turn) % linters.length;
        const start = cpuTime();
        const results = await linters[index].lintText(`${text}\nexport const edit = ${++version};\n`, {
          filePath,
        });
        times[index].push(cpuTime() - start);
        assertChecked(results);
      }
    }
    return Object.fromEntries(CONTENDERS.map((contender, index) => [contender, median(times[index])]));
  };
}
