// What an edit can change apart from the results of calls: the parts that were edited, and those that refer to a
// surface that was edited, or to a surface that refers to one.
import type ts from "typescript";
import { filesNaming, ownFilesOf } from "../names/words.js";
import { childAt } from "../tree.js";
import { type FileParts, knownPartsOf, type Part, partsOf, type Placed } from "./parts.js";
import { mayMeanExport, MEMBER, referencesOf } from "./references.js";
import { mentionsIn, type Surface } from "./surface.js";

/** An edit for which files have to be searched more often than this is taken to reach everything. */
const MAX_SEARCHES = 160;

/** A part, or by its name the text of a whole file. */
export type Source = Part | string;

/** What differs between the `earlier` files and a program's, of the sources that `matter`. `undefined` for anything. */
export function impactOf(
  earlier: readonly ts.SourceFile[],
  program: ts.Program,
  matters: (part: Part) => boolean,
): Set<Source> | undefined {
  const files = program.getSourceFiles();
  const impact = new Impact(program, matters);
  const edited = files.flatMap((file, at) => (file === earlier[at] ? [] : { file, old: earlier[at] }));
  const isKnown = edited.every(({ file, old }) => {
    const before = old?.fileName === file.fileName ? knownPartsOf(old) : undefined;
    return before && impact.compare(file, before, partsOf(file, before));
  });
  return isKnown && files.length === earlier.length && impact.spread() ? impact.sources : undefined;
}

interface Search {
  readonly file: ts.SourceFile;
  readonly reference: string;
  /** If the reference is to an export, the file that has it. */
  readonly home?: ts.SourceFile;
}

class Impact {
  readonly sources = new Set<Source>();
  /** The surfaces that may mean something else now, with their files. */
  readonly #surfaces = new Map<Surface, ts.SourceFile>();
  #searches = 0;

  constructor(
    private readonly program: ts.Program,
    private readonly matters: (part: Part) => boolean,
  ) {}

  /** Takes in the edits to one file, and says whether their reach can be told. */
  compare(file: ts.SourceFile, before: FileParts, after: FileParts): boolean {
    this.sources.add(file.fileName);
    for (const [one, other] of [
      [before, after],
      [after, before],
    ] as const) {
      const kept = new Set(other.pieces.flatMap(({ part }) => [part, part.surface]));
      for (const { part } of one.pieces) {
        if (!kept.has(part)) this.sources.add(part);
        if (!kept.has(part.surface)) this.#surfaces.set(part.surface, file);
      }
    }
    return before.influence === after.influence;
  }

  /** Follows references back from the edited surfaces, and says whether that came to an end. */
  spread(): boolean {
    for (const [{ handles }, file] of this.#surfaces) {
      if (!handles) return false;
      const { locals = [], members = [], exports = [] } = handles;
      const searches = [
        ...locals.map((reference) => ({ file, reference })),
        ...members.flatMap((name) => this.#searchesFor(name)),
        ...exports.flatMap((name) => this.#searchesFor(name, file)),
      ];
      if ((this.#searches += searches.length) > MAX_SEARCHES) return false;
      for (const search of searches) this.#reach(search);
    }
    return true;
  }

  #searchesFor(name: string, home?: ts.SourceFile): Search[] {
    // A default import need not say `default`.
    const files = name === "default" ? ownFilesOf(this.program) : filesNaming(this.program, name);
    return files.map((file) => ({ file, reference: MEMBER + name, home }));
  }

  /** Takes in the parts of a file that have a reference. */
  #reach({ file, reference, home }: Search): void {
    for (const piece of partsOf(file).pieces) {
      const { part } = piece;
      const isSeen = part.surface.mentions.has(reference);
      if (!isSeen && !(this.matters(part) && refersTo(piece, reference))) continue;
      if (home && !this.#mayImport(piece, reference, home)) continue;
      this.sources.add(part);
      if (isSeen) this.#surfaces.set(part.surface, file);
    }
  }

  #mayImport({ node: root }: Placed, reference: string, home: ts.SourceFile): boolean {
    const checker = this.program.getTypeChecker();
    return [root, ...tokensWith(root, reference.slice(MEMBER.length))].some(
      (node) => referencesOf(node).includes(reference) && mayMeanExport(checker, node, home),
    );
  }
}

/** The innermost nodes at each place where some text stands in a node. */
function tokensWith(root: ts.Node, wanted: string): ts.Node[] {
  const text = root.getFullText();
  const tokens: ts.Node[] = [];
  for (let at = text.indexOf(wanted); at >= 0 && wanted !== ""; at = text.indexOf(wanted, at + 1)) {
    let token = root;
    for (let child; (child = childAt(token, root.pos + at));) token = child;
    tokens.push(token);
  }
  return tokens;
}

function refersTo(piece: Placed, reference: string): boolean {
  return (piece.part.mentions ??= mentionsIn(piece)).has(reference);
}
