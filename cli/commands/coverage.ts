import path from "node:path";
import { merged } from "../../src/driver/coverage.js";
import type { Arguments } from "../arguments.js";
import { Failure } from "../failure.js";
import { formatCoverage, summaryOf } from "../formats/coverage.js";
import { tellFailures } from "../notes.js";
import { byFile, survey } from "../projects/survey.js";
import { type Host, relativePath, tell, toJson, usesColour } from "../terminal.js";
import { noteUntyped } from "../untyped-imports.js";

export async function coverage(args: Arguments, host: Host): Promise<number> {
  if (args.model !== undefined) return starterModel(args, host);
  const outcomes = await survey("coverage", args, host);
  const files = byFile(outcomes.map((outcome) => ({ ...outcome, result: outcome.result.files })));
  noteUntyped(host, files);
  const summary = summaryOf(
    files.flatMap(({ answer }) => answer ?? []),
    outcomes.flatMap(({ result }) => result.matches),
    host.cwd,
  );
  host.stdout.write(
    args.format === "json" ? toJson(summary) : formatCoverage(summary, args.verbose, usesColour(host)),
  );
  return tellFailures(host, files) ? 0 : 2;
}

/** Prints whole settings, so that they can be saved and tried with `--settings`. */
async function starterModel(args: Arguments, host: Host): Promise<number> {
  const files = byFile(await survey("model", args, host));
  noteUntyped(host, files);
  const isWhole = tellFailures(host, files);
  const models = merged(files.flatMap(({ answer }) => answer ?? [])).map(({ from, ...entries }) => {
    const name = path.isAbsolute(from) ? relativePath(host.cwd, from) : from;
    return { name, from: [name === from ? name : `./${name.replace(/^(?:\.\.\/)+/, "")}`], ...entries };
  });
  if (models.length === 0) {
    throw new Failure(
      `Found no unknown type, function or package "${args.model}" to describe. Take a name that "tenure coverage" lists as not understood, and that has a type.`,
    );
  }
  host.stdout.write(toJson({ models }));
  tell(
    host,
    "note",
    'This is guessed from names and types. Correct it, then put it under "tenure" in package.json.',
  );
  return isWhole ? 0 : 2;
}
