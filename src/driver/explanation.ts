// All that is known about one line, for `tenure explain`.
import ts from "typescript";
import { withinBudget } from "../base/budget.js";
import { lineOf, type Span, spanOf } from "../base/finding.js";
import { callsOn } from "../explain/calls.js";
import type { Line, Paragraph } from "../explain/line.js";
import { locksOn } from "../explain/locks.js";
import { valuesOn } from "../explain/values.js";
import { routinesIn } from "../frontend/outline/file-names.js";
import { printBlock } from "../ir/print.js";
import type { Request } from "./pipeline.js";
import { projectOf } from "./project.js";

export interface Question {
  /** From 1. */
  readonly line: number;
  readonly isStrict: boolean;
  /** The file's reports, and those of them that are on the line or point to it. */
  readonly reported: readonly Start[];
  readonly pointing: readonly Start[];
}

interface Start {
  readonly line: number;
  readonly column: number;
}

export interface Explanation {
  readonly values: readonly Paragraph[];
  readonly locks: readonly Paragraph[];
  readonly calls: readonly Paragraph[];
  /** The operations of each routine that has code on the line. */
  readonly operations: readonly string[];
  /** A routine on the line is too large to analyse. */
  readonly isOverBudget: boolean;
}

export function explanationOf({ program, file, settings }: Request, question: Question): Explanation {
  const project = projectOf(program, settings);
  const line = lineFor(file, question);
  const endLine = (span: Span): number => lineOf({ ...span, start: span.end });
  const parts = routinesIn(file)
    .filter(
      ({ routine }) => lineOf(spanOf(routine)) <= question.line && question.line <= endLine(spanOf(routine)),
    )
    .map(({ routine }) =>
      withinBudget(() => {
        const graph = project.graphOf(routine);
        if (!graph?.ops.some(({ node }) => line.has(node))) return graph && [];
        const [values, locks, calls] = [valuesOn, locksOn, callsOn].map((tell) => tell(project, graph, line));
        return [{ values, locks, calls, operations: printBlock(graph.body) }];
      }),
    );
  const known = parts.flatMap((part) => part ?? []);
  return {
    values: known.flatMap(({ values = [] }) => values),
    locks: known.flatMap(({ locks = [] }) => locks),
    calls: known.flatMap(({ calls = [] }) => calls),
    operations: known.map(({ operations }) => operations),
    isOverBudget: parts.includes(undefined),
  };
}

function lineFor(file: ts.SourceFile, { line, isStrict, reported, pointing }: Question): Line {
  const startsOnIt = (node: ts.Node): boolean => lineOf(spanOf(node)) === line;
  const isNamedOnIt = (node: ts.Node): boolean =>
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    startsOnIt(node.expression.name);
  const isAmong = (starts: readonly Start[]) => (node: ts.Node) => {
    const start = file.getLineAndCharacterOfPosition(spanOf(node).start);
    return starts.some((each) => each.line === start.line + 1 && each.column === start.character + 1);
  };
  return {
    file,
    isStrict,
    has: (node) => !ts.isSourceFile(node) && (startsOnIt(node) || isNamedOnIt(node)),
    isPointedToFrom: isAmong(pointing),
    isReportedAt: isAmong(reported),
  };
}
