import type { Arguments } from "../arguments.js";
import { Baseline } from "../baseline.js";
import { formatJson } from "../formats/json.js";
import { formatSarif } from "../formats/sarif.js";
import { formatText } from "../formats/text.js";
import { byFile, survey } from "../projects/survey.js";
import type { FileResult } from "../report.js";
import { noteTally, tellFailures } from "../notes.js";
import { usesColour, type Host } from "../terminal.js";
import { noteUntyped } from "../untyped-imports.js";

export async function check(args: Arguments, host: Host): Promise<number> {
  const baseline = new Baseline(args, host);
  const found = byFile(await survey("check", args, host));
  noteUntyped(host, found);
  const results = baseline.apply(found);
  host.stdout.write(format(args.format, results, host));
  const tallies = found.flatMap(({ answer }) => answer ?? []);
  if (tallies.length > 0) noteTally(host, tallies);
  if (!tellFailures(host, results)) return 2;
  return results.some(({ reports }) => reports.length > 0) ? 1 : 0;
}

function format(name: string, results: readonly FileResult[], host: Host): string {
  if (name === "json") return formatJson(results);
  if (name === "sarif") return formatSarif(results, host.cwd);
  return formatText(results, host.cwd, usesColour(host));
}
