import type ts from "typescript";
import type { Span } from "../../src/base/finding.js";

/** As ESLint's rules count: lines from 1, columns from 0. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export function locationOf(span: Span): { start: Position; end: Position } {
  return { start: positionOf(span.file, span.start), end: positionOf(span.file, span.end) };
}

/** ESLint never counts a byte-order mark. TypeScript does, if its host left one in the text. */
export function offsetOf(file: ts.SourceFile, offset: number): number {
  return file.text.startsWith("\uFEFF") ? Math.max(0, offset - 1) : offset;
}

/** New text, with the line ends of the file that it goes into. */
export function withLineEndsOf(fileText: string, text: string): string {
  return fileText.includes("\r\n") ? text.replace(/\r?\n/g, "\r\n") : text;
}

function positionOf(file: ts.SourceFile, offset: number): Position {
  const { line, character } = file.getLineAndCharacterOfPosition(offset);
  return { line: line + 1, column: line === 0 ? offsetOf(file, character) : character };
}
