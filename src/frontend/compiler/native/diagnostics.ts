import type * as Sync from "typescript-7/sync";
import { sync } from "./package.js";
import type { SourceFile } from "./source-file.js";

export interface Diagnostic {
  readonly code: number;
  readonly category: number;
  readonly messageText: string;
  readonly file: SourceFile | undefined;
  readonly start: number;
  readonly length: number;
}

export function diagnosticOf(
  remote: Sync.Diagnostic,
  fileOf: (name: string) => SourceFile | undefined,
): Diagnostic {
  const { code, category, fileName, pos, end } = remote;
  const messageText = sync.flattenDiagnosticMessage(remote, "\n");
  return {
    code,
    category,
    messageText,
    file: fileName ? fileOf(fileName) : undefined,
    start: pos,
    length: end - pos,
  };
}

export function flattenDiagnosticMessageText(text: string | undefined, newLine: string): string {
  return text?.replaceAll("\n", newLine) ?? "";
}
