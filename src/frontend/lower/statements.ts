// Lowers statements.
import ts from "typescript";
import type { Block, Finally } from "../../ir/graph.js";
import { literalOf } from "../syntax/conditions.js";
import { spellingOf, unwrap } from "../syntax/nodes.js";
import type { Builder, Defer } from "./builder.js";
import { lowerBranch, SOME_OBJECT } from "./conditions.js";
import { lowerExposed, lowerInto, lowerKnownValue, lowerValue, type Value } from "./expressions.js";
import { lowerIteration, lowerJump, lowerLabelled, lowerLoop, lowerSwitch } from "./loops.js";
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

export function lowerBody(builder: Builder, body: ts.Statement): void {
  lowerStatements(builder, ts.isBlock(body) ? body.statements : [body]);
}

export function lowerDeclarations(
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

export function lowerStatement(builder: Builder, node: ts.Statement, labels: readonly string[]): void {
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
