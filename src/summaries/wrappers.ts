// New objects that hold a resource, but that their maker cannot, or must not, release.
import ts from "typescript";
import { asCallbackParameter } from "../contracts/callback-types.js";
import type { Callee } from "../contracts/callees.js";
import { type Resource, soundsLikeEnding } from "../contracts/resources.js";
import { RELEASED } from "../flow/effect.js";
import type { CallOp } from "../lower/graph.js";
import type { Slot } from "../lower/slots.js";
import { namesOf } from "../names/file-names.js";
import { keysGivenBy } from "../names/locals.js";
import type { Project } from "../project.js";
import { hasBody, isPrivateMember, parametersOf, routineOf, spellingOf } from "../syntax.js";
import type { Gift } from "./returns.js";

/** What the number that stands for a foreign resource is called. */
const RAW_HANDLE = /^_*(?:fd|descriptor|ptr|pointer)$|[a-z](?:Fd|FD|Descriptor|Ptr|Pointer)$/;

/** Whether a wrapper keeps a value in a private field, and has no method that could release it. */
export function isSealedIn(project: Project, op: CallOp, { paths, resource }: Gift): boolean {
  const { lineages, memory, effects } = project;
  const wrapper = project.resultType(op);
  const isPrivate = ([key = ""]: readonly string[]): boolean => {
    const field = lineages.propertyOf(wrapper, key)?.valueDeclaration;
    return key.startsWith("#") || (field !== undefined && isPrivateMember(field, key));
  };
  const mayRelease = ({ name, declarations }: ts.Symbol): boolean => {
    if (soundsLikeEnding(name) || resource.release.includes(name)) return true;
    const routine = memory.read(op.node, declarations?.find(hasBody));
    return (
      routine !== undefined &&
      paths.some((keys) => effects.of({ routine, root: "this", keys, resource }).normal & RELEASED)
    );
  };
  return paths.every(isPrivate) && !wrapper.getProperties().some(mayRelease);
}

/** `new File(fd)`, for a descriptor that the routine only borrows. To release the object would close the lender's. */
export function viewsLentHandle(op: CallOp, { overloads }: Callee, resource: Resource): boolean {
  if (resource.declared || resource.leak !== "always" || !op.args.some(isLent)) return false;
  // One that is returned has taken the descriptor over for the caller.
  if (keysGivenBy(namesOf(routineOf(op.node))).includes(op.name ?? "")) return false;
  const parameters = overloads.declaration ? parametersOf(overloads.declaration) : [];
  return parameters.some(
    ({ name, type }, at) =>
      RAW_HANDLE.test(spellingOf(name) ?? "") &&
      (!type || type.kind === ts.SyntaxKind.NumberKeyword) &&
      isLent(op.args[at]),
  );
}

/** A callback, such as that of `fs.open`, may be given the descriptor to keep. */
function isLent(argument: Slot | undefined): boolean {
  const { kind, node } = argument?.place.variable ?? {};
  if (node && ts.isParameter(node) && asCallbackParameter(node)) return false;
  return kind === "parameter" || kind === "this" || kind === "free";
}
