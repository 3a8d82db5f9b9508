// What several commands say about a run, on standard error.
import type { Tally } from "../src/driver/coverage.js";
import type { FileResult } from "./report.js";
import { count, relativePath, tell, type Host } from "./terminal.js";

export const SEE_COVERAGE = 'Run "tenure coverage" to see which.';

/** Names the files that could not be checked, and says whether there were none. */
export function tellFailures(
  host: Host,
  results: readonly Pick<FileResult, "filePath" | "failure">[],
): boolean {
  for (const { filePath, failure } of results) {
    const place = [relativePath(host.cwd, filePath), failure?.line].filter(Boolean).join(":");
    if (failure) tell(host, "error", `Cannot check ${place}: ${failure.message}`);
  }
  return results.every(({ failure }) => !failure);
}

/** "No problems" reads the same whether everything was followed or nothing, so this tells the two apart. */
export function noteTally(host: Host, tallies: readonly Tally[]): void {
  const sum = (key: keyof Tally): number => tallies.reduce((total, tally) => total + tally[key], 0);
  const followed = `Followed ${count(sum("resources"), "resource")} and ${count(sum("locks"), "lock")}`;
  const [releases, locks] = [sum("unknownReleases"), sum("unknownLocks")];
  const unknown = count(releases, "release") + (locks > 0 ? ` and ${count(locks, "lock")}` : "");
  const rest =
    releases + locks > 0 ? `did not understand ${unknown}. ${SEE_COVERAGE}` : "met no unknown release.";
  tell(host, "note", `${followed}, and ${rest}`);
}
