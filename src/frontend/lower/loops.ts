// Lowers the statements that `break` or `continue` can leave.
import ts from "typescript";
import { once } from "../../base/collections.js";
import type { Label } from "../../ir/graph.js";
import type { Breakable, Builder } from "./builder.js";
import { lowerBranch, lowerCase } from "./conditions.js";
import { lowerValue } from "./expressions.js";
import { lowerTarget } from "./patterns.js";
import { lowerBody, lowerDeclarations, lowerStatement, lowerStatements } from "./statements.js";

const { SyntaxKind } = ts;

export function lowerJump(builder: Builder, node: ts.BreakOrContinueStatement): void {
  const continues = node.kind === SyntaxKind.ContinueStatement;
  const label = node.label?.text;
  const left = builder.breakables.findLast((breakable) =>
    label === undefined
      ? !breakable.needsLabel && (!continues || breakable.next)
      : breakable.labels.includes(label),
  );
  const target = continues ? left?.next : left?.exit;
  if (target) builder.jump(node, target);
}

function breakable(builder: Builder, shape: Omit<Breakable, "exit">, lower: (exit: Label) => void): void {
  const exit = builder.label();
  builder.breakables.push({ ...shape, exit });
  lower(exit);
  builder.breakables.pop();
  builder.place(exit);
}

export function lowerLabelled(builder: Builder, node: ts.LabeledStatement, outer: readonly string[]): void {
  const labels = [...outer, node.label.text];
  breakable(builder, { labels, needsLabel: true }, () =>
    builder.nest(() => lowerStatement(builder, node.statement, labels)),
  );
}

export function lowerLoop(
  builder: Builder,
  node: ts.WhileStatement | ts.DoStatement | ts.ForStatement,
  labels: readonly string[],
): void {
  const next = builder.label();
  const isFor = ts.isForStatement(node);
  const condition = isFor ? node.condition : node.expression;
  const lowerRounds = (exit: Label): void =>
    builder.nest(() => {
      if (condition && !ts.isDoStatement(node)) lowerBranch(builder, condition, false, exit);
      lowerBody(builder, node.statement);
      builder.place(next);
      if (condition && ts.isDoStatement(node)) lowerBranch(builder, condition, false, exit);
      if (isFor && node.incrementor) lowerValue(builder, node.incrementor);
    }, "loop");
  builder.scope((defer) => {
    const start = isFor ? node.initializer : undefined;
    if (start && ts.isVariableDeclarationList(start)) lowerDeclarations(builder, start, defer);
    else if (start) builder.nest(() => lowerValue(builder, start));
    builder.nest(() => breakable(builder, { labels, next }, lowerRounds));
  });
}

export function lowerIteration(
  builder: Builder,
  node: ts.ForOfStatement | ts.ForInStatement,
  labels: readonly string[],
): void {
  const source = lowerValue(builder, node.expression);
  const from = builder.temporary(node.expression, { fresh: true });
  const awaited = ts.isForOfStatement(node) && node.awaitModifier !== undefined;
  builder.copy(node.expression, from);
  if (source && ts.isForOfStatement(node)) {
    builder.emit(
      "spread",
      node.expression,
      { from: source, into: from, elements: true, awaited },
      source,
      from,
    );
  }
  const next = builder.label();
  breakable(builder, { labels, next }, (target) =>
    builder.nest(() => {
      const { to: slot } = builder.emit(
        "next",
        node,
        { to: builder.temporary(node.initializer), from, target, awaited },
        from,
      );
      builder.scope((defer) => {
        const { initializer } = node;
        if (ts.isVariableDeclarationList(initializer))
          lowerDeclarations(builder, initializer, defer, { slot });
        else builder.nest(() => lowerTarget(builder, initializer, { slot }));
        lowerBody(builder, node.statement);
      });
      builder.place(next);
    }, "loop"),
  );
}

export function lowerSwitch(builder: Builder, node: ts.SwitchStatement, labels: readonly string[]): void {
  const subject = lowerValue(builder, node.expression);
  const onTrue = node.expression.kind === SyntaxKind.TrueKeyword;
  const clauses = node.caseBlock.clauses.map((clause) => ({ clause, label: builder.label() }));
  breakable(builder, { labels }, (exit) => {
    for (const { clause, label } of clauses) {
      if (!ts.isCaseClause(clause)) continue;
      if (onTrue) lowerBranch(builder, clause.expression, true, label);
      else lowerCase(builder, clause, subject, label);
    }
    const fallback = clauses.find(({ clause }) => ts.isDefaultClause(clause))?.label;
    const unmatched = fallback ?? builder.label();
    builder.jump(node, unmatched);
    for (const { clause, label } of clauses) {
      builder.place(label);
      lowerStatements(builder, clause.statements);
    }
    if (fallback) return;
    // This comes last, as a clause has often made the same jump by then.
    builder.jump(node, exit);
    builder.place(unmatched);
    const isReached = once(() => !isExhaustive(builder.oracle.checker, node));
    builder.emit("jump", node, { target: exit, isReached });
  });
}

function isExhaustive(checker: ts.TypeChecker, node: ts.SwitchStatement): boolean {
  const type = checker.getTypeAtLocation(node.expression);
  if (!type.isUnion()) return false;
  const show = (part: ts.Type): unknown => (part.isLiteral() ? part.value : checker.typeToString(part));
  const cases = node.caseBlock.clauses.filter(ts.isCaseClause);
  const covered = new Set(cases.map(({ expression }) => show(checker.getTypeAtLocation(expression))));
  return type.types.every((part) => part.flags & ts.TypeFlags.Unit && covered.has(show(part)));
}
