// What any rule says when it cannot do its work. A file gets each notice once, from the first rule to run.
import type { Rule } from "eslint";

export const NOTICES = {
  needsTypes: "Tenure needs type information, so this file was not checked. {{reason}}",
  badSettings: "Tenure's settings are not valid, so this file was not checked. {{reason}}",
  internalError:
    "Tenure failed on this file, so some reports may be missing. This is a bug in Tenure: {{reason}}",
};

export type Notice = keyof typeof NOTICES;

const given = new WeakMap<object, Set<Notice>>();

export function notify(context: Rule.RuleContext, notice: Notice, reason = ""): void {
  const notices = given.get(context.sourceCode) ?? new Set();
  if (notices.has(notice)) return;
  given.set(context.sourceCode, notices.add(notice));
  context.report({ messageId: notice, data: { reason }, loc: { line: 1, column: 0 } });
}

export function notifyOfError(context: Rule.RuleContext, error: unknown): void {
  if (isSettingsError(error)) return notify(context, "badSettings", error.message);
  notify(context, "internalError", errorAndFrame(error));
}

/** An error in one line, with the place that threw it. */
export function errorAndFrame(error: unknown): string {
  const frame = error instanceof Error ? /^\s+(at .*)$/m.exec(error.stack ?? "")?.[1] : undefined;
  return frame ? `${String(error)}, ${frame}` : String(error);
}

/** Fills in the `{{names}}` of a message, as ESLint does. */
export function worded(message: string, data: Readonly<Record<string, string>> = {}): string {
  return message.replace(/\{\{([^{}]+)\}\}/g, (whole, name: string) => data[name.trim()] ?? whole);
}

export function isSettingsError(error: unknown): error is Error {
  return error instanceof Error && error.name === "SettingsError";
}
