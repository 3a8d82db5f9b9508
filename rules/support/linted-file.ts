// The file that ESLint lints, as the analyser sees it, and the way back from the analyser's offsets to ESLint's.
import path from "node:path";
import type { Rule, SourceCode } from "eslint";
import ts from "typescript";
import { cached } from "../../src/base/collections.js";
import { setWrittenLines } from "../../src/base/finding.js";
import { isNative } from "../../src/frontend/compiler/version.js";
import { type Alignment, alignmentOf, parsedFile, type ParserServices, type Range } from "./alignment.js";
import { isComponent } from "./components.js";
import { openOwnProject } from "./own-project/index.js";
import { packageSettings } from "./package-settings.js";
import { offsetOf } from "./positions.js";
import { isScript } from "./source-files.js";

export interface LintedFile {
  readonly program: ts.Program;
  readonly file: ts.SourceFile;
  readonly alignment: Alignment;
  /** The value of `settings.tenure`, or else of the `tenure` key of package.json. */
  readonly settings: unknown;
}

type Opened = Omit<LintedFile, "settings">;
/** Why there is nothing to check: the file is not a program's code, or there is no way to get its types. */
type Unchecked = "not code" | keyof typeof WHY_NO_TYPES;

export const WHY_NO_TYPES = {
  nameless: "Give the text a file name, as with `--stdin-filename`.",
  native:
    "The plugin cannot open a project with TypeScript 7. Run `tenure check`, which can. Or keep that compiler under " +
    "another name, and alias `typescript` to version 6: " +
    "npm install --save-dev @typescript/native@npm:typescript@7 typescript@npm:@typescript/typescript6",
};

const lintedFiles = new WeakMap<SourceCode, LintedFile | Unchecked>();
const writtenTexts = new WeakMap<ts.SourceFile, string>();
const standIns = new WeakMap<ts.Program, ts.Program>();

export function lintedFileOf(context: Rule.RuleContext): LintedFile | Unchecked {
  return cached(lintedFiles, context.sourceCode, () => {
    const program = (context.sourceCode.parserServices as ParserServices | undefined)?.program;
    const opened = program && isUsable(program) ? fromParser(program, context.sourceCode) : fromDisk(context);
    if (typeof opened === "string") return opened;
    const given = context.settings.tenure;
    return { ...opened, settings: given === undefined ? settingsAround(opened, context.cwd) : given };
  });
}

/** typescript-eslint's native back end gives an imitation of a program, which lacks the compiler's counters. */
function isUsable(program: ts.Program): boolean {
  return isNative(ts.version) || !Object.getOwnPropertyDescriptor(program, "getNodeCount")?.get;
}

function settingsAround({ program, file }: Opened, cwd: string): unknown {
  const { configFilePath } = program.getCompilerOptions();
  const folder = path.dirname(
    path.resolve(cwd, typeof configFilePath === "string" ? configFilePath : file.fileName),
  );
  return packageSettings(folder, (manifest) => path.relative(cwd, manifest))?.value;
}

function fromDisk({ cwd, filename, physicalFilename, sourceCode }: Rule.RuleContext): Opened | Unchecked {
  // ESLint's name for text that was given no name.
  if (/^<\w+>$/.test(path.basename(filename))) return "nameless";
  // A processor names the code blocks of a file, as in Markdown, as files below it.
  if (filename !== physicalFilename || !(isScript(filename) || isComponent(filename))) return "not code";
  if (isNative(ts.version)) return "native";
  const opened = openOwnProject(path.resolve(cwd, filename), sourceCode.text);
  return opened ? { ...opened, alignment: sameText(opened.file, sourceCode) } : "not code";
}

function fromParser(program: ts.Program, source: SourceCode): Opened | Unchecked {
  const file = parsedFile(source);
  if (!file) return "not code";
  const alignment = alignmentOf(file, source);
  if (alignment) {
    setWrittenLines(file, writtenLines(alignment, source.text));
    // An edit of the template alone leaves the program as it is. The analyser keeps its findings for each program,
    // and the line numbers in their words are now wrong.
    if ((writtenTexts.get(file) ?? source.text) !== source.text)
      standIns.set(program, Object.create(program) as ts.Program);
    writtenTexts.set(file, source.text);
  }
  return { program: standIns.get(program) ?? program, file, alignment: alignment ?? sameText(file, source) };
}

/** A place that the parser made up counts as the next one that was written. */
function writtenLines(alignment: Alignment, text: string): (offset: number) => number {
  return (offset) => {
    const [start] = alignment.shown(offset, offset + 1) ?? alignment.shown(offset, Infinity) ?? [text.length];
    return text.slice(0, start).split(/\r\n|[\r\n\u2028\u2029]/).length;
  };
}

/** The script of a component has blanks in place of its tags, and those are not to be edited. */
function sameText(file: ts.SourceFile, { text }: SourceCode): Alignment {
  const shown = (start: number, end: number): Range => [
    Math.min(offsetOf(file, start), text.length),
    Math.min(offsetOf(file, end), text.length),
  ];
  const isSame = (start: number, end: number): boolean =>
    text.slice(...shown(start, end)) === file.text.slice(start, end);
  return { shown, exact: (start, end) => (isSame(start, end) ? shown(start, end) : undefined) };
}
