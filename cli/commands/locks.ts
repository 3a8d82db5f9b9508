import type { Arguments } from "../arguments.js";
import { formatDot, formatMermaid } from "../formats/lock-graph.js";
import { SEE_COVERAGE } from "../notes.js";
import { byFile, survey } from "../projects/survey.js";
import { count, relativePath, tell, type Host } from "../terminal.js";
import { noteUntyped } from "../untyped-imports.js";

export async function locks(args: Arguments, host: Host): Promise<number> {
  const outcomes = await survey("locks", args, host);
  const arrows = outcomes.flatMap(({ result }) => result.arrows);
  const files = byFile(outcomes.map((outcome) => ({ ...outcome, result: outcome.result.files })));
  noteUntyped(host, files);

  const unknown = files.reduce((sum, { answer }) => sum + (answer?.unknownLocks ?? 0), 0);
  const failed = files.flatMap(({ filePath, failure }) => (failure ? relativePath(host.cwd, filePath) : []));
  const gaps = [
    gap(
      "Could not follow",
      "call",
      " under a lock",
      outcomes.flatMap(({ result }) => result.unfollowed),
    ),
    gap("Could not read", "file", "", failed),
    unknown > 0 ? `Did not understand ${count(unknown, "call")} that may take a lock. ${SEE_COVERAGE}` : [],
  ].flat();
  const undrawn = outcomes.flatMap(({ result }) => result.undrawn);
  if (arrows.length === 0) {
    const isLockless = files.every(({ answer }) => !answer?.locks);
    tell(host, "note", whyEmpty(isLockless, gaps.length > 0, undrawn));
  }
  for (const text of gaps) tell(host, "note", `The graph may lack arrows. ${text}`);
  host.stdout.write(args.format === "dot" ? formatDot(arrows) : formatMermaid(arrows));
  return 0;
}

function gap(verb: string, noun: string, where: string, places: readonly string[]): string[] {
  const [first] = places;
  const example = places.length > 1 ? ", such as" : ":";
  return first === undefined ? [] : [`${verb} ${count(places.length, noun)}${where}${example} ${first}.`];
}

function whyEmpty(isLockless: boolean, hasGaps: boolean, [nested]: readonly string[]): string {
  if (nested !== undefined)
    return `Locks are nested, as at ${nested}, but only two mutexes of different classes make an arrow, so the graph is empty.`;
  if (isLockless) return "Found no lock that Tenure knows, so the graph is empty.";
  return hasGaps ? "The graph is empty." : "No lock is taken while another is held, so the graph is empty.";
}
