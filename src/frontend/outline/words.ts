// Which of a project's own files have a name in their text. The index is kept across programs, and the few files that
// have been edited since it was made are searched instead.
import type ts from "typescript";
import { append, cached } from "../../base/collections.js";
import { memo } from "../../base/memo.js";
import type { CallNode } from "../../ir/graph.js";
import { anchorOf, sharesOf } from "../file-shares.js";
import { fileNames } from "./file-names.js";

interface Index {
  readonly files: WeakSet<ts.SourceFile>;
  /** The names of the files that had each word. */
  readonly byWord: ReadonlyMap<string, readonly string[]>;
}

/** With more files than this that are not in the index, it is made afresh. */
const MAX_UNINDEXED = 16;

/** To make the index costs as much as to search all the files this many times. */
const MAX_SEARCHES = 48;

const searches = new WeakMap<object, number>();
const kept = new WeakMap<object, Index>();
const current = new WeakMap<ts.Program, { index: Index; others: readonly ts.SourceFile[] }>();

/** The files of a program, but for the declarations of the platform and of installed packages. */
export const ownFilesOf = sharesOf((file, program) => {
  const isInstalled =
    program.isSourceFileFromExternalLibrary(file) || program.isSourceFileDefaultLibrary(file);
  return file.isDeclarationFile && isInstalled ? undefined : file;
});

/** The own files in which a name may stand, in no fixed order. */
export function filesNaming(program: ts.Program, name: string): ts.SourceFile[] {
  const [word] = wordsIn(name);
  const count = (searches.get(anchorOf(program)) ?? 0) + 1;
  searches.set(anchorOf(program), count);
  if (word === undefined || count <= MAX_SEARCHES)
    return ownFilesOf(program).filter(({ text }) => text.includes(name));
  const { index, others } = cached(current, program, () => indexFor(program));
  const indexed = (index.byWord.get(word) ?? []).flatMap((fileName) => program.getSourceFile(fileName) ?? []);
  return [
    ...indexed.filter((file) => index.files.has(file)),
    ...others.filter(({ text }) => text.includes(name)),
  ];
}

/** The calls, and the `new` expressions, of a name in the program's own files. */
export const callsNamed = memo((program: ts.Program, name: string): readonly CallNode[] =>
  filesNaming(program, name).flatMap((file) =>
    fileNames(file).calls.flatMap((call) => (call.name === name ? call.node : [])),
  ),
);

function indexFor(program: ts.Program): { index: Index; others: readonly ts.SourceFile[] } {
  const [files, earlier] = [ownFilesOf(program), kept.get(anchorOf(program))];
  const others = files.filter((file) => !earlier?.files.has(file));
  if (others.length <= MAX_UNINDEXED)
    return { index: earlier ?? { files: new WeakSet(), byWord: new Map() }, others };
  const byWord = new Map<string, string[]>();
  for (const { text, fileName } of files)
    for (const word of new Set(wordsIn(text))) append(byWord, word, fileName);
  const index = { files: new WeakSet(files), byWord };
  kept.set(anchorOf(program), index);
  return { index, others: [] };
}

function wordsIn(text: string): string[] {
  return text.match(/\w+/g) ?? [];
}
