import { command, wholeNumber } from "./corpus/command.js";
import { benchRelints } from "./lint/relint.js";
import { benchScaling } from "./lint/scale.js";
import { benchWholeRuns } from "./lint/whole.js";

const USAGE = `Usage: node bench/lint.js [whole] [relint] [scale] [options]

Measures the analyser: whole runs over the corpus, re-linting edited files, and tenfold growth.

  --package NAME  for whole and relint: this package of the corpus; may be repeated
                  (default: every fourth package for whole, and @livekit/agents for relint)
  --shape NAME    for scale: only this shape; may be repeated
  --rounds N      how many runs give each median (default 5)
  --files N       for relint: how many files to take (default 30)`;

const PARTS = { whole: benchWholeRuns, relint: benchRelints, scale: benchScaling };
const OPTIONS = {
  package: { type: "string", multiple: true },
  shape: { type: "string", multiple: true },
  rounds: { type: "string", default: "5" },
  files: { type: "string", default: "30" },
};

await command(USAGE, OPTIONS, async (flags, asked) => {
  const unknown = asked.find((part) => !Object.hasOwn(PARTS, part));
  if (unknown)
    throw new Error(`No part is named ${unknown}. The parts are: ${Object.keys(PARTS).join(", ")}.`);
  const options = {
    ...flags,
    rounds: wholeNumber(flags, "rounds", 1),
    files: wholeNumber(flags, "files", 1),
  };
  for (const part of asked.length > 0 ? asked : Object.keys(PARTS)) await PARTS[part](options);
  return 0;
});
