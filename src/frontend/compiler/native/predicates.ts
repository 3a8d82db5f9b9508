// The syntax predicates of version 6. Most are version 7's own, which read only what the copied nodes have too.
import type * as Ast from "typescript-7/ast";
import { ast } from "./package.js";

export function predicates(): object {
  return {
    ...Object.fromEntries(Object.entries(ast).filter(([name]) => /^(?:is|canHave)[A-Z]/.test(name))),

    // These have other names.
    isAccessor: ast.isAccessorDeclaration,
    isClassLike: ast.isClassLikeDeclaration,
    isGetAccessor: ast.isGetAccessorDeclaration,
    isMethodSignature: ast.isMethodSignatureDeclaration,
    isParameter: ast.isParameterDeclaration,
    isPropertySignature: ast.isPropertySignatureDeclaration,
    isSetAccessor: ast.isSetAccessorDeclaration,
    isStringLiteralLike: ast.isStringLiteralLikeNode,
    isTypeAssertionExpression: ast.isTypeAssertion,

    // These draw their lines elsewhere.
    isExpression: (node: Ast.Node) => ast.isExpression(node) && !ast.isJsxExpression(node),
    isLiteralExpression: (node: Ast.Node) => ast.isLiteralExpression(node) || ast.isJsxText(node),
    isPropertyName: (node: Ast.Node) =>
      ast.isPropertyName(node) && !ast.isBigIntLiteral(node) && !ast.isNoSubstitutionTemplateLiteral(node),
    isStatement: (node: Ast.Node) => ast.isStatement(node) && !(ast.isBlock(node) && isBodyOf(node.parent)),
    isTypeNode: (node: Ast.Node) => ast.isTypeNode(node) || ast.isExpressionWithTypeArguments(node),
  };
}

function isBodyOf(owner: Ast.Node): boolean {
  return ast.isFunctionLike(owner) || ast.isTryStatement(owner) || ast.isCatchClause(owner);
}
