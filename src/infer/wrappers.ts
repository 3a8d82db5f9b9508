// New objects that hold a resource, but that their maker cannot, or must not, release.
import ts from "typescript";
import type { Callee } from "../frontend/calls/callees.js";
import { namesOf } from "../frontend/outline/file-names.js";
import { keysGivenBy } from "../frontend/outline/locals.js";
import { hasBody, isPrivateMember, parametersOf, routineOf, spellingOf } from "../frontend/syntax/nodes.js";
import { asCallbackParameter } from "../frontend/types/callback-types.js";
import type { CallOp } from "../ir/graph.js";
import type { Slot } from "../ir/slots.js";
import { RELEASED } from "../specs/effect.js";
import { guesses } from "../specs/guesses/index.js";
import type { Resource } from "../specs/resource.js";
import type { Project } from "./project.js";
import type { OwnedResult } from "./returns.js";

/** Whether a wrapper keeps a value in a private field, and has no method that could release it. */
export function isSealedIn(project: Project, op: CallOp, { paths, resource }: OwnedResult): boolean {
  const { lineages, effects } = project;
  const wrapper = project.resultType(op);
  const isPrivate = ([key = ""]: readonly string[]): boolean => {
    const field = lineages.propertyOf(wrapper, key)?.valueDeclaration;
    return key.startsWith("#") || (field !== undefined && isPrivateMember(field, key));
  };
  const mayRelease = ({ name, declarations }: ts.Symbol): boolean => {
    if (guesses("ending-name", name) || resource.release.includes(name)) return true;
    const routine = declarations?.find(hasBody);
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
      guesses("raw-handle-name", spellingOf(name)) &&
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
