import type { FileResult, Place, Report } from "../report.js";
import { toJson } from "../terminal.js";

/** The shape of ESLint's own JSON, so that its consumers work, with `label` and `related` added to each message. */
export function formatJson(results: readonly FileResult[]): string {
  return toJson(
    results.map(({ filePath, reports, failure }) => {
      const fatal = failure ? [{ ruleId: null, severity: 2, fatal: true, ...failure }] : [];
      const messages = [...fatal, ...reports.map(toMessage)];
      return {
        filePath,
        messages,
        errorCount: messages.length,
        fatalErrorCount: fatal.length,
        warningCount: 0,
      };
    }),
  );
}

function toMessage({ ruleId, messageId, message, place, related, suggestions }: Report): object {
  return {
    ruleId,
    severity: 2,
    messageId,
    message,
    ...rangeOf(place),
    related: related.map((other) => ({ filePath: other.filePath, ...rangeOf(other) })),
    suggestions,
  };
}

function rangeOf({ line, column, endLine, endColumn, label }: Place): object {
  return { line, column, endLine, endColumn, label };
}
