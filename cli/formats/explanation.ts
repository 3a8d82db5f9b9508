import type { Arguments } from "../arguments.js";
import type { Report } from "../report.js";
import type { Verdict } from "../tasks.js";
import { type Host, printable, usesColour } from "../terminal.js";
import { frame, painter } from "./text.js";

export function formatExplanation(verdict: Verdict, { paths, line, verbose }: Arguments, host: Host): string {
  const paint = painter(usesColour(host));
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length === 0
      ? []
      : [[paint("strong", title), ...lines.map((each) => `  ${printable(each)}`), ""].join("\n")];
  const told = (paragraphs: Verdict["values"]): string[] =>
    paragraphs.flatMap(({ subject, facts }) => [subject, ...facts.map((fact) => `  ${fact}`)]);
  return [
    ...section(`${printable(paths[0] ?? "")}:${line}`, [verdict.source.trim().slice(0, 160) || "(blank)"]),
    ...section("Values", told(verdict.values)),
    ...section("Locks", told(verdict.locks)),
    ...section("Calls", told(verdict.calls)),
    ...(verbose ? verdict.operations : []).flatMap((text) => section("Operations", text.split("\n"))),
    ...section("Verdict", conclusion(verdict, line)),
    ...verdict.reports.map((report) => frame(report, host.cwd, paint)),
  ].join("\n");
}

function conclusion(verdict: Verdict, line: number | undefined): string[] {
  const { reports, silenced, ifStrict } = verdict;
  const show = (lead: string) => (report: Report) =>
    `${lead} ${report.ruleId} on line ${report.place.line}: ${report.message}`;
  const lead = reports.some(({ place }) => place.line === line)
    ? "This line is reported."
    : reports.length > 0
      ? "This line is part of a report on another line."
      : `This line is not reported.${silenced.length > 0 ? "" : whyNot(verdict)}`;
  return [
    lead,
    ...silenced.map(show("An ESLint comment turns off")),
    ...ifStrict.map(show("--strict would report")),
  ];
}

function whyNot({ values, locks, operations, isOverBudget }: Verdict): string {
  if (isOverBudget) return " Its function is too large or too deeply nested to analyse.";
  if (operations.length === 0) return " No code that runs starts on it.";
  return values.length + locks.length === 0 ? " Tenure knows of no resource or lock on it." : "";
}
