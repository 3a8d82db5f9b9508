// Gathers the sites of a run by kind, commonest first. The summary is the JSON, and the text is drawn from it.
import path from "node:path";
import { append } from "../../src/base/collections.js";
import { type EntryMatch, type Section, SECTIONS } from "../../src/driver/coverage.js";
import type { Site } from "../tasks.js";
import { printable, relativePath } from "../terminal.js";
import { painter } from "./text.js";

interface Kind extends Pick<Site, "name" | "from" | "evidence" | "reason"> {
  readonly count: number;
  readonly sites: readonly Pick<Site, "filePath" | "line" | "column" | "what">[];
}

type Match = EntryMatch & { readonly source: string };

/** Without an entry, nothing of the model matched. */
type Unmatched = Pick<Match, "source" | "model"> & { readonly entry?: string; readonly reason: string };

export type Summary = Record<Section, Kind[]> & { readonly unmatched: Unmatched[] };

const TITLES: Record<Section, string> = {
  resources: "Resources followed",
  locks: "Locks followed",
  lost: "Values lost to unknown code",
  unfollowed: "Calls under a lock that could not be followed",
  unknownReleases: "Releases not understood",
  unknownLocks: "Locks not understood",
};

/** These are shown even when they are empty. */
const ALWAYS: readonly Section[] = ["resources", "locks", "unknownReleases"];
const MOST_SITES = 3;

export function summaryOf(sites: readonly Site[], matches: readonly Match[], cwd: string): Summary {
  const show = (from: string): string => (path.isAbsolute(from) ? relativePath(cwd, from) : from);
  const kindsIn = (section: Section): Kind[] =>
    groups(sites.filter((site) => site.section === section).sort(byPlace), ({ name, from, evidence }) => [
      name,
      from,
      evidence,
    ])
      .map(([{ name, from, evidence, reason }, all]) => ({
        name,
        from: from && show(from),
        evidence,
        reason,
        count: all.length,
        sites: all.map(({ filePath, line, column, what }) => ({
          filePath: show(filePath),
          line,
          column,
          what,
        })),
      }))
      .sort((a, b) => b.count - a.count);
  const sections = Object.fromEntries(SECTIONS.map((section) => [section, kindsIn(section)]));
  return { ...(sections as Record<Section, Kind[]>), unmatched: unmatchedIn(matches, show) };
}

/** An entry that matches in one project of a monorepo has matched. */
function unmatchedIn(matches: readonly Match[], show: (from: string) => string): Unmatched[] {
  return groups(matches, ({ source, model }) => [source, model]).flatMap(([{ source, model }, ofModel]) => {
    const entries = groups(ofModel, ({ entry }) => [entry]);
    const missed = entries.flatMap(([first, all]) => {
      if (all.some(({ problem }) => problem === undefined)) return [];
      const { entry, problem, declaredIn } = all.find((each) => each.declaredIn) ?? first;
      return {
        source,
        model,
        entry,
        reason: `${problem}${declaredIn ? ` That is "${show(declaredIn)}".` : ""}`,
      };
    });
    return missed.length < entries.length
      ? missed
      : [{ source, model, reason: "No entry matched." }, ...missed];
  });
}

/** Each group, with its first item. */
function groups<T>(items: readonly T[], keyOf: (item: T) => unknown[]): [T, T[]][] {
  const byKey = new Map<string, T[]>();
  for (const item of items) append(byKey, JSON.stringify(keyOf(item)), item);
  return [...byKey.values()].map((all) => [all[0] as T, all]);
}

function byPlace(a: Site, b: Site): number {
  return a.filePath === b.filePath
    ? a.line - b.line || a.column - b.column
    : a.filePath < b.filePath
      ? -1
      : 1;
}

export function formatCoverage(summary: Summary, isVerbose: boolean, colour: boolean): string {
  const section = (title: string, lines: readonly string[]): string =>
    [painter(colour)("strong", title), ...lines.map(printable), ""].join("\n");
  const sections = SECTIONS.filter((key) => ALWAYS.includes(key) || summary[key].length > 0).map((key) =>
    section(
      `${TITLES[key]}: ${summary[key].reduce((sum, { count }) => sum + count, 0)}`,
      summary[key].flatMap((kind) => linesOf(kind, key, isVerbose)),
    ),
  );
  const unmatched = summary.unmatched.map(
    ({ source, model, entry, reason }) =>
      `  ${source}, model "${model}"${entry ? `, ${entry}` : ""}: ${reason}`,
  );
  if (unmatched.length > 0) sections.push(section("Models and entries that matched nothing", unmatched));
  const example = [...summary.unknownLocks, ...summary.unknownReleases].find(
    ({ from }) => from !== undefined,
  );
  if (example)
    sections.push(`For a starter model, run: tenure coverage --model ${printable(example.name)}\n`);
  return sections.join("\n");
}

function linesOf({ name, from, reason, count, sites }: Kind, section: Section, isVerbose: boolean): string[] {
  const isUnknown = section === "unknownLocks" || section === "unknownReleases";
  const home = from === undefined ? (isUnknown ? ", which has no type" : "") : ` from ${from}`;
  const calls = isUnknown ? [...new Set(sites.map(({ what }) => what))].join(", ") : undefined;
  const shown = isVerbose ? sites : sites.slice(0, MOST_SITES);
  const places = shown.map(
    ({ filePath, line, what }) => `${filePath}:${line}${what && !isUnknown ? ` (${what})` : ""}`,
  );
  const more = count > shown.length ? ` and ${count - shown.length} more` : "";
  const detail = reason ?? calls;
  return [
    `${String(count).padStart(5)}  ${name}${home}${detail ? `: ${detail}` : ""}`,
    ...(isVerbose ? places : [places.join(", ") + more]).map((text) => `         ${text}`),
  ];
}
