// Finds the safety comments that explain nothing. It passes over a comment on an assertion, whichever config is
// on, one on a call that has no type, and what is more likely prose than a safety comment.
import ts from "typescript";
import type { Edit, Finding } from "../../base/finding.js";
import { findTag } from "../../frontend/contracts/tags.js";
import { type SafetyComment, safetyComments } from "./comments.js";
import { type Coverage, coverageOf, covers } from "./coverage.js";
import { codeUnder, isAssertion, unsafeOperations } from "./operations.js";
import { seesUnsafeCode } from "./unsafe-index.js";

export function* unneededComments(program: ts.Program, file: ts.SourceFile): Generator<Finding> {
  for (const comment of safetyComments(file)) {
    const coverage = coverageOf(file, comment);
    if (isProse(program, comment) || (coverage && mayBeNeeded(program, file, coverage))) continue;
    // A comment that is cut off from its code is probably in the wrong place, and worth keeping.
    const isRemovable =
      coverage && comment.opensComment && !/\n\s*\*\s*@/.test(file.text.slice(comment.pos, comment.end));
    yield {
      kind: coverage ? "unneeded" : "detached",
      span: { file, start: comment.pos, end: comment.end },
      label: "covers nothing unsafe",
      cures: isRemovable ? [{ kind: "remove", edits: [removal(file, comment)] }] : [],
    };
  }
}

function isProse(program: ts.Program, comment: SafetyComment): boolean {
  // The docs of an unsafe declaration may spell out its contract under this heading.
  const isDocs = comment.host.getSourceFile().text.startsWith("/**", comment.pos);
  const documented = ts.findAncestor(
    comment.host,
    (node) => node.pos === comment.host.pos && !!findTag(node, "unsafe"),
  );
  if (isDocs && documented) return true;
  return (
    !(comment.isCapitalised || comment.opensComment) || !seesUnsafeCode(program, comment.host.getSourceFile())
  );
}

function mayBeNeeded(program: ts.Program, file: ts.SourceFile, coverage: Coverage): boolean {
  if (unsafeOperations(program, file).some(({ node }) => covers(coverage, node))) return true;
  for (const node of codeUnder(coverage.statement)) {
    if (isDefinite(node) && covers(coverage, node.name)) return true;
    const isCall = ts.isCallExpression(node) || ts.isNewExpression(node);
    if (!(isCall || isAssertion(node)) || !covers(coverage, node)) continue;
    if (!isCall || program.getTypeChecker().getTypeAtLocation(node.expression).flags & ts.TypeFlags.Any)
      return true;
  }
  return false;
}

/** `field!: T` needs no comment, but is an assertion all the same. */
function isDefinite(node: ts.Node): node is ts.PropertyDeclaration | ts.VariableDeclaration {
  return (
    (ts.isPropertyDeclaration(node) || ts.isVariableDeclaration(node)) && node.exclamationToken !== undefined
  );
}

/** Takes the space after the comment too, so that the code below moves into its place. */
function removal(file: ts.SourceFile, { pos, end }: SafetyComment): Edit {
  const space = /\s*/y;
  space.lastIndex = end;
  space.test(file.text);
  return { start: pos, end: space.lastIndex, text: "" };
}
