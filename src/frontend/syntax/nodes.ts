// Questions about TypeScript syntax that several stages ask. None of them needs the type checker.
import ts from "typescript";
import { guesses } from "../../specs/guesses/index.js";

export type FunctionNode = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };

/**
 * Code with a control flow of its own. A class stands for its field initialisers when it has no constructor to
 * hold them.
 */
export type Routine = FunctionNode | ts.SourceFile | ts.ClassLikeDeclaration;

export function hasBody(node: ts.Node): node is FunctionNode {
  return ts.isFunctionLike(node) && (node as ts.FunctionLikeDeclaration).body !== undefined;
}

export function isClosure(node: ts.Node): node is ts.ArrowFunction | ts.FunctionExpression {
  return node.kind === ts.SyntaxKind.ArrowFunction || node.kind === ts.SyntaxKind.FunctionExpression;
}

/** The expression inside parentheses, casts and `!`. */
export function unwrap(expression: ts.Expression): ts.Expression {
  let inner = expression;
  while (isWrapper(inner)) inner = inner.expression;
  return inner;
}

/** The outermost parentheses, cast or `!` around a node, or the node itself. */
export function withWrappers(node: ts.Node): ts.Node {
  let outer = node;
  while (!ts.isSourceFile(outer) && isWrapper(outer.parent)) outer = outer.parent;
  return outer;
}

/** The declaration or assignment that receives the value of an expression. */
export function receiverOf(node: ts.Node): ts.Node {
  let outer = withWrappers(node);
  while (isAwait(outer.parent)) outer = withWrappers(outer.parent);
  return outer.parent;
}

export function isDiscarded(expression: ts.Node): boolean {
  const holder = receiverOf(expression);
  return ts.isExpressionStatement(holder) || ts.isVoidExpression(holder);
}

function isWrapper(node: ts.Node): node is ts.ParenthesizedExpression {
  switch (node.kind) {
    case ts.SyntaxKind.ParenthesizedExpression:
    case ts.SyntaxKind.AsExpression:
    case ts.SyntaxKind.SatisfiesExpression:
    case ts.SyntaxKind.NonNullExpression:
    case ts.SyntaxKind.TypeAssertionExpression:
    case ts.SyntaxKind.ExpressionWithTypeArguments:
      return true;
    default:
      return false;
  }
}

export function isAsync(node: ts.Node): boolean {
  return ts.isFunctionLike(node) && (hasModifier(node, ts.ModifierFlags.Async) || isCoroutine(node));
}

export function isGenerator(node: ts.Node): boolean {
  return hasBody(node) && node.asteriskToken !== undefined && !isCoroutine(node);
}

/** A generator that is run as an async function, with `yield` for `await`. */
function isCoroutine(node: ts.Node): boolean {
  if (!ts.isFunctionExpression(node) || !node.asteriskToken) return false;
  const { parent } = node;
  return ts.isCallExpression(parent) && guesses("coroutine-runner", lastNameOf(parent.expression));
}

/** An `await`, or what stands for one in a coroutine. */
export function isAwait(node: ts.Node): node is ts.AwaitExpression {
  if (!ts.isYieldExpression(node)) return ts.isAwaitExpression(node);
  return node.expression !== undefined && !node.asteriskToken && isCoroutine(routineOf(node));
}

export function hasModifier(node: ts.Node, flag: ts.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(node as ts.Declaration) & flag) !== 0;
}

