import path from "node:path";
import type ts from "typescript";
import { withWrittenNames } from "../rules/support/components.js";

/** A range of a file. Lines and columns count from 1, as in ESLint's messages. */
export interface Place {
  readonly filePath: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** What happens here, such as "released here". */
  readonly label: string | undefined;
  /** The text of the first line. */
  readonly source: string;
}

export interface Report {
  readonly ruleId: string;
  readonly messageId: string | undefined;
  readonly message: string;
  readonly place: Place;
  readonly related: readonly Place[];
  readonly suggestions: readonly Suggestion[];
}

/** As ESLint gives one. */
export interface Suggestion {
  readonly messageId: string;
  readonly data: Readonly<Record<string, string>> | undefined;
  readonly fix: { readonly range: readonly [number, number]; readonly text: string };
  readonly desc: string;
}

export interface FileResult {
  readonly filePath: string;
  readonly reports: readonly Report[];
  /** Why the file could not be checked, or not in full. */
  readonly failure?: { readonly message: string; readonly line?: number; readonly column?: number };
}

/** The file on disk that a source file comes from. */
export function pathOf(file: ts.SourceFile): string {
  return withWrittenNames(path.resolve(file.fileName));
}

/** The text of a line, counted from 1. */
export function sourceLine(file: ts.SourceFile, line: number): string {
  const starts = file.getLineStarts();
  return file.text.slice(starts[line - 1], starts[line]).replace(/\r?\n$|[\r\u2028\u2029]$/, "");
}
