// What a callee declares that it passes to a callback. The checker would infer that from the whole call.
import ts from "typescript";
import { overloadsFor } from "../calls/overloads.js";
import { isClosure, parametersOf } from "../syntax/nodes.js";
import { withoutNull } from "./type-kinds.js";

/** A parameter without a type, of a function that is written as an argument. */
export interface CallbackParameter {
  readonly call: ts.CallExpression | ts.NewExpression;
  /** The position of the callback among the arguments, and of the parameter in the callback. */
  readonly argument: number;
  readonly position: number;
}

export function asCallbackParameter(parameter: ts.ParameterDeclaration): CallbackParameter | undefined {
  const callback = parameter.parent;
  const call = callback.parent;
  if (parameter.type ?? parameter.dotDotDotToken ?? parameter.initializer) return undefined;
  if (!isClosure(callback) || !(ts.isCallExpression(call) || ts.isNewExpression(call))) return undefined;
  const argument = call.arguments?.some(ts.isSpreadElement) ? -1 : (call.arguments?.indexOf(callback) ?? -1);
  const position = parametersOf(callback).indexOf(parameter);
  return argument < 0 || position < 0 ? undefined : { call, argument, position };
}

/** Its type, if all the overloads of a `callee` agree. That may mention their type parameters. */
export function typePassedTo(
  checker: ts.TypeChecker,
  { call, argument, position }: CallbackParameter,
  callee: ts.Type,
): ts.Type | undefined {
  const typeAt = (signature: ts.Signature | undefined, index: number): ts.Type | undefined => {
    const parameter = signature?.parameters[index];
    const declaration = parameter?.valueDeclaration;
    const isPlain = declaration && ts.isParameter(declaration) && !declaration.dotDotDotToken;
    return parameter && isPlain ? withoutNull(checker.getTypeOfSymbol(parameter)) : undefined;
  };
  const [only, ...others] = new Set(
    overloadsFor(call, callee).map((overload) => {
      const [signature, other] = typeAt(overload, argument)?.getCallSignatures() ?? [];
      return other ? undefined : typeAt(signature, position);
    }),
  );
  return others.length === 0 ? only : undefined;
}
