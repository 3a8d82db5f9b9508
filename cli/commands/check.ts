import type { Arguments } from "../arguments.js";
import { formatJson } from "../formats/json.js";
import { formatSarif } from "../formats/sarif.js";
import { formatText } from "../formats/text.js";
import { lintFile } from "../lint-file.js";
import { loadProjects } from "../projects/load.js";
import type { FileResult } from "../report.js";
import { relativePath, showProgress, tell, usesColour, type Host } from "../terminal.js";
import { noteUntyped, untypedImports } from "../untyped-imports.js";

export function check(args: Arguments, host: Host): number {
  const results: FileResult[] = [];
  const untyped = new Set<string>();
  for (const project of loadProjects(args, host)) {
    for (const [index, file] of project.files.entries()) {
      showProgress(host, `Checking ${index + 1}/${project.files.length} ${relativePath(host.cwd, file)}`);
      results.push(lintFile(project, file, args.strict));
      for (const name of untypedImports(project.program, file)) untyped.add(name);
    }
  }
  showProgress(host, "");
  results.sort((a, b) => (a.filePath < b.filePath ? -1 : 1));

  noteUntyped(host, untyped);
  host.stdout.write(format(args.format, results, host));
  for (const { filePath, failure } of results) {
    const place = [relativePath(host.cwd, filePath), failure?.line].filter(Boolean).join(":");
    if (failure) tell(host, "error", `Cannot check ${place}: ${failure.message}`);
  }
  if (results.some(({ failure }) => failure)) return 2;
  return results.some(({ reports }) => reports.length > 0) ? 1 : 0;
}

function format(name: string, results: readonly FileResult[], host: Host): string {
  if (name === "json") return formatJson(results);
  if (name === "sarif") return formatSarif(results, host.cwd);
  return formatText(results, host.cwd, usesColour(host));
}