/** Whether a declaration describes code that is somewhere else. */
export function isAmbient(node: ts.Node): boolean {
  if (node.getSourceFile().isDeclarationFile) return true;
  return ts.findAncestor(node, (outer) => hasModifier(outer, ts.ModifierFlags.Ambient)) !== undefined;
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

/** The initialiser of a `const` or `using` declaration. */
export function constantInitializer(declaration: ts.Node | undefined): ts.Expression | undefined {
  if (!declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer) return undefined;
  const fixed = ts.getCombinedNodeFlags(declaration) & (ts.NodeFlags.Const | ts.NodeFlags.Using);
  return fixed === 0 ? undefined : unwrap(declaration.initializer);
}

export function isUsingDeclaration(node: ts.Node | undefined): boolean {
  return (
    node !== undefined && ts.isVariableDeclaration(node) && (node.parent.flags & ts.NodeFlags.Using) !== 0
  );
}

export function constructorOf(node: ts.ClassLikeDeclaration): FunctionNode | undefined {
  return node.members.find((member) => ts.isConstructorDeclaration(member) && member.body) as FunctionNode;
}

/** The routine whose control flow a node is part of. */
export function routineOf(node: ts.Node): Routine {
  for (let outer = node.parent; ; outer = outer.parent) {
    if (hasBody(outer) || ts.isSourceFile(outer)) return outer;
    if (ts.isPropertyDeclaration(outer) && !hasModifier(outer, ts.ModifierFlags.Static)) {
      return constructorOf(outer.parent) ?? outer.parent;
    }
  }
}

/** A function's parameters, without the `this` that TypeScript lets it declare. */
export function parametersOf(node: ts.Node): readonly ts.ParameterDeclaration[] {
  if (!ts.isFunctionLike(node)) return [];
  const first = node.parameters[0]?.name;
  return first && ts.isIdentifier(first) && first.text === "this"
    ? node.parameters.slice(1)
    : node.parameters;
}

export const DISPOSE = "[dispose]";
export const ASYNC_DISPOSE = "[asyncDispose]";
export const DISPOSERS: readonly string[] = [DISPOSE, ASYNC_DISPOSE];
/** The member name that stands for calling a value itself. */
export const CALL = "()";

/** The name of a member or variable, as far as its spelling tells. */
export function spellingOf(name: ts.Node | undefined): string | undefined {
  if (!name) return undefined;
  if (ts.isMemberName(name) || ts.isStringLiteralLike(name) || ts.isNumericLiteral(name)) return name.text;
  return ts.isComputedPropertyName(name) ? computedSpelling(name.expression) : undefined;
}

/** The key that `[expression]` stands for: a literal, or one of the dispose symbols under any polyfill's name. */
export function computedSpelling(expression: ts.Expression): string | undefined {
  const key = unwrap(expression);
  if (ts.isStringLiteralLike(key) || ts.isNumericLiteral(key)) return key.text;
  const name = ts.isIdentifier(key) ? key.text : ts.isPropertyAccessExpression(key) ? key.name.text : "";
  if (!/dispose/i.test(name)) return undefined;
  return /async/i.test(name) ? ASYNC_DISPOSE : DISPOSE;
}

/** The last name in `f`, `a.f` or `a["f"]`. */
export function lastNameOf(expression: ts.Expression): string | undefined {
  const inner = unwrap(expression);
  if (ts.isIdentifier(inner)) return inner.text;
  if (ts.isPropertyAccessExpression(inner)) return inner.name.text;
  return ts.isElementAccessExpression(inner) ? computedSpelling(inner.argumentExpression) : undefined;
}

/** The name by which callers know a function, a class or a type. */
export function declaredName(node: ts.Node): string | undefined {
  if (ts.isConstructorDeclaration(node)) return declaredName(node.parent);
  const holder = withWrappers(node).parent as ts.Node | undefined;
  if (holder && !ts.isStatement(node) && !ts.isClassElement(node)) {
    if (isAssignment(holder)) return lastNameOf(holder.left);
    if (ts.isExportAssignment(holder)) return "default";
    if (namesItsValue(holder)) return spellingOf(holder.name);
  }
  const own = spellingOf((node as ts.NamedDeclaration).name);
  return own ?? (hasModifier(node, ts.ModifierFlags.Default) ? "default" : undefined);
}

function namesItsValue(node: ts.Node): node is ts.NamedDeclaration {
  switch (node.kind) {
    case ts.SyntaxKind.VariableDeclaration:
    case ts.SyntaxKind.PropertyDeclaration:
    case ts.SyntaxKind.PropertySignature:
    case ts.SyntaxKind.PropertyAssignment:
    case ts.SyntaxKind.TypeAliasDeclaration:
    case ts.SyntaxKind.Parameter:
      return true;
    default:
      return false;
  }
}

/** An expression as a message shows it: on one line, with arguments left out, and short. */
export function describe(node: ts.Node): string {
  const inner = ts.isExpression(node) ? unwrap(node) : node;
  if (ts.isAwaitExpression(inner)) return describe(inner.expression);
  if (ts.isCallExpression(inner) && ts.isCallExpression(inner.expression) && inner.expression.arguments[0])
    return `${describe(inner.expression.expression)}(${describe(inner.expression.arguments[0])})()`;
  if (ts.isCallExpression(inner)) return `${describe(inner.expression)}()`;
  if (ts.isNewExpression(inner)) return `new ${describe(inner.expression)}()`;
  const text = inner
    .getText()
    .replace(/\s+/g, " ")
    .replace(/ (\??\.)/g, "$1");
  return text.length <= 48 ? text : `…${text.slice(-47)}`;
}

/** The signature whose parameters the tags on a member refer to. */
export function signatureOf(member: ts.Node): ts.Node {
  const { type, initializer } = member as ts.PropertyDeclaration;
  if (ts.isFunctionLike(member)) return member;
  if (initializer && isClosure(unwrap(initializer))) return unwrap(initializer);
  return type && ts.isFunctionTypeNode(type) ? type : member;
}

/** `a++` and its like. */
export function isStep(node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return false;
  return node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken;
}

/** The member or function that gives `this` its meaning at a node. */
export function ownerOfThis(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(
    node,
    (outer) => ts.isClassElement(outer) || (hasBody(outer) && !ts.isArrowFunction(outer)),
  );
}

export function isStatic(member: ts.Node): boolean {
  if (ts.isClassStaticBlockDeclaration(member)) return true;
  return ts.isClassElement(member) && hasModifier(member, ts.ModifierFlags.Static);
}

export function isPrivateMember(member: ts.Node, name: string): boolean {
  return name.startsWith("#") || hasModifier(member, ts.ModifierFlags.Private);
}

export function isAccess(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** Whether a type is written as `Promise<…>` or `PromiseLike<…>`. */
export function isPromiseType(type: ts.Node | undefined): type is ts.TypeReferenceNode {
  const name = type && ts.isTypeReferenceNode(type) ? spellingOf(type.typeName) : undefined;
  return name === "Promise" || name === "PromiseLike";
}

/** The declaration or the cast that says which type the result of a call has. */
export function annotationOf(call: ts.Node): ts.VariableDeclaration | ts.AsExpression | undefined {
  let { parent } = call;
  while (ts.isAwaitExpression(parent) || ts.isParenthesizedExpression(parent)) parent = parent.parent;
  return (ts.isVariableDeclaration(parent) && parent.type) || ts.isAsExpression(parent) ? parent : undefined;
}

/** Whether the value of an expression is what its function returns. */
export function leavesByReturn(expression: ts.Node): boolean {
  const holder = receiverOf(expression);
  return ts.isReturnStatement(holder) || ts.isArrowFunction(holder);
}

/** Whether a routine runs as a part of making an object. */
export function isConstructing(routine: Routine): boolean {
  return ts.isConstructorDeclaration(routine) || ts.isClassLike(routine);
}

/** The handler of a node that is a `try` block. */
export function catchClauseOf(node: ts.Node): ts.CatchClause | undefined {
  const parent = node.parent as ts.Node | undefined;
  return parent && ts.isTryStatement(parent) && parent.tryBlock === node ? parent.catchClause : undefined;
}
