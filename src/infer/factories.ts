// Tells a factory from a getter, for a function that has no contract and whose body cannot be seen.
import ts from "typescript";
import { memo } from "../base/memo.js";
import type { Callee } from "../frontend/calls/callees.js";
import { packageOf } from "../frontend/contracts/model-index.js";
import { callsOfName } from "../frontend/outline/by-name.js";
import { isDiscarded, parametersOf } from "../frontend/syntax/nodes.js";
import { usesOf } from "../frontend/syntax/uses.js";
import type { CallOp } from "../ir/graph.js";
import { guesses } from "../specs/guesses/index.js";
import type { Resource } from "../specs/resource.js";
import type { Project } from "./project.js";

/** Whether the program takes a result of this same function with `using` somewhere. */
export function isUsuallyDisposed(project: Project, { name, standard, overloads }: Callee): boolean {
  if (standard !== undefined || guesses("getter-name", name) || !project.names.mayBeDisposed(name))
    return false;
  return disposedOfName(project, name).has(overloads.declarations[0]);
}

const disposedOfName = memo(({ names, program, callees }: Project, name: string) => {
  const calls = [...names.spellingsOf(name)]
    .flatMap((spelling) => callsOfName(program, spelling))
    .filter(({ node }) => usesOf(node).some(({ kind, keys }) => kind === "disposed" && keys.length === 0));
  return new Set(calls.map(({ node }) => callees.of(node).overloads.declarations[0]));
});

export function guessFactory(
  project: Project,
  op: CallOp,
  resource: Resource,
): "yes" | "perhaps" | undefined {
  const callee = project.callees.of(op.node);
  const { name, receiver, standard, contract } = callee;
  const { declaration } = callee.overloads;
  if (guesses("move-name", name)) return "yes";
  if (!declaration || contract.model.keeps) return undefined;
  const isHandedOver = resource.isHandle === true && standard === undefined;
  if (isHandedOver || guesses("factory-name", name)) return "yes";
  const isMethod = receiver !== undefined && !ts.isFunctionDeclaration(declaration) && !resource.declared;
  const isDropped = isMethod && isDiscarded(op.node);
  // With nothing to go by, a method may give the same object each time, which only one caller takes with `using`.
  if (isUsuallyDisposed(project, callee))
    return isDropped && parametersOf(declaration).length === 0 ? undefined : "yes";
  if (isDropped) return undefined;
  const isFluent =
    project.resultType(op).getSymbol() === project.callees.receiverTypeOf(callee)?.getSymbol() &&
    !project.returnsPromise(callee);
  if (isMethod && (parametersOf(declaration).length === 0 || isFluent)) return "perhaps";
  // Who owns the result of a callback is up to whoever supplies it.
  const isCallback = ts.isFunctionTypeNode(declaration) || ts.isCallSignatureDeclaration(declaration);
  return guesses("getter-name", name) || isCallback || standard !== undefined ? "perhaps" : "yes";
}

/** In a library that says only that both are disposable, what one resource makes is usually released with it. */
export function endsWithItsMaker(project: Project, callee: Callee, resource: Resource): boolean {
  const { name } = callee;
  const { declaration } = callee.overloads;
  const maker = project.resourceOfReceiver(callee);
  const isInstalled = declaration !== undefined && packageOf(declaration.getSourceFile()) !== undefined;
  return (
    maker !== undefined &&
    !maker.declared &&
    !resource.declared &&
    isInstalled &&
    !guesses("lease-name", name) &&
    !isUsuallyDisposed(project, callee)
  );
}

/** What a container gives, or a method that returns `this`, is not new. `move()` is the exception. */
export function givesWhatItIsGiven({ callees, types }: Project, op: CallOp): boolean {
  const isVariable = (type: ts.Type): boolean => {
    const isWrapped = type.getSymbol()?.name === "Promise" || type.aliasSymbol?.name === "Awaited";
    const parts = type.isUnion()
      ? type.types
      : isWrapped
        ? (type.aliasTypeArguments ?? types.argumentsOf(type))
        : [];
    return (type.flags & ts.TypeFlags.TypeVariable) !== 0 || parts.some(isVariable);
  };
  const declarations = callees.of(op.node).overloads.declarations.filter((each) => each !== undefined);
  const results = declarations.flatMap((each) => types.signatureDeclaredBy(each)?.getReturnType() ?? []);
  return !guesses("move-name", op.name) && results.length > 0 && results.every(isVariable);
}
