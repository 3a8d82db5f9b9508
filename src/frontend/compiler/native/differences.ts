// Where the trees of version 7 differ from those of version 6, which are the ones that the analyser reads.
import type * as Ast from "typescript-7/ast";
import { ast } from "./package.js";

type Fields = Readonly<Record<string, unknown>>;

/** Tags to which only version 6 gives a meaning of its own. They get a kind that no other node has. */
const RETIRED_TAGS: readonly string[] = ["author", "class", "constructor", "enum"];

/** In JavaScript, version 7 adds the syntax that a JSDoc comment stands for: a type, a cast, a modifier, an overload. */
export function isFromComment(node: Ast.Node): boolean {
  return (node.flags & ast.NodeFlags.Reparsed) !== 0;
}

/** The node as it is written: without the casts that comments put around it, and nothing if it is not written at all. */
export function asWritten(node: Ast.Node): Ast.Node | undefined {
  const isCast = ast.isAsExpression(node) || ast.isSatisfiesExpression(node);
  if (isCast && isFromComment(node.type)) return asWritten(node.expression);
  return isFromComment(node) ? undefined : node;
}

export function kindOf(node: Ast.Node, parent: { readonly kind: Ast.SyntaxKind }): Ast.SyntaxKind {
  const { SyntaxKind } = ast;
  const { kind } = node;
  switch (kind) {
    // What follows `implements`, or an interface's `extends`, is an expression in version 6.
    case SyntaxKind.TypeReference:
      return parent.kind === SyntaxKind.HeritageClause ? SyntaxKind.ExpressionWithTypeArguments : kind;
    case SyntaxKind.QualifiedName:
      return parent.kind === SyntaxKind.ExpressionWithTypeArguments ||
        parent.kind === SyntaxKind.PropertyAccessExpression
        ? SyntaxKind.PropertyAccessExpression
        : kind;
    case SyntaxKind.BindingElement:
      return (node as Ast.BindingElement).name ? kind : SyntaxKind.OmittedExpression;
    case SyntaxKind.JSDocUnknownTag:
      return RETIRED_TAGS.includes((node as Ast.JSDocUnknownTag).tagName.text) ? SyntaxKind.Count : kind;
    // An `@overload` or a `@callback`.
    case SyntaxKind.FunctionDeclaration:
    case SyntaxKind.MethodDeclaration:
    case SyntaxKind.Constructor:
      return isFromComment(node) ? SyntaxKind.JSDocSignature : kind;
    default:
      return kind;
  }
}

/** What version 6 has under `key`. */
export function read(node: Ast.Node, key: string): unknown {
  const fields = node as unknown as Fields;
  switch (key) {
    case "expression":
      return fields.expression ?? fields.typeName ?? fields.left;
    case "name":
      return fields.name ?? fields.right;
    case "questionToken":
      return fields.questionToken ?? postfix(fields, ast.SyntaxKind.QuestionToken);
    case "exclamationToken":
      return fields.exclamationToken ?? postfix(fields, ast.SyntaxKind.ExclamationToken);
    case "elements":
      return fields.elements ?? fields.attributes;
    case "default":
      return fields.defaultType;
    case "jsDocPropertyTags":
      return fields.jsdocPropertyTags;
    case "isTypeOnly":
      return ast.isImportClause(node) ? node.phaseModifier === ast.SyntaxKind.TypeKeyword : fields.isTypeOnly;
    case "comment":
      return ast.getTextOfJSDocComment((node as Ast.JSDoc).comment) || undefined;
    default:
      return fields[key];
  }
}

function postfix(fields: Fields, kind: Ast.SyntaxKind): Ast.Node | undefined {
  const token = fields.postfixToken as Ast.Node | undefined;
  return token?.kind === kind ? token : undefined;
}
