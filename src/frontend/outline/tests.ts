// Which code is a test: that of a file which gives callbacks to a test runner.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import type { CallNode } from "../../ir/graph.js";
import { guesses } from "../../specs/guesses/index.js";
import { calleeExpression } from "../calls/callees.js";
import { argumentsOf } from "../lower/accesses.js";
import { isAccess, isClosure } from "../syntax/nodes.js";
import { fileNames } from "./file-names.js";

const byFile = new WeakMap<ts.SourceFile, boolean>();

export function isInTests(node: ts.Node): boolean {
  const file = node.getSourceFile();
  return cached(byFile, file, () => fileNames(file).calls.some(({ node: call }) => declaresTest(call)));
}

/** `it("…", () => …)`, `test.each(rows)("…", () => …)` and their like. */
function declaresTest(call: CallNode): boolean {
  const args = argumentsOf(call);
  const [title] = args;
  if (!title || !(ts.isStringLiteral(title) || ts.isTemplateLiteral(title)) || !args.some(isClosure))
    return false;
  let runner = calleeExpression(call);
  while (isAccess(runner) || ts.isCallExpression(runner)) runner = runner.expression;
  return ts.isIdentifier(runner) && guesses("test-runner", runner.text);
}
