import path from "node:path";
import { Linter } from "eslint";
import type ts from "typescript";
import tenure from "../rules/index.js";
import { OBSERVER, type Observer } from "../rules/support/define-rule.js";
import { locationOf } from "../rules/support/positions.js";
import { append } from "../src/base/collections.js";
import type { Finding, Span } from "../src/base/finding.js";
import { Failure, messageOf } from "./failure.js";
import { loadParser } from "./peers.js";
import type { LoadedProject } from "./projects/load.js";
import { sourceLine, type FileResult, type Place, type Report } from "./report.js";

const parser = loadParser();

export function lintFile(project: LoadedProject, filePath: string, strict: boolean): FileResult {
  const failed = (message: string): FileResult => ({ filePath, reports: [], failure: { message } });
  const file = project.program.getSourceFile(filePath);
  if (!file) return failed("TypeScript could not read the file.");
  // TypeScript decodes UTF-16 that has a byte-order mark. Without one, every other byte of ASCII text is zero.
  if (/^(?:[^\0]\0){2}|^(?:\0[^\0]){2}/.test(file.text)) {
    return failed("The file looks like UTF-16 without a byte-order mark. Save it as UTF-8.");
  }
  const findings = new Map<string, Finding[]>();
  const observer: Observer = (ruleId, finding) => {
    const key = keyOf(ruleId, finding.kind, placeOf(finding.span));
    append(findings, key, finding);
  };
  let messages: Linter.LintMessage[];
  try {
    // From the file's own folder, ESLint ignores nothing: not a path outside the current folder, nor node_modules.
    const linter = new Linter({ cwd: path.dirname(filePath) });
    messages = linter.verify(file.text, configFor(project, strict, observer), filePath);
  } catch (error) {
    return failed(`ESLint failed: ${messageOf(error).split("\n", 1).join("")}`);
  }

  const badSettings = messages.find(({ messageId }) => messageId === "badSettings");
  if (badSettings) throw new Failure(`${project.settings.source}: ${badSettings.message}`);
  const failure = messages.find(isFailure);
  const reports = messages.filter(isReport).map((message) => toReport(file, message, findings));
  return {
    filePath,
    reports,
    failure: failure && { message: failure.message, line: failure.line, column: failure.column },
  };
}

function configFor({ program, settings }: LoadedProject, strict: boolean, observer: Observer): Linter.Config {
  const parserOptions = {
    programs: [program],
    tsconfigRootDir: path.resolve(program.getCurrentDirectory()),
    loggerFn: false,
  };
  return {
    ...tenure.configs[strict ? "strict" : "recommended"],
    files: ["*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}"],
    languageOptions: { parser, parserOptions },
    linterOptions: { reportUnusedDisableDirectives: "off" },
    settings: { tenure: settings.value, [OBSERVER]: observer },
  };
}

function isFailure({ fatal, message, messageId }: Linter.LintMessage): boolean {
  return messageId === "internalError" || (fatal === true && message.startsWith("Parsing error"));
}

/** The project's own ESLint comments name other rules and plugins, which are no concern here. */
function isReport(message: Linter.LintMessage): boolean {
  return (
    Boolean(message.ruleId?.startsWith("tenure/")) && message.messageId !== undefined && !isFailure(message)
  );
}

function toReport(
  file: ts.SourceFile,
  message: Linter.LintMessage,
  findings: Map<string, Finding[]>,
): Report {
  const { line, column, endLine = line, endColumn = column, messageId, suggestions = [] } = message;
  const ruleId = message.ruleId ?? "";
  const range = { line, column, endLine, endColumn };
  const finding = findings.get(keyOf(ruleId, messageId, range))?.shift();
  return {
    ruleId,
    messageId,
    message: message.message,
    place: {
      filePath: path.resolve(file.fileName),
      ...range,
      label: finding?.label,
      source: sourceLine(file, line),
    },
    related: finding?.related?.map(({ span, label }) => placeOf(span, label)) ?? [],
    suggestions,
  };
}

function keyOf(
  ruleId: string,
  kind: string | undefined,
  at: Pick<Place, "line" | "column" | "endLine" | "endColumn">,
): string {
  return [ruleId, kind, at.line, at.column, at.endLine, at.endColumn].join(" ");
}

function placeOf(span: Span, label?: string): Place {
  const { start, end } = locationOf(span);
  return {
    filePath: path.resolve(span.file.fileName),
    line: start.line,
    column: start.column + 1,
    endLine: end.line,
    endColumn: end.column + 1,
    label,
    source: sourceLine(span.file, start.line),
  };
}
