// Runs the rules on one file, and gives the messages that ESLint would.
import type { Rule } from "eslint";
import ts from "typescript";
import tenure from "../rules/index.js";
import { findingsOf } from "../rules/support/define-rule.js";
import { errorAndFrame, NOTICES, worded } from "../rules/support/notices.js";
import { locationOf, offsetOf, withLineEndsOf } from "../rules/support/positions.js";
import type { Edit, Finding, Span } from "../src/base/finding.js";
import { Directives } from "./directives.js";
import { isFatal } from "./failure.js";
import type { LoadedProject } from "./projects/load.js";
import { pathOf, sourceLine, type FileResult, type Place, type Report, type Suggestion } from "./report.js";

/** With `isBare`, the file's ESLint comments are ignored. */
export function lintFile(
  project: LoadedProject,
  filePath: string,
  strict: boolean,
  isBare = false,
): FileResult {
  const { program, settings } = project;
  const file = project.sourceOf(filePath);
  let failure = whyUnreadable(program, file);
  if (!file || failure) return { filePath, reports: [], failure };

  const directives = isBare ? undefined : new Directives(file);
  const reports: Report[] = [];
  for (const { ruleId, rule, options } of rulesFor(strict, directives)) {
    try {
      for (const finding of findingsOf(rule, { program, file, options, settings: settings.value })) {
        if (!directives?.isOff(ruleId, finding.span.start)) reports.push(toReport(ruleId, rule, finding));
      }
    } catch (error) {
      const cause = failureFrom(error);
      failure ??= cause;
    }
  }
  reports.sort(({ place: a }, { place: b }) => a.line - b.line || a.column - b.column);
  return { filePath, reports, failure };
}

/** What the user is told of an error in the work on one file. One that is about the whole project is thrown again. */
export function failureFrom(error: unknown): FileResult["failure"] {
  if (isFatal(error)) throw error;
  return { message: worded(NOTICES.internalError, { reason: errorAndFrame(error) }), line: 1, column: 1 };
}

/**
 * The compiler parses these in full, and complains only because the file is JavaScript, as with Flow's types, or
 * because version 7 has retired the syntax, as with `import … assert`.
 */
function isOnlyOdd({ code }: ts.Diagnostic): boolean {
  return code === 1206 || code === 2880 || (code >= 8000 && code < 9000);
}

export function whyUnreadable(program: ts.Program, file: ts.SourceFile | undefined): FileResult["failure"] {
  if (!file) return { message: "TypeScript could not read the file." };
  // TypeScript decodes UTF-16 that has a byte-order mark. Without one, every other byte of ASCII text is zero.
  if (/^(?:[^\0]\0){2}|^(?:\0[^\0]){2}/.test(file.text))
    return { message: "The file looks like UTF-16 without a byte-order mark. Save it as UTF-8." };
  const error = program.getSyntacticDiagnostics(file).find((each) => !isOnlyOdd(each));
  if (!error) return undefined;
  const message = `Parsing error: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`;
  return { message, ...locationOf({ file, start: error.start, end: error.start }).start };
}

/** The rules that are on, by the config and then by the file's own comments. */
function rulesFor(
  strict: boolean,
  directives: Directives | undefined,
): { ruleId: string; rule: Rule.RuleModule; options: unknown }[] {
  const config = tenure.configs[strict ? "strict" : "recommended"].rules ?? {};
  return Object.entries(tenure.rules).flatMap(([name, rule]) => {
    const ruleId = `tenure/${name}`;
    const [configured = "off", given] = [config[ruleId]].flat<unknown[]>();
    const [severity = configured, options = given] = [directives?.entries.get(ruleId)].flat();
    return severity === "off" || severity === 0 ? [] : { ruleId, rule, options };
  });
}

function toReport(ruleId: string, rule: Rule.RuleModule, finding: Finding): Report {
  const { kind, span, label, data, related = [], cures = [] } = finding;
  const wordsFor = (messageId: string): string => worded(rule.meta?.messages?.[messageId] ?? messageId, data);
  return {
    ruleId,
    messageId: kind,
    message: wordsFor(kind),
    place: placeOf(span, label),
    related: related.map((other) => placeOf(other.span, other.label)),
    suggestions: cures.map(({ kind: messageId, edits }) => ({
      messageId,
      data,
      fix: merged(span.file, edits),
      desc: wordsFor(messageId),
    })),
  };
}

/** One replacement that has the effect of all the edits. */
function merged(file: ts.SourceFile, edits: readonly Edit[]): Suggestion["fix"] {
  const sorted = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  const start = sorted[0]?.start ?? 0;
  let [end, text] = [start, ""];
  for (const edit of sorted) {
    text += file.text.slice(end, edit.start) + withLineEndsOf(file.text, edit.text);
    end = edit.end;
  }
  return { range: [offsetOf(file, start), offsetOf(file, end)], text };
}

export function placeOf(span: Span, label?: string): Place {
  const { start, end } = locationOf(span);
  return {
    filePath: pathOf(span.file),
    line: start.line,
    column: start.column + 1,
    endLine: end.line,
    endColumn: end.column + 1,
    label,
    source: sourceLine(span.file, start.line),
  };
}
