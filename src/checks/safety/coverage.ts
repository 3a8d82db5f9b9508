// Decides which code a safety comment speaks for: the statement or operation below it, without the statements
// nested in that, unless they stand on the very next line.
import ts from "typescript";
import { innermostAt } from "../../frontend/syntax/tree.js";
import type { SafetyComment } from "./comments.js";

export interface Coverage {
  readonly comment: SafetyComment;
  /** The statement or class member in which the covered code starts. */
  readonly statement: ts.Node;
  readonly start: number;
  /** The end of the largest node that starts at `start`. */
  readonly end: number;
  readonly endOfLine: number;
}

export function coverageOf(file: ts.SourceFile, comment: SafetyComment): Coverage | undefined {
  if (comment.target === undefined || comment.target >= file.end) return undefined;
  let node = jsxChildAfter(comment.host) ?? comment.host;
  const start = Math.max(comment.target, node.getStart(file));
  // The comment may stand before a token that is no node, as the dot of a chained call is.
  node = innermostAt(node, start);
  while (!isStatement(node) && (node.parent.getStart(file) === start || isCallee(node))) node = node.parent;
  return {
    comment,
    statement: statementOf(node),
    start,
    end: node.end,
    endOfLine: file.getLineEndOfPosition(start),
  };
}

export function covers(coverage: Coverage, operation: ts.Node): boolean {
  const { statement, start, end, endOfLine } = coverage;
  if (operation.end <= start || operation.end > statement.end) return false;
  return [operation.getStart(), pivotOf(operation)].some(
    (at) => at >= start && (at < endOfLine || (at < end && belongsTo(operation, statement))),
  );
}

/** The statement or class member around a node, or the node itself if it is one. */
function statementOf(node: ts.Node): ts.Node {
  return ts.findAncestor(node, isStatement) ?? node;
}

function isStatement(node: ts.Node): boolean {
  const isPlain = node.kind >= ts.SyntaxKind.FirstStatement && node.kind <= ts.SyntaxKind.LastStatement;
  if (isPlain || ts.isSourceFile(node) || (ts.isClassLike(node.parent) && ts.isClassElement(node)))
    return true;
  return "statements" in node.parent && !ts.isExpression(node);
}

/** A body without braces, and so an `else if`, is part of the statement that holds it. */
function belongsTo(operation: ts.Node, statement: ts.Node): boolean {
  let own = statementOf(operation);
  while (own !== statement && hasBareBody(own.parent)) own = own.parent;
  return own === statement;
}

function hasBareBody(node: ts.Node): boolean {
  return ts.isIfStatement(node) || ts.isIterationStatement(node, false) || ts.isLabeledStatement(node);
}

function isCallee(node: ts.Node): boolean {
  return ts.isCallExpression(node.parent) && node.parent.expression === node;
}

/** Where an operation happens, which in a chain of several lines is far from where it starts. */
function pivotOf(operation: ts.Node): number {
  return (ts.isCallExpression(operation) ? operation.expression : operation).end - 1;
}

/** Among JSX children a comment stands in braces of its own, and speaks for the next child. */
function jsxChildAfter(host: ts.Node): ts.Node | undefined {
  if (!ts.isJsxExpression(host) || host.expression || !("children" in host.parent)) return undefined;
  return host.parent.children.find(
    (child) => child.pos >= host.end && !(ts.isJsxText(child) && child.containsOnlyTriviaWhiteSpaces),
  );
}
