// Checks that a call tagged `@intrinsic enqueue` names an id which the handle's class declares.
import ts from "typescript";
import { type Finding, spanOf } from "../../base/finding.js";
import { intrinsicOfSymbol } from "../../frontend/contracts/intrinsics.js";
import { isAmbient } from "../../frontend/syntax/nodes.js";
import { possibleDeclarationsFor } from "./declarations.js";
import { asWork, classOf, nameOfClass, propertyType } from "./work-types.js";

export function checkEnqueue(program: ts.Program, call: ts.CallExpression): Finding | undefined {
  const [handle] = call.arguments;
  if (!handle || call.arguments.some(ts.isSpreadElement)) return undefined;
  const checker = program.getTypeChecker();
  const method = checker.getTypeAtLocation(call.expression).getNonNullableType().getSymbol();
  const signature = method?.declarations?.find(ts.isFunctionLike);
  if (!signature || intrinsicOfSymbol(method) !== "enqueue") return undefined;

  const value = propertyType(checker, checker.getTypeAtLocation(handle), "value", handle);
  const owner = value && classOf(checker, value);
  const declared = owner && declaredIds(program, owner);
  if (!owner || !declared) return undefined;

  const argument = call.arguments[signature.parameters.findIndex((p) => p.name.getText() === "id")];
  const id = idsIn(checker, argument).find((named) => !declared.includes(named));
  if (id === undefined) return undefined;
  return {
    kind: declared.length === 0 ? "noWork" : "undeclaredId",
    span: spanOf(call),
    label: "enqueued here",
    data: { class: nameOfClass(checker, owner), id: String(id), declared: declared.join(", ") },
  };
}

/** The ids that an argument is known to be able to hold. */
function idsIn(checker: ts.TypeChecker, argument: ts.Expression | undefined): number[] {
  if (!argument) return [0];
  const type = checker.getTypeAtLocation(argument);
  return (type.isUnion() ? type.types : [type]).flatMap((part) => {
    if (part.flags & ts.TypeFlags.Undefined) return [0];
    return part.isNumberLiteral() ? [part.value] : [];
  });
}

/** The ids that a class declares, or undefined if some cannot be evaluated. */
function declaredIds(program: ts.Program, owner: ts.InterfaceType): number[] | undefined {
  const checker = program.getTypeChecker();
  const ids = possibleDeclarationsFor(program, owner).map(({ id }) => id);
  // The declarations of a compiled class are out of sight, so its fields speak for them.
  for (const property of owner.getProperties()) {
    const node = property.valueDeclaration;
    if (!node || !isAmbient(node)) continue;
    const work = asWork(checker, checker.getTypeOfSymbolAtLocation(property, node));
    if (work) ids.push(work.id);
  }
  const known = ids.filter((id) => id !== undefined);
  return known.length === ids.length ? [...new Set(known)].sort((a, b) => a - b) : undefined;
}
