// Finds the unsafe operations that no safety comment explains.
import ts from "typescript";
import { type Finding, spanOf } from "../../base/finding.js";
import { safetyComments } from "./comments.js";
import { coverageOf, covers } from "./coverage.js";
import { codeUnder, isAssertion, type UnsafeOperation, unsafeOperations } from "./operations.js";

interface Need extends Omit<Finding, "span"> {
  readonly node: ts.Node;
}

const LONGEST_CONTRACT = 240;

export function* missingReasons(
  program: ts.Program,
  file: ts.SourceFile,
  assertions: boolean,
): Generator<Finding> {
  const needs = [
    ...unsafeOperations(program, file).map(needOfOperation),
    ...(assertions ? needsOfAssertions(file) : []),
  ];
  if (needs.length === 0) return;
  const coverages = safetyComments(file).flatMap((comment) => coverageOf(file, comment) ?? []);
  for (const { node, ...need } of needs) {
    const comments = coverages.filter((coverage) => covers(coverage, node)).map(({ comment }) => comment);
    if (comments.some(({ hasReason }) => hasReason)) continue;
    const finding = { ...need, span: spanOf(node) };
    const [empty] = comments;
    if (empty === undefined) {
      yield finding;
    } else {
      const place = { span: { file, start: empty.pos, end: empty.end }, label: "no reason given here" };
      yield { ...finding, kind: "emptyReason", related: [place, ...(need.related ?? [])] };
    }
  }
}

function needOfOperation({ kind, node, name, tag }: UnsafeOperation): Need {
  const text = tag.text.replace(/\s+/g, " ").replace(/^- /, "");
  const sentence =
    text.length > LONGEST_CONTRACT ? `${text.slice(0, LONGEST_CONTRACT)}…` : text.replace(/\.?$/, ".");
  const { tagName } = tag.node;
  return {
    node,
    kind: kind === "use" ? "unsafeUse" : "unsafeImplementation",
    label: kind === "use" ? "used here" : "implemented here",
    data: { name, contract: text === "" ? "" : ` Its contract: ${sentence}` },
    related: [{ span: { ...spanOf(tagName), start: tagName.pos - 1 }, label: "declared unsafe here" }],
  };
}

function* needsOfAssertions(file: ts.SourceFile): Generator<Need> {
  for (const node of codeUnder(file)) {
    if (!isAssertion(node)) continue;
    const isCast = ts.isAssertionExpression(node);
    // `x as unknown as T` is one cast.
    const user = ts.findAncestor(node.parent, (parent) => !ts.isParenthesizedExpression(parent));
    if (isCast && user && ts.isAssertionExpression(user)) continue;
    const name = isCast ? (ts.isAsExpression(node) ? "as" : "<…>") : "!";
    yield { node, kind: "assertion", label: "asserted here", data: { name, contract: "" } };
  }
}
