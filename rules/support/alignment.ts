// The parsers of Vue and Svelte give the compiler another text than the linted file's: the scripts alone, perhaps
// reordered, with code of their own in between. This finds where each character of that text was written, from the
// nodes that the two trees share. It knows no parser by name.
import type { SourceCode } from "eslint";
import type ts from "typescript";

/** From a start offset up to an end offset. */
export type Range = [number, number];

interface Node {
  readonly type: string;
  readonly range: Range;
}

/** What typescript-eslint's parser adds to a `SourceCode`. */
export interface ParserServices {
  readonly program?: ts.Program | null;
  readonly esTreeNodeToTSNodeMap?: { get(node: unknown): ts.Node | undefined };
}

/** Turns offsets of the compiler's text into offsets of the linted text. */
export interface Alignment {
  /** The written part of a range. Nothing, if the parser made all of it up. */
  shown(start: number, end: number): Range | undefined;
  /** The range that holds the very same text, and so is safe to replace. */
  exact(start: number, end: number): Range | undefined;
}

/** The compiler's file for the linted one. Svelte's parser has no counterpart for the root, only for nodes below. */
export function parsedFile(source: SourceCode): ts.SourceFile | undefined {
  const pending = [source.ast as Node];
  for (const node of pending) {
    const counterpart = counterpartOf(source, node);
    if (counterpart) return counterpart.getSourceFile();
    for (const child of childrenOf(source, node)) pending.push(child);
  }
  return undefined;
}

/** Nothing, if the compiler read the linted text itself. */
export function alignmentOf(file: ts.SourceFile, source: SourceCode): Alignment | undefined {
  return file.text.replace(/^\uFEFF/, "") === source.text ? undefined : new NodeAlignment(file, source);
}

const MADE_UP = -1;

class NodeAlignment implements Alignment {
  readonly #compiled: string;
  readonly #written: string;
  /** For each character of the compiler's text, its offset in the written one. */
  readonly #origins: Int32Array;

  constructor(file: ts.SourceFile, source: SourceCode) {
    this.#compiled = file.text;
    this.#written = source.text;
    this.#origins = new Int32Array(file.text.length).fill(MADE_UP);
    const anchors = this.#anchors(file, source);
    for (const { start, end, from } of anchors) this.#spreadForward(start, from, end);
    // Comments, and the keywords of a statement that the parser rewrote, lie next to the nodes.
    for (const { end, to } of anchors) this.#spreadForward(end, to, file.text.length);
    for (const { start, from } of anchors) this.#spreadBackward(start - 1, from - 1);
  }

  shown(start: number, end: number): Range | undefined {
    if (start === end) return this.exact(start, end);
    const written = this.#origins.subarray(start, end).filter((origin) => origin !== MADE_UP);
    const [first] = written;
    return first === undefined ? undefined : [first, Math.max(first, written.at(-1) ?? first) + 1];
  }

  exact(start: number, end: number): Range | undefined {
    if (start === end) return this.#gapAt(start);
    const range = this.shown(start, end);
    return range && this.#isSame(start, end, range) ? range : undefined;
  }

  /** The place between two characters, unless they were written apart. */
  #gapAt(offset: number): Range | undefined {
    const before = this.shown(Math.max(0, offset - 1), Math.max(1, offset));
    const after = this.shown(offset, offset + 1);
    if (offset > 0 && before && after && !this.exact(offset - 1, offset + 1)) return undefined;
    const place = offset > 0 && before ? before[1] : after?.[0];
    return place === undefined ? undefined : [place, place];
  }

  /** The largest nodes that read the same in both texts. */
  #anchors(
    file: ts.SourceFile,
    source: SourceCode,
  ): { start: number; end: number; from: number; to: number }[] {
    const anchors = [];
    const pending = [source.ast as Node];
    for (const node of pending) {
      const counterpart = counterpartOf(source, node);
      if (counterpart?.getSourceFile() === file) {
        const [start, end] = [counterpart.getStart(file), counterpart.end];
        if (start < end && this.#isSame(start, end, node.range)) {
          anchors.push({ start, end, from: node.range[0], to: node.range[1] });
          continue;
        }
      }
      for (const child of childrenOf(source, node)) pending.push(child);
    }
    return anchors;
  }

  /** Vue's parser drops the carriage return of each line end. */
  #isSame(start: number, end: number, range: Range): boolean {
    const plain = (text: string): string => text.replaceAll("\r\n", "\n");
    return plain(this.#compiled.slice(start, end)) === plain(this.#written.slice(...range));
  }

  #spreadForward(start: number, from: number, limit: number): void {
    for (let at = start, origin = from; at < limit; at++, origin++) {
      if (this.#compiled[at] === "\n" && this.#written[origin] === "\r") origin++;
      if (!this.#claim(at, origin)) return;
    }
  }

  #spreadBackward(start: number, from: number): void {
    for (let at = start, origin = from; at >= 0; at--, origin--) {
      if (this.#compiled[at] !== "\r" && this.#written[origin] === "\r") origin--;
      if (!this.#claim(at, origin)) return;
    }
  }

  #claim(at: number, origin: number): boolean {
    if (this.#origins[at] !== MADE_UP || this.#compiled[at] !== this.#written[origin]) return false;
    this.#origins[at] = origin;
    return true;
  }
}

function counterpartOf(source: SourceCode, node: Node): ts.Node | undefined {
  return (source.parserServices as ParserServices | undefined)?.esTreeNodeToTSNodeMap?.get(node);
}

function childrenOf(source: SourceCode, node: Node): Node[] {
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
  const keys = source.visitorKeys[node.type] ?? [];
  return keys.flatMap((key) => fields[key] ?? []).filter((child) => child !== null);
}
