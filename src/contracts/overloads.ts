// To choose among overloads the checker types every argument, callbacks and all. Most often there is no need to ask.
import ts from "typescript";
import { parametersOf } from "../syntax.js";
import type { CallNode } from "./callees.js";
import { memberModelOfTags } from "./tag-model.js";

/** The overloads of a callee of this type that take as many arguments as a call has, or all if none does. */
export function overloadsFor(call: CallNode, callee: ts.Type): readonly ts.Signature[] {
  const signatures = constructs(call) ? callee.getConstructSignatures() : callee.getCallSignatures();
  const args = ts.isTaggedTemplateExpression(call) ? undefined : (call.arguments ?? []);
  if (signatures.length < 2 || !args || args.some(ts.isSpreadElement)) return signatures;
  const fitting = signatures.filter(({ declaration }) => {
    if (!declaration || ts.isJSDocSignature(declaration)) return true;
    const parameters = parametersOf(declaration);
    const needed = parameters.filter(
      (each) => !(each.questionToken ?? each.initializer ?? each.dotDotDotToken),
    );
    return (
      args.length >= needed.length && (args.length <= parameters.length || parameters.at(-1)?.dotDotDotToken)
    );
  });
  return fitting.length > 0 ? fitting : signatures;
}

export function constructs(call: CallNode): boolean {
  return ts.isCallExpression(call)
    ? call.expression.kind === ts.SyntaxKind.SuperKeyword
    : ts.isNewExpression(call);
}

export function declarationOf(signature: ts.Signature | undefined): ts.SignatureDeclaration | undefined {
  const declaration = signature?.declaration;
  return declaration && !ts.isJSDocSignature(declaration) ? declaration : undefined;
}

export function hasTags({ declaration }: ts.Signature): boolean {
  return declaration !== undefined && memberModelOfTags(declaration) !== undefined;
}
