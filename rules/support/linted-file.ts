// The file that ESLint lints, as the analyser sees it, and the way back from the analyser's offsets to ESLint's.
import type { SourceCode } from "eslint";
import type ts from "typescript";
import { setWrittenLines } from "../../src/base/finding.js";
import { type Alignment, alignmentOf, parsedFile, type ParserServices } from "./alignment.js";
import { offsetOf } from "./positions.js";

export interface LintedFile {
  readonly program: ts.Program;
  readonly file: ts.SourceFile;
  readonly alignment: Alignment;
}

const lintedFiles = new WeakMap<SourceCode, LintedFile | undefined>();
const writtenTexts = new WeakMap<ts.SourceFile, string>();
const standIns = new WeakMap<ts.Program, ts.Program>();

/** Nothing, if the parser gave no program with this file. */
export function lintedFileOf(source: SourceCode): LintedFile | undefined {
  if (!lintedFiles.has(source)) lintedFiles.set(source, fromParser(source));
  return lintedFiles.get(source);
}

function fromParser(source: SourceCode): LintedFile | undefined {
  const program = (source.parserServices as ParserServices | undefined)?.program;
  const file = program && parsedFile(source);
  if (!program || !file) return undefined;
  const alignment = alignmentOf(file, source);
  if (alignment) {
    setWrittenLines(file, writtenLines(alignment, source.text));
    // An edit of the template alone leaves the program as it is. The analyser keeps its findings for each program,
    // and the line numbers in their words are now wrong.
    if ((writtenTexts.get(file) ?? source.text) !== source.text)
      standIns.set(program, Object.create(program) as ts.Program);
    writtenTexts.set(file, source.text);
  }
  return { program: standIns.get(program) ?? program, file, alignment: alignment ?? sameText(file) };
}

/** A place that the parser made up counts as the next one that was written. */
function writtenLines(alignment: Alignment, text: string): (offset: number) => number {
  return (offset) => {
    const [start] = alignment.shown(offset, offset + 1) ?? alignment.shown(offset, Infinity) ?? [text.length];
    return text.slice(0, start).split(/\r\n|[\r\n\u2028\u2029]/).length;
  };
}

function sameText(file: ts.SourceFile): Alignment {
  const range: Alignment["exact"] = (start, end) => [offsetOf(file, start), offsetOf(file, end)];
  return { shown: range, exact: range };
}
