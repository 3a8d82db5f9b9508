// Which JSDoc tags belong to a node, by the rules of version 6. Version 7 looks for them in other places.
import type * as Ast from "typescript-7/ast";
import { ast } from "./package.js";

export function getJSDocTags(host: Ast.Node): Ast.JSDocTag[] {
  if (!("jsDoc" in host)) return [];
  const { initializer } = host as Ast.VariableDeclaration;
  const isInitialised = initializer && !ast.isIterationStatement(host, false) && !ast.isJsxAttribute(host);
  const tags = isInitialised ? tagsOn(initializer, host) : [];
  for (let node: Ast.Node | undefined = host; node?.parent; node = nextHolder(node)) {
    if (node.jsDoc) tags.push(...tagsOn(node, host));
    if (ast.isParameterDeclaration(node)) return [...tags, ...parameterTags(node)];
    if (ast.isTypeParameterDeclaration(node)) return [...tags, ...templateTags(node)];
  }
  return tags;
}

export function getJSDocReturnType(node: Ast.Node): Ast.Node | undefined {
  const tags = getJSDocTags(node);
  const returned = typeIn(tags.find(ast.isJSDocReturnTag));
  if (returned) return returned;
  const whole = typeIn(tags.find(ast.isJSDocTypeTag));
  if (whole && ast.isTypeLiteralNode(whole)) return whole.members.find(ast.isCallSignatureDeclaration)?.type;
  return whole && ast.isFunctionTypeNode(whole) ? whole.type : undefined;
}

function typeIn(tag: Ast.JSDocReturnTag | Ast.JSDocTypeTag | undefined): Ast.Node | undefined {
  return (tag?.typeExpression as Ast.JSDocTypeExpression | undefined)?.type;
}

/** Of several comments the last counts, and the overloads of the others. A cast is about its own parentheses only. */
function tagsOn(node: Ast.Node, host: Ast.Node): Ast.JSDocTag[] {
  const comments = node.jsDoc ?? [];
  const isOthersCast = (tag: Ast.Node): boolean =>
    node !== host &&
    ast.isParenthesizedExpression(node) &&
    (ast.isJSDocTypeTag(tag) || ast.isJSDocSatisfiesTag(tag));
  return comments.flatMap(({ tags = [] }, at) =>
    tags.filter((tag) => (at < comments.length - 1 ? ast.isJSDocOverloadTag(tag) : !isOthersCast(tag))),
  );
}

/** The node further out whose comment is about this one too. */
function nextHolder(node: Ast.Node): Ast.Node | undefined {
  const { parent } = node;
  if (sharesComment(parent, node) || isAssignment(node)) return parent;
  const second = parent.parent as Ast.Node | undefined;
  if (!second) return undefined;
  const isFirstVariable = ast.isVariableStatement(second) && second.declarationList.declarations[0] === node;
  if (isFirstVariable || isAssignment(parent)) return second;
  const third = second.parent as Ast.Node | undefined;
  return third && (ast.isVariableStatement(third) || assignsDefault(third)) ? third : undefined;
}

function sharesComment(parent: Ast.Node, child: Ast.Node): boolean {
  const { SyntaxKind } = ast;
  switch (parent.kind) {
    case SyntaxKind.PropertyAssignment:
    case SyntaxKind.PropertyDeclaration:
    case SyntaxKind.ExportAssignment:
    case SyntaxKind.ReturnStatement:
      return true;
    case SyntaxKind.ExpressionStatement:
      return ast.isPropertyAccessExpression(child);
    case SyntaxKind.ModuleDeclaration:
      return (parent as Ast.ModuleDeclaration).body?.kind === SyntaxKind.ModuleDeclaration;
    default:
      return false;
  }
}

function isAssignment(node: Ast.Node): node is Ast.BinaryExpression {
  return (
    ast.isBinaryExpression(node) &&
    ast.isAssignmentOperator(node.operatorToken.kind) &&
    ast.isLeftHandSideExpression(node.left)
  );
}

/** `app.pages = app.pages || {};` */
function assignsDefault(node: Ast.Node): boolean {
  if (!ast.isExpressionStatement(node) || !isAssignment(node.expression)) return false;
  const { left, operatorToken, right } = node.expression;
  const { EqualsToken, BarBarToken, QuestionQuestionToken } = ast.SyntaxKind;
  const choice = ast.isBinaryExpression(right) ? right.operatorToken.kind : undefined;
  return (
    operatorToken.kind === EqualsToken &&
    ast.isAccessExpression(left) &&
    (choice === BarBarToken || choice === QuestionQuestionToken)
  );
}

function parameterTags(parameter: Ast.ParameterDeclaration): Ast.JSDocTag[] {
  const { name, parent } = parameter;
  const tags = getJSDocTags(parent).filter(ast.isJSDocParameterTag);
  if (ast.isIdentifier(name))
    return tags.filter((tag) => ast.isIdentifier(tag.name) && tag.name.text === name.text);
  const at = (parent as Ast.FunctionDeclaration).parameters.indexOf(parameter);
  return tags.slice(at, at + 1);
}

function templateTags({ name, parent }: Ast.TypeParameterDeclaration): Ast.JSDocTag[] {
  return getJSDocTags(parent)
    .filter(ast.isJSDocTemplateTag)
    .filter(({ typeParameters }) => typeParameters.some((each) => each.name.text === name.text));
}
