import type { Arguments } from "../arguments.js";
import { Failure } from "../failure.js";
import { formatExplanation } from "../formats/explanation.js";
import { tellFailures } from "../notes.js";
import { byFile, survey } from "../projects/survey.js";
import { isSource } from "../projects/source-files.js";
import type { Host } from "../terminal.js";
import { noteUntyped } from "../untyped-imports.js";

export async function explain(args: Arguments, host: Host): Promise<number> {
  const [name = ""] = args.paths;
  if (!isSource(name))
    throw new Failure(`${name} is not a TypeScript or JavaScript file, nor a Vue or Svelte one.`);
  const files = byFile(await survey("explain", args, host));
  noteUntyped(host, files);
  const verdict = files[0]?.answer;
  if (!tellFailures(host, files) || !verdict) return 2;
  host.stdout.write(formatExplanation(verdict, args, host));
  return 0;
}
