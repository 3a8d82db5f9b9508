// Where a name stands in a file, which the lock analysis looks up without lowering anything.
import ts from "typescript";
import { append, cached, lowerBound, search } from "../../base/collections.js";
import { isAccess, isAssignment, isStep, lastNameOf } from "../syntax/nodes.js";
import { walk } from "../syntax/tree.js";

interface Outline {
  /** Every occurrence of each name in code, in order. */
  readonly names: Map<string, ts.MemberName[]>;
  /** Where each variable, and each `.property`, is given another value, in order. */
  readonly writes: Map<string, ts.Node[]>;
}

/** Up to this many names of a file are found by searching its text. For more, one pass over its syntax is quicker. */
const MAX_SEARCHES = 16;

const whole = new WeakMap<ts.SourceFile, Outline>();
const searched = new WeakMap<ts.SourceFile, Map<string, Outline>>();

/** Every occurrence of each name in a file's code, in order. */
export function namesIn(file: ts.SourceFile): ReadonlyMap<string, readonly ts.MemberName[]> {
  return outlineOf(file).names;
}

export function mentionsOf(file: ts.SourceFile, name: string): readonly ts.MemberName[] {
  return outlineAround(file, name).names.get(name) ?? [];
}

/** Where a variable or a `.property` is given another value, in order. */
export function writesTo(file: ts.SourceFile, name: string): readonly ts.Node[] {
  return outlineAround(file, name.replace(/^\./, "")).writes.get(name) ?? [];
}

/** Whether a variable or `.property` with this name is assigned in a range of a file. */
export function isWrittenIn(file: ts.SourceFile, name: string, { pos, end }: ts.ReadonlyTextRange): boolean {
  const writes = writesTo(file, name);
  const first = writes[search(writes.length, (index) => (writes[index]?.pos ?? pos) >= pos)];
  return first !== undefined && first.pos < end;
}

function outlineOf(file: ts.SourceFile): Outline {
  return cached(whole, file, () => outlineWhere(file, () => true));
}

/** An outline that is complete for one word. */
function outlineAround(file: ts.SourceFile, word: string): Outline {
  const outlines = cached(searched, file, () => new Map<string, Outline>());
  return cached(outlines, word, () => {
    if (outlines.size >= MAX_SEARCHES || whole.has(file) || !/^#?\w+$/.test(word)) return outlineOf(file);
    const offsets = Array.from(
      file.text.matchAll(new RegExp(`(?<!\\w)${word}\\b`, "g")),
      ({ index }) => index,
    );
    return outlineWhere(file, ({ pos, end }) => (offsets[lowerBound(offsets, pos)] ?? end) < end);
  });
}

function outlineWhere(file: ts.SourceFile, matters: (node: ts.Node) => boolean): Outline {
  const outline: Outline = { names: new Map(), writes: new Map() };
  walk(file, (node) => {
    if (!matters(node)) return false;
    if (ts.isMemberName(node)) append(outline.names, node.text, node);
    else for (const name of namesWrittenBy(node)) append(outline.writes, name, node);
    return !ts.isImportDeclaration(node) && (!ts.isTypeNode(node) || ts.isExpression(node));
  });
  return outline;
}

/** `a ??= b` and `a ||= b`, which never replace a lock. */
export function isLazyAssignment(node: ts.Node): boolean {
  const operator = ts.isBinaryExpression(node) ? node.operatorToken.kind : undefined;
  return (
    operator === ts.SyntaxKind.QuestionQuestionEqualsToken || operator === ts.SyntaxKind.BarBarEqualsToken
  );
}

function namesWrittenBy(node: ts.Node): string[] {
  if (isStep(node)) return targetsIn(node.operand);
  return isAssignment(node) && !isLazyAssignment(node) ? targetsIn(node.left) : [];
}

function targetsIn(target: ts.Node): string[] {
  if (ts.isIdentifier(target)) return [target.text];
  if (isAccess(target)) return [`.${lastNameOf(target) ?? ""}`];
  const names: string[] = [];
  ts.forEachChild(target, (child) => void names.push(...targetsIn(child)));
  return names;
}
