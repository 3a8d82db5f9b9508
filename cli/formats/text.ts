// Draws each report as rustc does: the message, then the lines of its story with their labels.
import type { FileResult, Place, Report } from "../report.js";
import { count, printable, relativePath } from "../terminal.js";

const STYLES = { error: "1;31", related: "1;34", strong: "1" };
type Paint = (style: keyof typeof STYLES, text: string) => string;

/** Of a longer line, as in minified code, only the part around the place is shown. */
const LONGEST_LINE = 160;
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}\p{Emoji_Presentation}\uFF01-\uFF60]/u;

export function painter(colour: boolean): Paint {
  return (style, text) => (colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
}

export function formatText(results: readonly FileResult[], cwd: string, colour: boolean): string {
  const paint = painter(colour);
  const reports = results.flatMap((result) => result.reports);
  const failed = results.filter(({ failure }) => failure).length;
  const problems = reports.length === 0 ? "no problems" : count(reports.length, "problem");
  const gaps = failed === 0 ? "" : ` ${count(failed, "file")} could not be checked.`;
  const summary = `Checked ${count(results.length - failed, "file")}: ${problems}.${gaps}`;
  return [...reports.map((report) => frame(report, cwd, paint)), `${paint("strong", summary)}\n`].join("\n");
}

export function frame(report: Report, cwd: string, paint: Paint): string {
  const places = [report.place, ...report.related];
  const width = Math.max(...places.map(({ line }) => String(line).length));
  const gutter = (text: string, mark = "|"): string => paint("related", `${text.padStart(width)} ${mark}`);
  const lines = [
    `${paint("error", `error[${report.ruleId}]`)}: ${paint("strong", printable(report.message))}`,
  ];

  for (const filePath of new Set(places.map((place) => place.filePath))) {
    const inFile = places.filter((place) => place.filePath === filePath);
    const [first = report.place] = inFile;
    const arrow = paint("related", " ".repeat(width) + (first === report.place ? "-->" : ":::"));
    lines.push(
      `${arrow} ${printable(relativePath(cwd, filePath))}:${first.line}:${first.column}`,
      gutter(""),
    );
    let previous: Place | undefined;
    for (const place of inFile.sort((a, b) => a.line - b.line || a.column - b.column)) {
      const { text, indent, length } = excerpt(place);
      if (previous && place.line > previous.line + 1) lines.push(paint("related", "..."));
      if (place.line !== previous?.line || text !== excerpt(previous).text)
        lines.push(`${gutter(String(place.line))} ${text}`);
      const isMain = place === report.place;
      const mark = `${(isMain ? "^" : "-").repeat(length)} ${printable(place.label ?? "")}`.trimEnd();
      lines.push(`${gutter("")} ${" ".repeat(indent)}${paint(isMain ? "error" : "related", mark)}`);
      previous = place;
    }
  }
  for (const { desc } of report.suggestions) lines.push(`${gutter("", "=")} help: ${printable(desc)}`);
  return `${lines.join("\n")}\n`;
}

/** A place's first line as it is shown, and where to underline it. */
function excerpt({ source, line, column, endLine, endColumn }: Place): {
  text: string;
  indent: number;
  length: number;
} {
  const start = column - 1;
  const from = source.length > LONGEST_LINE ? Math.max(0, start - LONGEST_LINE / 2) : 0;
  const to = Math.min(source.length, from + LONGEST_LINE);
  const end = endLine === line ? Math.min(to, endColumn - 1) : to;
  const show = (left: number, right: number): string =>
    printable(source.slice(left, right).replaceAll("\t", "    "));
  const before = (from > 0 ? "…" : "") + show(from, start);
  return {
    text: before + show(start, to) + (to < source.length ? "…" : ""),
    indent: widthOf(before),
    length: Math.max(1, widthOf(show(start, end))),
  };
}

function widthOf(text: string): number {
  return [...text.replace(/\p{M}/gu, "")].reduce((sum, character) => sum + (WIDE.test(character) ? 2 : 1), 0);
}
