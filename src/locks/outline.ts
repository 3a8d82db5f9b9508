// One pass over a file's syntax, for what the lock analysis looks up without lowering anything.
import ts from "typescript";
import { append, cached, search } from "../collections.js";
import { isAccess, isAssignment, isStep, lastNameOf } from "../syntax.js";
import { walk } from "../tree.js";

export interface Outline {
  /** Every occurrence of each name in code, in order. */
  readonly names: Map<string, ts.MemberName[]>;
  /** Where each variable, and each `.property`, is given another value, in order. */
  readonly writes: Map<string, ts.Node[]>;
}

const outlines = new WeakMap<ts.SourceFile, Outline>();

export function outlineOf(file: ts.SourceFile): Outline {
  return cached(outlines, file, () => {
    const outline: Outline = { names: new Map(), writes: new Map() };
    walk(file, (node) => {
      if (ts.isMemberName(node)) append(outline.names, node.text, node);
      else for (const name of namesWrittenBy(node)) append(outline.writes, name, node);
      return !ts.isImportDeclaration(node) && (!ts.isTypeNode(node) || ts.isExpression(node));
    });
    return outline;
  });
}

/** Whether a variable or `.property` with this name is assigned in a range of a file. */
export function isWrittenIn(file: ts.SourceFile, name: string, { pos, end }: ts.ReadonlyTextRange): boolean {
  const writes = outlineOf(file).writes.get(name) ?? [];
  const first = writes[search(writes.length, (index) => (writes[index]?.pos ?? pos) >= pos)];
  return first !== undefined && first.pos < end;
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
