import path from "node:path";
import { isSettingsError } from "../../rules/support/notices.js";
import { lineOf } from "../../src/base/finding.js";
import { lockGraph } from "../../src/driver/lock-graph.js";
import type { Arguments } from "../arguments.js";
import { Failure } from "../failure.js";
import { formatDot, formatMermaid, type Arrow } from "../formats/lock-graph.js";
import { loadProjects, type LoadedProject } from "../projects/load.js";
import { relativePath, showProgress, tell, type Host } from "../terminal.js";

export function locks(args: Arguments, host: Host): number {
  const arrows: Arrow[] = [];
  for (const project of loadProjects(args, host)) {
    const files = new Set(project.files);
    for (const { from, to, span, inCycle } of graphOf(project).edges) {
      const file = path.resolve(span.file.fileName);
      // Half a cycle would mislead, so cycles are shown whole, whichever files were asked for.
      if (inCycle || files.has(file))
        arrows.push({ from, to, inCycle, place: `${relativePath(host.cwd, file)}:${lineOf(span)}` });
    }
  }
  showProgress(host, "");
  if (arrows.length === 0)
    tell(host, "note", "No lock is taken while another is held, so the graph is empty.");
  host.stdout.write(args.format === "dot" ? formatDot(arrows) : formatMermaid(arrows));
  return 0;
}

function graphOf({ program, settings }: LoadedProject): ReturnType<typeof lockGraph> {
  try {
    return lockGraph(program, settings.value);
  } catch (error) {
    throw isSettingsError(error) ? new Failure(`${settings.source}: ${error.message}`) : error;
  }
}
