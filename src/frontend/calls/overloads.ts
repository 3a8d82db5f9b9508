// To choose among overloads the checker types every argument, callbacks and all. Most often there is no need to ask.
import ts from "typescript";
import type { CallNode } from "../../ir/graph.js";
import { memberModelOfTags } from "../contracts/tag-model.js";
import { parametersOf } from "../syntax/nodes.js";
import type { ExpressionTypes } from "../types/expression-types.js";
import { calleeExpression } from "./callees.js";

/** The signatures that one call may be of. */
export class Overloads {
  #all?: readonly ts.Signature[];
  #declarations?: readonly (ts.SignatureDeclaration | undefined)[];

  constructor(
    readonly call: CallNode,
    private readonly types: ExpressionTypes,
  ) {}

  get all(): readonly ts.Signature[] {
    return (this.#all ??= overloadsFor(this.call, this.types.roughly(calleeExpression(this.call))));
  }

  get declarations(): readonly (ts.SignatureDeclaration | undefined)[] {
    return (this.#declarations ??= this.all.map(declarationOf));
  }

  /** The declaration of one of them. Without tags, any leads to the same model and the same body. */
  get declaration(): ts.SignatureDeclaration | undefined {
    const { declarations } = this;
    const mayDiffer = declarations.length > 1 && declarations.some(hasTags);
    return mayDiffer ? declarationOf(this.types.signatureOf(this.call)) : declarations[0];
  }

  /** Asks about the declaration of the one that is called. Only if they disagree does the checker have to choose. */
  ask<T>(question: (declaration?: ts.SignatureDeclaration) => T): T {
    return agreed(this.declarations, question, () => declarationOf(this.types.signatureOf(this.call)));
  }

  askSignature<T>(question: (signature?: ts.Signature) => T): T {
    return agreed(this.all, question, () => this.types.signatureOf(this.call));
  }
}

function agreed<O, T>(
  options: readonly (O | undefined)[],
  question: (option?: O) => T,
  choose: () => O | undefined,
): T {
  const first = question(options[0]);
  return options.every((other, at) => at === 0 || question(other) === first) ? first : question(choose());
}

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
  if (args.length === 0 && !call.typeArguments && isFirstChosen(fitting)) return fitting.slice(0, 1);
  return fitting.length > 0 ? fitting : signatures;
}

/** With no argument to go by, the checker takes the first, unless they were merged or ask something of `this`. */
function isFirstChosen(signatures: readonly ts.Signature[]): boolean {
  const home = signatures[0]?.declaration?.parent;
  return (
    home !== undefined &&
    signatures.every(({ declaration, thisParameter }) => declaration?.parent === home && !thisParameter)
  );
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

function hasTags(declaration: ts.Node | undefined): boolean {
  return declaration !== undefined && memberModelOfTags(declaration) !== undefined;
}

/** Whether a function is declared as `use<T>(value: T): T` is, for the parameter at `index`. */
export function isReturned(declaration: ts.SignatureDeclaration | undefined, index: number): boolean {
  const given = declaration && parametersOf(declaration)[index]?.type;
  const type = declaration?.type;
  if (!given || !type || !ts.isTypeReferenceNode(type)) return false;
  return !type.typeArguments && type.getText() === given.getText();
}

/** The only argument of a call, if that alone decides the type of the result. */
export function argumentReturned(
  { arguments: args, typeArguments }: ts.CallExpression | ts.NewExpression,
  signature: ts.Signature,
): ts.Expression | undefined {
  const isInferred = !typeArguments && args?.length === 1 && signature.typeParameters?.length === 1;
  const declaration = isInferred ? declarationOf(signature) : undefined;
  const isVariable = declaration?.type?.getText() === declaration?.typeParameters?.[0]?.name.text;
  return isVariable && isReturned(declaration, 0) ? args?.[0] : undefined;
}
