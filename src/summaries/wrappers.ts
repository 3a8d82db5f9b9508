// New objects that hold a resource, but that their maker cannot, or must not, release.
import ts from "typescript";
import type { Callee } from "../contracts/callees.js";
import { type Resource, soundsLikeEnding } from "../contracts/resources.js";
import type { CallOp } from "../lower/graph.js";
import type { Slot } from "../lower/slots.js";
import type { Project } from "../project.js";
import { isPrivateMember, parametersOf, spellingOf } from "../syntax.js";
import type { Gift } from "./returns.js";

/** What the number that stands for a foreign resource is called. */
const RAW_HANDLE = /^_*(?:fd|descriptor|ptr|pointer)$|[a-z](?:Fd|FD|Descriptor|Ptr|Pointer)$/;

/** Whether a wrapper keeps a value in a private field, and has no method that could release it. */
export function isSealedIn({ lineages }: Project, wrapper: ts.Type, { paths, resource }: Gift): boolean {
  const isPrivate = ([key = ""]: readonly string[]): boolean => {
    const field = lineages.propertyOf(wrapper, key)?.valueDeclaration;
    return key.startsWith("#") || (field !== undefined && isPrivateMember(field, key));
  };
  return (
    paths.every(isPrivate) &&
    !wrapper.getProperties().some(({ name }) => soundsLikeEnding(name) || resource.release.includes(name))
  );
}

/** `new File(fd)`, for a descriptor that the routine only borrows. To release the object would close the lender's. */
export function viewsLentHandle(op: CallOp, { overloads }: Callee, resource: Resource): boolean {
  if (resource.declared || resource.leak !== "always" || !op.args.some(isLent)) return false;
  const parameters = overloads.declaration ? parametersOf(overloads.declaration) : [];
  return parameters.some(
    ({ name, type }, at) =>
      RAW_HANDLE.test(spellingOf(name) ?? "") &&
      (!type || type.kind === ts.SyntaxKind.NumberKeyword) &&
      isLent(op.args[at]),
  );
}

function isLent(argument: Slot | undefined): boolean {
  const kind = argument?.place.variable.kind;
  return kind === "parameter" || kind === "this" || kind === "free";
}
