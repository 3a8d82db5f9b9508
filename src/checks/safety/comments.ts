// Reads the safety comments of a file. Only the places where the text says "safety:" are looked at.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { innermostAt } from "../../frontend/syntax/tree.js";

export interface SafetyComment extends ts.TextRange {
  /** False if the comment is empty or a placeholder. */
  readonly hasReason: boolean;
  /** Whether the marker is `SAFETY:`, in capitals. */
  readonly isCapitalised: boolean;
  /** Whether the marker opens the comment, and does not follow other lines of it. */
  readonly opensComment: boolean;
  /** The innermost node around the comment, or after it. */
  readonly host: ts.Node;
  /** Where the code directly below or after the comment starts. A blank line, or code before it, cuts it off. */
  readonly target: number | undefined;
}

/** The comments between two tokens. */
interface Trivia extends ts.TextRange {
  readonly host: ts.Node;
  readonly comments: readonly ts.TextRange[];
}

const LINE_BREAK = /\r\n|[\r\n\u2028\u2029]/;
const DECORATION = /^[\s/*!]*/;
const PLACEHOLDER = /^[^\p{L}\p{N}]*(?:$|(?:todo|fixme|tbd|xxx)\b)/iu;
/** A JSDoc tag, a tool's directive or another safety comment ends a reason. */
const NOT_REASON = /^(?:@|eslint-|prettier-ignore|biome-ignore|safety[ \t]*:)/i;

const cache = new WeakMap<ts.SourceFile, readonly SafetyComment[]>();

/** In the order of the file. */
export function safetyComments(file: ts.SourceFile): readonly SafetyComment[] {
  return cached(cache, file, () =>
    [...file.text.matchAll(/safety[ \t]*:/gi)].flatMap(
      (marker) => readComment(file, { pos: marker.index, end: marker.index + marker[0].length }) ?? [],
    ),
  );
}

function readComment(file: ts.SourceFile, marker: ts.TextRange): SafetyComment | undefined {
  const { text } = file;
  const trivia = triviaAt(file, marker.pos);
  const index = trivia?.comments.findIndex(({ pos, end }) => pos <= marker.pos && marker.pos < end) ?? -1;
  const comment = trivia?.comments[index];
  if (!trivia || !comment) return undefined;
  const before = linesOf(text.slice(comment.pos, marker.pos));
  if (before.at(-1) !== "") return undefined;

  const { end, reason } = reasonAfter(text, marker, trivia.comments.slice(index));
  const previous = trivia.comments[index - 1];
  return {
    pos: comment.pos,
    end,
    hasReason: !PLACEHOLDER.test(reason),
    isCapitalised: text.startsWith("SAFETY", marker.pos),
    opensComment: before.join("") === "" && !(previous && continues(text, previous, comment)),
    host: trivia.host,
    target: targetOf(text, trivia, index),
  };
}

/** Reads on through the `//` lines that continue the first of `comments`. */
function reasonAfter(
  text: string,
  marker: ts.TextRange,
  comments: readonly ts.TextRange[],
): { end: number; reason: string } {
  let end = marker.end;
  for (const [index, comment] of comments.entries()) {
    const previous = comments[index - 1];
    const line = text.slice(comment.pos, comment.end).replace(DECORATION, "");
    if (previous && (!continues(text, previous, comment) || NOT_REASON.test(line))) break;
    end = comment.end;
  }
  const lines = linesOf(text.slice(marker.end, end));
  const stop = lines.findIndex((line, index) => index > 0 && NOT_REASON.test(line));
  return { end, reason: lines.slice(0, stop < 0 ? undefined : stop).join(" ") };
}

function targetOf(text: string, trivia: Trivia, index: number): number | undefined {
  const comments = trivia.comments.slice(index);
  const start = comments[0]?.pos ?? trivia.end;
  if (comments.some(({ end }, at) => lineBreaks(text, end, comments[at + 1]?.pos ?? trivia.end) > 1))
    return undefined;
  const trailsCode = trivia.pos > 0 && lineBreaks(text, trivia.pos, start) === 0;
  const isJsx = ts.isJsxExpression(trivia.host);
  return trailsCode && !isJsx && lineBreaks(text, comments[0]?.end ?? start, trivia.end) > 0
    ? undefined
    : trivia.end;
}

function triviaAt(file: ts.SourceFile, offset: number): Trivia | undefined {
  const host = innermostAt(file, offset);
  const isToken = host.kind <= ts.SyntaxKind.LastToken;
  if (ts.isJsxText(host) || (isToken && offset >= host.getStart(file))) return undefined;

  // Between two children stand only punctuation and keywords, which scan the same without a parser.
  let pos = host.pos;
  ts.forEachChild(host, (child) => {
    if (child.end <= offset) pos = Math.max(pos, child.end);
  });
  const scanner = ts.createScanner(file.languageVersion, false, undefined, file.text, undefined, pos);
  let comments: ts.TextRange[] = [];
  // TypeScript 5.0 lacks `getTokenEnd`, the newer name of `getTextPos`.
  for (let start = pos; ; start = scanner.getTextPos()) {
    const kind = scanner.scan();
    if (kind === ts.SyntaxKind.SingleLineCommentTrivia || kind === ts.SyntaxKind.MultiLineCommentTrivia) {
      comments.push({ pos: start, end: scanner.getTextPos() });
    } else if (kind < ts.SyntaxKind.FirstTriviaToken || kind > ts.SyntaxKind.LastTriviaToken) {
      if (start > offset) return { pos, end: start, host, comments };
      pos = scanner.getTextPos();
      comments = [];
    }
  }
}

function continues(text: string, first: ts.TextRange, second: ts.TextRange): boolean {
  const areLines = text.startsWith("//", first.pos) && text.startsWith("//", second.pos);
  return areLines && lineBreaks(text, first.end, second.pos) === 1;
}

function linesOf(comment: string): string[] {
  return comment.split(LINE_BREAK).map((line) => line.replace(DECORATION, ""));
}

function lineBreaks(text: string, start: number, end: number): number {
  return text.slice(start, end).split(LINE_BREAK).length - 1;
}
