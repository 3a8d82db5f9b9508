// The parts of a file. From one version of the file to the next, a part keeps its identity while its text is the same,
// and its surface keeps its own while only comments and sealed bodies change.
import ts from "typescript";
import { cached } from "../collections.js";
import { conventionalLockType } from "../contracts/conventions.js";
import { tagsOf } from "../contracts/tags.js";
import { fileNames } from "../names/file-names.js";
import { declaredName } from "../syntax.js";
import { type Piece, piecesOf } from "./pieces.js";
import { type Mentions, type Surface, surfaceOf } from "./surface.js";

export interface Part {
  readonly surface: Surface;
  /** All that it refers to, once that has been asked. */
  mentions?: Mentions;
}

export interface Placed extends Piece {
  readonly part: Part;
}

/** A statement or a member of a class, from whose start the routines in it keep their distance. */
export interface Anchor {
  readonly part: Part;
  readonly node: ts.Node;
  /** It differs among the anchors of one part. */
  readonly index: number;
}

export interface FileParts {
  readonly pieces: readonly Placed[];
  readonly anchors: ReadonlyMap<ts.Node, Anchor>;
  readonly anchorsOfParts: ReadonlyMap<Part | Surface, readonly ts.Node[]>;
  /** What the file says that bears on code which does not refer to it. */
  readonly influence: string;
}

const byFile = new WeakMap<ts.SourceFile, FileParts>();

/** The parts of a file, if they were listed in time: an editor takes a file's tree apart to make the next version. */
export function knownPartsOf(file: ts.SourceFile): FileParts | undefined {
  return byFile.get(file);
}

export function partsOf(file: ts.SourceFile, earlier?: FileParts): FileParts {
  return cached(byFile, file, () => {
    const influence = influenceOf(file);
    const pieces = aligned(piecesOf(file), earlier?.influence === influence ? earlier.pieces : []);
    return { pieces, influence, ...anchorsIn(pieces) };
  });
}

/** A file as a whole has no anchor, but asking lists its parts. */
export function anchorAround(node: ts.Node): Anchor | undefined {
  let [member, statement, file] = [node, node, node];
  while (!ts.isSourceFile(file)) [member, statement, file] = [statement, file, file.parent];
  const { anchors } = partsOf(file);
  return anchors.get(member) ?? anchors.get(statement);
}

/** Pairs pieces with earlier ones from both ends, as far as their surfaces agree. The order of overloads matters. */
function aligned(pieces: readonly Piece[], earlier: readonly Placed[]): Placed[] {
  const most = Math.min(pieces.length, earlier.length);
  const head = pairedUp(pieces.slice(0, most), earlier);
  const tail = pairedUp(pieces.toReversed().slice(0, most - head.length), earlier.toReversed()).reverse();
  const between = pieces.slice(head.length, pieces.length - tail.length);
  return [...head, ...between.map((piece) => ({ ...piece, part: { surface: surfaceOf(piece) } })), ...tail];
}

function pairedUp(pieces: readonly Piece[], earlier: readonly Placed[]): Placed[] {
  const placed: Placed[] = [];
  for (const piece of pieces) {
    const other = earlier[placed.length];
    if (other?.context !== piece.context) break;
    const { surface } = other.part;
    if (other.text === piece.text) placed.push({ ...piece, part: other.part });
    else if (surface.text === surfaceOf(piece).text) placed.push({ ...piece, part: { surface } });
    else break;
  }
  return placed;
}

function anchorsIn(pieces: readonly Placed[]): Pick<FileParts, "anchors" | "anchorsOfParts"> {
  const anchorsOfParts = new Map<Part | Surface, readonly ts.Node[]>();
  const anchors = new Map<ts.Node, Anchor>();
  // A method comes after its class, and so has the last word.
  for (const { node: root, part } of pieces) {
    const nodes = ts.isClassDeclaration(root) ? [root, ...root.members] : [root];
    anchorsOfParts.set(part, nodes).set(part.surface, nodes);
    nodes.forEach((node, index) => anchors.set(node, { part, node, index }));
  }
  return { anchors, anchorsOfParts };
}

function influenceOf(file: ts.SourceFile): string {
  const { relations, overriders, tagged, locks } = fileNames(file);
  return JSON.stringify([
    ts.isExternalModule(file),
    relations.marks,
    locks.map((node) => conventionalLockType([node])),
    [...overriders].map(([name, classes]) => [name, classes.map(heritageOf)]),
    tagged.map((node) => [declaredName(node), tagsOf(node).map(({ name, text }) => [name, text])]),
  ]);
}

function heritageOf(node: ts.Node): string | undefined {
  return (node as ts.ClassLikeDeclaration).heritageClauses?.[0]?.getText();
}
