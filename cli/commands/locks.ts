import type { Arguments } from "../arguments.js";
import { formatDot, formatMermaid } from "../formats/lock-graph.js";
import { survey } from "../projects/survey.js";
import { tell, type Host } from "../terminal.js";

export async function locks(args: Arguments, host: Host): Promise<number> {
  const arrows = (await survey("locks", args, host)).flatMap(({ result }) => result);
  if (arrows.length === 0)
    tell(host, "note", "No lock is taken while another is held, so the graph is empty.");
  host.stdout.write(args.format === "dot" ? formatDot(arrows) : formatMermaid(arrows));
  return 0;
}
