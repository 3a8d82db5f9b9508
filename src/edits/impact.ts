// What an edit can change apart from the results of calls: the parts that were edited, and those that refer to a
// surface that was edited, or to a surface that refers to one.
import ts from "typescript";
import { cached, isAdded, once } from "../collections.js";
import { filesNaming, ownFilesOf } from "../names/words.js";
import { innermostAt } from "../tree.js";
import { type FileParts, knownPartsOf, type Part, partsOf, type Placed } from "./parts.js";
import { mayMeanExport, MEMBER, referencesOf } from "./references.js";
import { mentionsIn, type Surface } from "./surface.js";

/** An edit for which files have to be searched more often than this is taken to reach everything. */
const MAX_SEARCHES = 160;
/** A part that spells an export's name more often than this is taken to mean it. */
const MAX_OCCURRENCES = 64;

/** A part, its surface alone, or by its name the text of a whole file. */
export type Source = Part | Surface | string;

/** A name that may mean something else now. */
export interface Changed {
  readonly name: string;
  /** For a name that counts in one file only, the name of that file. */
  readonly fileName?: string;
  /** Only the parameters of a function differ, so a call of it has the type that it had. */
  readonly keepsResult: boolean;
}

export interface Reached {
  readonly sources: ReadonlySet<Source>;
  readonly names: readonly Changed[];
}

/** What differs between the `earlier` files and a program's, of the sources that `matter`. `undefined` for anything. */
export function impactOf(
  earlier: readonly ts.SourceFile[],
  program: ts.Program,
  matters: (part: Part) => boolean,
): Reached | undefined {
  const files = program.getSourceFiles();
  const impact = new Impact(program, matters);
  const edited = files.flatMap((file, at) => (file === earlier[at] ? [] : { file, old: earlier[at] }));
  const isKnown = edited.every(({ file, old }) => {
    const before = old?.fileName === file.fileName ? knownPartsOf(old) : undefined;
    return before && impact.compare(file, before, partsOf(file, before));
  });
  return isKnown && files.length === earlier.length && impact.spread() ? impact : undefined;
}

/** A surface that may mean something else now. */
interface Change {
  readonly surface: Surface;
  readonly file: ts.SourceFile;
  readonly keepsResult: boolean;
}

interface Search {
  readonly file: ts.SourceFile;
  readonly reference: string;
  /** If the reference is to an export, the file that has it. */
  readonly home?: ts.SourceFile;
}

class Impact implements Reached {
  readonly sources = new Set<Source>();
  readonly names: Changed[] = [];
  readonly #changes: Change[] = [];
  /** Many surfaces have the same handles, such as the two versions of an edited one. */
  readonly #followed = new Set<string>();
  #searches = 0;

  constructor(
    private readonly program: ts.Program,
    private readonly matters: (part: Part) => boolean,
  ) {}

  /** Takes in the edits to one file, and says whether their reach can be told. */
  compare(file: ts.SourceFile, before: FileParts, after: FileParts): boolean {
    this.sources.add(file.fileName);
    this.#addMissing(file, before, after);
    this.#addMissing(file, after, before);
    return before.influence === after.influence;
  }

  /** Takes in the parts and the surfaces that one version of a file has and the other lacks. */
  #addMissing(file: ts.SourceFile, one: FileParts, other: FileParts): void {
    const kept = new Set(other.pieces.flatMap(({ part }) => [part, part.surface]));
    const results = once(() => new Set(other.pieces.map(resultOf)));
    for (const piece of one.pieces) {
      const { part } = piece;
      const { surface } = part;
      if (!kept.has(part)) this.sources.add(part);
      if (kept.has(surface)) continue;
      this.sources.add(surface);
      const keepsResult = surface.result !== undefined && results().has(resultOf(piece));
      this.#changes.push({ surface, file, keepsResult });
    }
  }

  /** Follows references back from the edited surfaces, and says whether that came to an end. */
  spread(): boolean {
    for (const { surface, file, keepsResult } of this.#changes) {
      if (!surface.handles) return false;
      const { locals = [], members = [], exports = [] } = surface.handles;
      for (const name of [...members, ...exports]) this.names.push({ name, keepsResult });
      for (const name of locals) this.names.push({ name, keepsResult, fileName: file.fileName });
      const isNew = (...key: string[]): boolean => isAdded(this.#followed, [keepsResult, ...key].join());
      const searches = [
        ...locals
          .filter((name) => isNew("local", name, file.fileName))
          .map((reference) => ({ file, reference })),
        ...members.filter((name) => isNew("member", name)).flatMap((name) => this.#searchesFor(name)),
        ...exports
          .filter((name) => isNew("export", name, file.fileName))
          .flatMap((name) => this.#searchesFor(name, file)),
      ];
      if ((this.#searches += searches.length) > MAX_SEARCHES) return false;
      for (const search of searches) this.#reach(search, keepsResult);
    }
    return true;
  }

  #searchesFor(name: string, home?: ts.SourceFile): Search[] {
    // A default import need not say `default`.
    const files = name === "default" ? ownFilesOf(this.program) : filesNaming(this.program, name);
    return files.map((file) => ({ file, reference: MEMBER + name, home }));
  }

  /** Takes in the parts of a file that have a reference. The plain callers of a function are known by its surface. */
  #reach({ file, reference, home }: Search, keepsResult: boolean): void {
    for (const piece of piecesSpelling(file, reference)) {
      const { part, node } = piece;
      const { surface } = part;
      const isRelay = ts.isImportOrExportSpecifier(node);
      const kind = keepsResult && !isRelay ? "values" : "all";
      const isSeen = surface.mentions[kind].has(reference);
      const isRead = (): boolean => (part.mentions ??= mentionsIn(piece))[kind].has(reference);
      if (!isSeen && !(this.matters(part) && isRead())) continue;
      if (home && !this.#mayImport(piece, reference, home)) continue;
      this.sources.add(part);
      if (isSeen) this.#changes.push({ surface, file, keepsResult: keepsResult && isRelay });
    }
  }

  #mayImport({ node: root }: Placed, reference: string, home: ts.SourceFile): boolean {
    const checker = this.program.getTypeChecker();
    const offsets = offsetsOf(reference.slice(MEMBER.length), root);
    if (offsets.length > MAX_OCCURRENCES) return true;
    return [root, ...offsets.map((offset) => innermostAt(root, offset))].some(
      (node) => referencesOf(node).includes(reference) && mayMeanExport(checker, node, home),
    );
  }
}

/** Each keystroke in a signature searches the same files for the same names. */
const searched = new WeakMap<FileParts, Map<string, readonly Placed[]>>();

/** The pieces of a file that may have a reference. A method has its class, and an import `default`, unsaid. */
function piecesSpelling(file: ts.SourceFile, reference: string): readonly Placed[] {
  const parts = partsOf(file);
  const word = reference.slice(MEMBER.length);
  if (!reference.startsWith(MEMBER) || word === "default") return parts.pieces;
  const byWord = cached(searched, parts, () => new Map<string, readonly Placed[]>());
  return cached(byWord, word, () => parts.pieces.filter(({ text }) => text.includes(word)));
}

function resultOf({ part, context }: Placed): string | undefined {
  return part.surface.result?.concat("\0", context);
}

function offsetsOf(name: string, root: ts.Node): number[] {
  const text = root.getFullText();
  const offsets: number[] = [];
  for (
    let at = text.indexOf(name);
    at >= 0 && offsets.length <= MAX_OCCURRENCES;
    at = text.indexOf(name, at + 1)
  )
    offsets.push(root.pos + at);
  return offsets;
}
