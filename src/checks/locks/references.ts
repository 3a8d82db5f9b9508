// The uses of a function that only its own file can name.
import ts from "typescript";
import { append } from "../../base/collections.js";
import { memo } from "../../base/memo.js";
import { mentionsOf } from "../../frontend/outline/occurrences.js";
import {
  declaredName,
  hasBody,
  hasModifier,
  isClosure,
  isPrivateMember,
  type Routine,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";

/** Every expression that names a private function. None if it is not private, as its callers are then not known. */
export function referencesTo(project: Project, routine: Routine): readonly ts.Node[] {
  const name = hasBody(routine) ? declaredName(routine) : undefined;
  const mentions =
    name !== undefined && isPrivate(routine, name) ? mentionsOf(routine.getSourceFile(), name) : [];
  if (mentions.length === 0 || mentions.some(({ parent }) => ts.isExportSpecifier(parent))) return [];
  return referencesAmong(project, mentions).get(routine) ?? [];
}

const referencesAmong = memo(
  ({ callees, types }: Project, mentions: readonly ts.MemberName[]): Map<Routine, ts.Node[]> => {
    const byFunction = new Map<Routine, ts.Node[]>();
    for (const mention of mentions) {
      const { parent } = mention;
      const isOwnName = (parent as ts.NamedDeclaration).name === mention;
      if (isOwnName && !ts.isPropertyAccessExpression(parent) && !ts.isShorthandPropertyAssignment(parent))
        continue;
      const reference = isOwnName && ts.isPropertyAccessExpression(parent) ? parent : mention;
      const accessors = types.symbolOf(reference)?.declarations?.filter(ts.isAccessor).filter(hasBody) ?? [];
      for (const body of [callees.functionOf(reference) ?? [], accessors].flat())
        append(byFunction, body as Routine, reference);
    }
    return byFunction;
  },
);

export function isPrivate(routine: Routine, name: string): boolean {
  const declaration = isClosure(routine) ? withWrappers(routine).parent : routine;
  if (ts.isClassElement(declaration)) return isPrivateMember(declaration, name);
  const isLocal = ts.isFunctionDeclaration(declaration) || ts.isVariableDeclaration(declaration);
  return isLocal && !hasModifier(declaration, ts.ModifierFlags.Export);
}
