// The keys that a type or a value may come from.
import ts from "typescript";
import { calleeExpression } from "../calls/callees.js";
import { DISPOSE, lastNameOf, spellingOf, unwrap } from "../syntax/nodes.js";
import { walk } from "../syntax/tree.js";
import { nameOfCall } from "./file-names.js";
import { AS_FACTORY, AS_TYPE, CHAINS, isPlainlyBuiltIn, NEVER } from "./keys.js";

const { SyntaxKind } = ts;
const NONE: readonly string[] = [];

/** Whether the name of a member is one of the dispose symbols. */
export function isDisposeKey(name: ts.Node): boolean {
  return name.kind === SyntaxKind.ComputedPropertyName && spellingOf(name)?.startsWith("[") === true;
}

/** The keys on which it depends whether a value of this type is, or holds, a resource. */
export function keysOfType(type: ts.Node | undefined): readonly string[] {
  if (type?.kind === SyntaxKind.NeverKeyword) return [NEVER];
  if (!type || type.kind <= SyntaxKind.LastToken) return NONE;
  const keys: string[] = [];
  const visit = (node: ts.Node): void => {
    const name = referenceIn(node);
    if (name !== undefined) keys.push(AS_TYPE + name);
    else if (isDisposeKey(node)) keys.push(DISPOSE);
    const isMember = node.kind === SyntaxKind.MethodSignature;
    if (isMember) visit((node as ts.MethodSignature).name);
    else if (node.kind !== SyntaxKind.FunctionType && node.kind !== SyntaxKind.ConditionalType)
      ts.forEachChild(node, visit);
    else if (ts.isConditionalTypeNode(node)) [node.trueType, node.falseType].forEach(visit);
  };
  visit(type);
  return keys;
}

/** The same for what a function is declared to return. With no body, the bounds of its type parameters count too. */
export function keysOfResult(node: ts.SignatureDeclaration): readonly string[] {
  const { body } = node as ts.FunctionLikeDeclaration;
  const isDocumented = node.flags & ts.NodeFlags.JavaScriptFile;
  const keys = keysOfType(node.type ?? (isDocumented ? ts.getJSDocReturnType(node) : undefined));
  if (body ?? !node.typeParameters) return keys;
  return [...keys, ...(node.typeParameters ?? []).flatMap(({ constraint }) => keysOfType(constraint))];
}

/** The keys on which it depends whether calling a value of this type gives a resource. */
export function keysOfCalling(type: ts.TypeNode | undefined): readonly string[] {
  if (!type || type.kind <= SyntaxKind.LastToken) return NONE;
  const name = referenceIn(type);
  // `Factory<Page>` may give a page, where a collection of pages is not called.
  const given = /Array|Map|Set|Promise|Record/.test(name ?? "")
    ? []
    : ((type as ts.TypeReferenceNode).typeArguments ?? []);
  if (name !== undefined) return [AS_FACTORY + name, ...given.flatMap(keysOfType)];
  if (ts.isFunctionTypeNode(type) || ts.isConstructorTypeNode(type)) return keysOfType(type.type);
  if (ts.isTypeQueryNode(type)) return [rightmost(type.exprName)];
  if (ts.isParenthesizedTypeNode(type)) return keysOfCalling(type.type);
  return ts.isUnionTypeNode(type) || ts.isIntersectionTypeNode(type)
    ? type.types.flatMap(keysOfCalling)
    : NONE;
}

function referenceIn(node: ts.Node): string | undefined {
  if (node.kind === SyntaxKind.TypeReference) return rightmost((node as ts.TypeReferenceNode).typeName);
  if (node.kind === SyntaxKind.ExpressionWithTypeArguments)
    return lastNameOf((node as ts.ExpressionWithTypeArguments).expression);
  const qualifier = node.kind === SyntaxKind.ImportType ? (node as ts.ImportTypeNode).qualifier : undefined;
  return qualifier && rightmost(qualifier);
}

function rightmost(name: ts.EntityName): string {
  return "right" in name ? name.right.text : name.text;
}

/** The functions and classes whose results these expressions may hold, following local variables. */
export function valueNamesIn(
  expressions: readonly ts.Expression[],
  locals?: ReadonlyMap<string, readonly ts.Expression[]>,
): string[] {
  if (expressions.length === 0) return [];
  const names = new Set<string>();
  const pending = new Set<ts.Node>(expressions);
  const follow = (node: ts.Node): void => void pending.add(node);
  for (const item of pending) {
    const node = unwrap(item as ts.Expression);
    switch (node.kind) {
      case SyntaxKind.Identifier:
        locals?.get((node as ts.Identifier).text)?.forEach(follow);
        break;
      case SyntaxKind.CallExpression:
      case SyntaxKind.NewExpression: {
        const call = node as ts.CallExpression | ts.NewExpression;
        const callee = calleeExpression(call);
        const name = nameOfCall(call);
        if (name !== undefined && !isPlainlyBuiltIn(callee)) names.add(name);
        if (PASS_THROUGH.includes(name ?? "") && ts.isPropertyAccessExpression(callee))
          follow(callee.expression);
        if (node.kind === SyntaxKind.NewExpression || PASS_THROUGH.includes(name ?? ""))
          call.arguments?.forEach(follow);
        else
          call.arguments?.filter(ts.isArrowFunction).forEach(({ body }) => ts.isBlock(body) || follow(body));
        break;
      }
      case SyntaxKind.ComputedPropertyName:
        if (isDisposeKey(node)) names.add(DISPOSE);
        break;
      case SyntaxKind.MethodDeclaration:
        follow((node as ts.Node as ts.MethodDeclaration).name);
        break;
      case SyntaxKind.PropertyAssignment: {
        const { name, initializer } = node as ts.Node as ts.PropertyAssignment;
        if (ts.isComputedPropertyName(name)) follow(name);
        follow(initializer);
        break;
      }
      case SyntaxKind.ArrowFunction: {
        // A function that is returned may be the way to release what it mentions.
        const { body } = node as ts.ArrowFunction;
        if (locals?.size) walk(body, (inner) => void (ts.isIdentifier(inner) && follow(inner)));
        if (!ts.isBlock(body)) follow(body);
        break;
      }
      case SyntaxKind.ConditionalExpression:
        [(node as ts.ConditionalExpression).whenTrue, (node as ts.ConditionalExpression).whenFalse].forEach(
          follow,
        );
        break;
      default:
        if (CARRIERS.has(node.kind)) ts.forEachChild(node, follow);
    }
  }
  return [...names];
}

const PASS_THROUGH: readonly string[] = [...CHAINS, "resolve", "all", "map"];
const CARRIERS = new Set([
  SyntaxKind.AwaitExpression,
  SyntaxKind.YieldExpression,
  SyntaxKind.BinaryExpression,
  SyntaxKind.ObjectLiteralExpression,
  SyntaxKind.ArrayLiteralExpression,
  SyntaxKind.ShorthandPropertyAssignment,
  SyntaxKind.SpreadAssignment,
  SyntaxKind.SpreadElement,
]);
