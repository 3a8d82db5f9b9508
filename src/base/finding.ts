import type ts from "typescript";

/** A range of characters in a source file. */
export interface Span {
  readonly file: ts.SourceFile;
  readonly start: number;
  readonly end: number;
}

/** Another place that is part of a finding's story, such as "released here". */
export interface RelatedPlace {
  readonly span: Span;
  readonly label: string;
}

/** Replaces a range of the reported file with `text`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** A mechanical cure. The rule words it, by `kind`. */
export interface Cure {
  readonly kind: string;
  readonly edits: readonly Edit[];
}

/** Something wrong that the analyser found. A rule picks findings by `kind` and words them with `data`. */
export interface Finding {
  readonly kind: string;
  readonly span: Span;
  /** What happens at `span`, in a few words, such as "used here". */
  readonly label?: string;
  readonly data?: Readonly<Record<string, string>>;
  readonly related?: readonly RelatedPlace[];
  readonly cures?: readonly Cure[];
}

export function spanOf(node: ts.Node): Span {
  const file = node.getSourceFile();
  return { file, start: node.getStart(file), end: node.end };
}

const writtenLines = new WeakMap<ts.SourceFile, (offset: number) => number>();

/** Gives the lines of a file whose text is not the one that the user wrote, such as the script of a Vue file. */
export function setWrittenLines(file: ts.SourceFile, lineAt: (offset: number) => number): void {
  writtenLines.set(file, lineAt);
}

/** The line on which a span starts as the user sees it, counted from 1. Every line in a message comes from here. */
export function lineOf({ file, start }: Span): number {
  return writtenLines.get(file)?.(start) ?? file.getLineAndCharacterOfPosition(start).line + 1;
}

/** "on line 3", with the file's name if the node is not in the file of `from`. */
export function whereIs(node: ts.Node, from: ts.Node): string {
  const span = spanOf(node);
  const file = span.file === from.getSourceFile() ? "" : ` of ${span.file.fileName.replace(/.*\//, "")}`;
  return `on line ${lineOf(span)}${file}`;
}

export function code(text: string): string {
  return `\`${text}\``;
}

export function lineOfNode(node: ts.Node): string {
  return String(lineOf(spanOf(node)));
}
