import { command, wholeNumber } from "./corpus/command.js";
import { benchEdits } from "./lint/edit.js";
import { benchScaling } from "./lint/scale.js";
import { benchWholeRuns } from "./lint/whole.js";

const USAGE = `Usage: node bench/lint.js [whole] [edit] [scale] [options]

Measures the analyser: whole runs over the corpus, re-linting one edited file, and tenfold growth.

  --package NAME  for whole: only this package of the corpus; may be repeated
  --shape NAME    for scale: only this shape; may be repeated
  --rounds N      for whole and scale: how many runs give each median (default 5)
  --edits N       for edit: how many edits to make (default 200)`;

const PARTS = { whole: benchWholeRuns, edit: benchEdits, scale: benchScaling };
const OPTIONS = {
  package: { type: "string", multiple: true },
  shape: { type: "string", multiple: true },
  rounds: { type: "string", default: "5" },
  edits: { type: "string", default: "200" },
};

await command(USAGE, OPTIONS, async (flags, asked) => {
  const unknown = asked.find((part) => !Object.hasOwn(PARTS, part));
  if (unknown)
    throw new Error(`No part is named ${unknown}. The parts are: ${Object.keys(PARTS).join(", ")}.`);
  const options = {
    ...flags,
    rounds: wholeNumber(flags, "rounds", 1),
    edits: wholeNumber(flags, "edits", 1),
  };
  for (const part of asked.length > 0 ? asked : Object.keys(PARTS)) await PARTS[part](options);
  return 0;
});
