// Lowers statements.
import ts from "typescript";
import { spellingOf, unwrap } from "../syntax.js";
import type { Breakable, Builder, Defer } from "./builder.js";
import { literalOf, lowerBranch, lowerEquality, SOME_OBJECT } from "./conditions.js";
import { lowerExposed, lowerInto, lowerKnownValue, lowerValue, type Value } from "./expressions.js";
import type { Block, Finally, Label } from "./graph.js";
import { lowerTarget } from "./patterns.js";
import { lowerClass } from "./routines.js";

const { SyntaxKind } = ts;

export function lowerStatements(builder: Builder, statements: readonly ts.Statement[]): void {
  builder.scope((defer) => {
    for (const statement of statements) {
      if (ts.isVariableStatement(statement)) lowerDeclarations(builder, statement.declarationList, defer);
      else builder.nest(() => lowerStatement(builder, statement, []));
    }
  });
}

function lowerBody(builder: Builder, body: ts.Statement): void {
  lowerStatements(builder, ts.isBlock(body) ? body.statements : [body]);
}

function lowerDeclarations(
  builder: Builder,
  list: ts.VariableDeclarationList,
  defer: Defer,
  given?: Value,
): void {
  for (const declaration of list.declarations) {
    const { name, initializer } = declaration;
    const keepsItsValue = !given && !initializer && !(list.flags & ts.NodeFlags.BlockScoped);
    if (keepsItsValue) continue;
    builder.nest(() => {
      const isDeclared = ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient;
      const unset = isDeclared ? {} : { constant: { value: undefined } };
      lowerTarget(
        builder,
        name,
        given ?? (initializer ? lowerKnownValue(builder, initializer) : unset),
        declaration,
      );
      if (initializer && ts.isIdentifier(name)) lowerFlags(builder, name, unwrap(initializer));
    });
    const from =
      list.flags & ts.NodeFlags.Using && ts.isIdentifier(name) ? builder.variable(name) : undefined;
    const awaited = (list.flags & ts.NodeFlags.AwaitUsing) === Number(ts.NodeFlags.AwaitUsing);
    if (from) defer({ node: declaration, from, awaited });
  }
}

/** The flags in `const state = { isClosed: false }`. */
function lowerFlags(builder: Builder, name: ts.Identifier, value: ts.Expression): void {
  if (!ts.isObjectLiteralExpression(value) || value.properties.some(ts.isSpreadAssignment)) return;
  for (const property of value.properties.filter(ts.isPropertyAssignment)) {
    const [constant, key] = [literalOf(property.initializer), spellingOf(property.name)];
    const object = typeof constant?.value === "boolean" && builder.variable(name);
    if (object && key !== undefined) builder.emit("store", property, { object, key, constant }, object);
  }
}

function lowerStatement(builder: Builder, node: ts.Statement, labels: readonly string[]): void {
  switch (node.kind) {
    case SyntaxKind.ExpressionStatement:
      return void lowerValue(builder, (node as ts.ExpressionStatement).expression);
    case SyntaxKind.ExportAssignment:
      return lowerExposed(builder, (node as ts.ExportAssignment).expression);
    case SyntaxKind.Block:
    case SyntaxKind.VariableStatement:
      return lowerBody(builder, node);
    case SyntaxKind.IfStatement:
      return lowerIf(builder, node as ts.IfStatement);
    case SyntaxKind.ReturnStatement:
      return lowerReturn(builder, node, (node as ts.ReturnStatement).expression);
    case SyntaxKind.ThrowStatement:
      lowerExposed(builder, (node as ts.ThrowStatement).expression);
      return builder.jump(node, "throw");
    case SyntaxKind.BreakStatement:
    case SyntaxKind.ContinueStatement:
      return lowerJump(builder, node as ts.BreakOrContinueStatement);
    case SyntaxKind.LabeledStatement:
      return lowerLabelled(builder, node as ts.LabeledStatement, labels);
    case SyntaxKind.WhileStatement:
    case SyntaxKind.DoStatement:
    case SyntaxKind.ForStatement:
      return lowerLoop(builder, node as ts.WhileStatement, labels);
    case SyntaxKind.ForOfStatement:
    case SyntaxKind.ForInStatement:
      return lowerIteration(builder, node as ts.ForOfStatement, labels);
    case SyntaxKind.SwitchStatement:
      return lowerSwitch(builder, node as ts.SwitchStatement, labels);
    case SyntaxKind.TryStatement:
      return lowerTry(builder, node as ts.TryStatement);
    case SyntaxKind.ClassDeclaration:
      return lowerClass(builder, node as ts.ClassDeclaration);
    case SyntaxKind.WithStatement:
      return lowerBody(builder, (node as ts.WithStatement).statement);
    case SyntaxKind.ModuleDeclaration: {
      let { body } = node as ts.ModuleDeclaration;
      while (body && ts.isModuleDeclaration(body)) body = body.body;
      return body && ts.isModuleBlock(body) ? lowerStatements(builder, body.statements) : undefined;
    }
    default:
  }
}

