// What each command does with one loaded project. A result holds no node or type, as it outlives the program.
import { lineOf, type Span, spanOf } from "../src/base/finding.js";
import { coverageOf, draftsOf, modelMatches, SECTIONS, tallyOf } from "../src/driver/coverage.js";
import type { Draft, EntryMatch, Section, Sighting, Tally } from "../src/driver/coverage.js";
import { type Explanation, explanationOf } from "../src/driver/explanation.js";
import { lockGraph } from "../src/driver/lock-graph.js";
import type { Request } from "../src/driver/pipeline.js";
import type { Arguments } from "./arguments.js";
import { Failure } from "./failure.js";
import type { Arrow } from "./formats/lock-graph.js";
import { failureFrom, lintFile, placeOf, whyUnreadable } from "./lint-file.js";
import type { LoadedProject } from "./projects/load.js";
import { pathOf, sourceLine, type FileResult, type Report } from "./report.js";
import { count } from "./terminal.js";
import { untypedImports } from "./untyped-imports.js";

export const TASKS = { check, coverage, model, explain, locks };

export type TaskName = keyof typeof TASKS;
export type ResultOf<Name extends TaskName> = ReturnType<(typeof TASKS)[Name]>;

type Answer<T> = Pick<FileResult, "filePath" | "failure"> & {
  readonly answer?: T;
  readonly untyped: string[];
};

/** Asks the analyser about one file. */
function ask<T>(project: LoadedProject, filePath: string, question: (request: Request) => T): Answer<T> {
  const { program, settings } = project;
  const file = project.sourceOf(filePath);
  const failure = whyUnreadable(program, file);
  const untyped = untypedImports(program, file);
  try {
    if (!file || failure) return { filePath, untyped, failure };
    return { filePath, untyped, answer: question({ program, file, settings: settings.value }) };
  } catch (error) {
    return { filePath, untyped, failure: failureFrom(error) };
  }
}

function check(
  project: LoadedProject,
  { strict, format }: Arguments,
): (FileResult & Answer<Tally | undefined>)[] {
  return project.mapFiles((file) => {
    const { reports, failure } = lintFile(project, file, strict);
    // The other formats are read by programs, which may take a note on standard error for a failure.
    const tally = ask(project, file, (request) => (format === "text" ? tallyOf(request, strict) : undefined));
    return { ...tally, reports, failure: failure ?? tally.failure };
  });
}

export interface Site extends Omit<Sighting, "span"> {
  readonly section: Section;
  readonly filePath: string;
  readonly line: number;
  readonly column: number;
}

function coverage(
  project: LoadedProject,
  { strict }: Arguments,
): { files: Answer<Site[]>[]; matches: (EntryMatch & { source: string })[] } {
  const { program, settings } = project;
  const sitesIn = (request: Request): Site[] => {
    const sightings = coverageOf(request, strict);
    return SECTIONS.flatMap((section) =>
      sightings[section].map(({ span, ...sighting }) => {
        const { filePath, line, column } = placeOf(span);
        return { section, filePath, line, column, ...sighting };
      }),
    );
  };
  return {
    matches: modelMatches(program, settings.value).map((match) => ({ ...match, source: settings.source })),
    files: project.mapFiles((file) => ask(project, file, sitesIn)),
  };
}

function model(project: LoadedProject, { model: wanted = "" }: Arguments): Answer<Draft[]>[] {
  return project.mapFiles((file) => ask(project, file, (request) => draftsOf(request, wanted)));
}

export interface Verdict extends Explanation {
  readonly source: string;
  /** The reports that are on the line or point to it: those that are given, turned off, and only under `strict`. */
  readonly reports: readonly Report[];
  readonly silenced: readonly Report[];
  readonly ifStrict: readonly Report[];
}

function explain(project: LoadedProject, { line = 1, strict }: Arguments): Answer<Verdict>[] {
  return project.mapFiles((filePath) => {
    const lines =
      project
        .sourceOf(filePath)
        ?.text.trimEnd()
        .split(/\r\n|[\r\n\u2028\u2029]/).length ?? line;
    if (line > lines) throw new Failure(`${project.nameOf(filePath)} has only ${count(lines, "line")}.`);
    return ask(project, filePath, (request): Verdict => {
      const near = (isStrict: boolean, isBare: boolean): Report[] =>
        lintFile(project, filePath, isStrict, isBare).reports.filter(({ place, related }) =>
          [place, ...related].some((each) => each.filePath === filePath && each.line === line),
        );
      const [reports, bare] = [near(strict, false), near(strict, true)];
      const reported = lintFile(project, filePath, strict, true).reports.map(({ place }) => place);
      return {
        ...explanationOf(request, {
          line,
          isStrict: strict,
          reported,
          pointing: bare.map(({ place }) => place),
        }),
        source: sourceLine(request.file, line),
        reports,
        silenced: without(bare, reports),
        ifStrict: without(near(true, true), bare),
      };
    });
  });
}

function without(reports: readonly Report[], others: readonly Report[]): Report[] {
  const keyOf = ({ ruleId, place }: Report): string => `${ruleId} ${place.line} ${place.column}`;
  return reports.filter((report) => !others.some((other) => keyOf(other) === keyOf(report)));
}

function locks(project: LoadedProject): {
  arrows: Arrow[];
  unfollowed: string[];
  undrawn: string[];
  files: Answer<Tally>[];
} {
  const asked = new Set(project.files);
  const { edges, unfollowed, undrawn } = lockGraph(project.program, project.settings.value);
  const isAsked = ({ file }: Span): boolean => asked.has(pathOf(file));
  const nameOf = (span: Span): string => `${project.nameOf(pathOf(span.file))}:${lineOf(span)}`;
  return {
    // Half a cycle would mislead, so cycles are shown whole, whichever files were asked for.
    arrows: edges
      .filter(({ span, inCycle }) => inCycle || isAsked(span))
      .map(({ from, to, span, inCycle }) => ({
        from: { id: from.id, name: from.name },
        to: { id: to.id, name: to.name },
        inCycle,
        place: nameOf(span),
      })),
    unfollowed: unfollowed
      .map(({ node }) => spanOf(node))
      .filter(isAsked)
      .map(nameOf),
    undrawn: [...new Set(undrawn.filter(isAsked).map(nameOf))],
    files: project.mapFiles((file) => ask(project, file, (request) => tallyOf(request, false))),
  };
}