export function lowerReturn(builder: Builder, node: ts.Node, value: ts.Expression | undefined): void {
  const { slot } = builder.graph.result;
  if (value) lowerInto(builder, value, slot, node);
  else builder.copy(node, slot, undefined, { value: undefined });
  builder.jump(node, "return");
}

function lowerIf(builder: Builder, first: ts.IfStatement): void {
  const end = builder.label();
  let node: ts.Statement | undefined = first;
  for (; node && ts.isIfStatement(node); node = node.elseStatement) {
    const otherwise = builder.label();
    lowerBranch(builder, node.expression, false, otherwise);
    lowerBody(builder, node.thenStatement);
    if (node.elseStatement) builder.jump(node, end);
    builder.place(otherwise);
  }
  if (node) lowerBody(builder, node);
  builder.place(end);
}

function lowerJump(builder: Builder, node: ts.BreakOrContinueStatement): void {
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

function lowerLabelled(builder: Builder, node: ts.LabeledStatement, outer: readonly string[]): void {
  const labels = [...outer, node.label.text];
  breakable(builder, { labels, needsLabel: true }, () =>
    builder.nest(() => lowerStatement(builder, node.statement, labels)),
  );
}

function lowerLoop(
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

function lowerIteration(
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

function lowerSwitch(builder: Builder, node: ts.SwitchStatement, labels: readonly string[]): void {
  const subject = lowerValue(builder, node.expression);
  const onTrue = node.expression.kind === SyntaxKind.TrueKeyword;
  const clauses = node.caseBlock.clauses.map((clause) => ({ clause, label: builder.label() }));
  breakable(builder, { labels }, (exit) => {
    for (const { clause, label } of clauses) {
      if (!ts.isCaseClause(clause)) continue;
      if (onTrue) lowerBranch(builder, clause.expression, true, label);
      else lowerEquality(builder, clause, subject, clause.expression, true, label);
    }
    const fallback = clauses.find(({ clause }) => ts.isDefaultClause(clause))?.label;
    if (!fallback && isExhaustive(builder.oracle.checker, node)) builder.emit("halt", node, {});
    else builder.jump(node, fallback ?? exit);
    for (const { clause, label } of clauses) {
      builder.place(label);
      lowerStatements(builder, clause.statements);
    }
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

function lowerTry(builder: Builder, { tryBlock, catchClause, finallyBlock }: ts.TryStatement): void {
  const lowerGuarded = (): void => {
    if (!catchClause) return lowerStatements(builder, tryBlock.statements);

    const body = builder.detached(() => lowerStatements(builder, tryBlock.statements), undefined, {
      guarded: true,
      caught: true,
    });
    const handler = builder.detached(() => {
      const caught = catchClause.variableDeclaration;
      if (caught) builder.nest(() => lowerTarget(builder, caught.name, { constant: SOME_OBJECT }));
      lowerStatements(builder, catchClause.block.statements);
    });
    builder.append({ kind: "catch", body, handler, first: body.first, last: handler.last });
  };
  if (!finallyBlock) return lowerGuarded();
  const body = builder.detached(lowerGuarded, undefined, { guarded: true });
  const item: Finally & { finalizer: Block } = {
    kind: "finally",
    body,
    finalizer: body,
    first: body.first,
    last: -1,
  };
  item.finalizer = builder.detached(() => lowerStatements(builder, finallyBlock.statements), undefined, {
    finalizing: item,
  });
  item.last = item.finalizer.last;
  builder.append(item);
}
