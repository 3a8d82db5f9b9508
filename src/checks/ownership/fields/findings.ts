// Checks what the classes of a file keep in their fields. These checks go by syntax, with no regard to order.
import ts from "typescript";
import type { Finding } from "../../../base/finding.js";
import { routinesIn } from "../../../frontend/outline/file-names.js";
import { isInTests } from "../../../frontend/outline/tests.js";
import { membersByName } from "../../../frontend/syntax/members.js";
import { DISPOSERS, isStatic, parametersOf, spellingOf } from "../../../frontend/syntax/nodes.js";
import { allFillsOf } from "../../../infer/classes/fills.js";
import { selfUsesOf } from "../../../infer/classes/members.js";
import type { Project } from "../../../infer/project.js";
import { guesses } from "../../../specs/guesses/index.js";
import { forgottenField } from "./forgotten.js";
import { intervalsLeftRunning } from "./intervals.js";
import { overwrittenField } from "./overwritten.js";
import { type Owner, ownerOf } from "./owner.js";

export function fieldFindings(project: Project, file: ts.SourceFile, isStrict: boolean): Finding[] {
  if (!isStrict && isInTests(file)) return [];
  const classes = new Set(
    routinesIn(file).flatMap(({ routine, calls }) =>
      calls.length > 0 ? (ts.findAncestor(routine, ts.isClassLike) ?? []) : [],
    ),
  );
  return [...classes].flatMap((node) => {
    const owner = mayHaveClosingMethod(project, node) ? ownerOf(project, node) : undefined;
    return owner ? findingsOf(owner) : [];
  });
}

function mayHaveClosingMethod({ names }: Project, node: ts.ClassLikeDeclaration): boolean {
  const isClosing = (name: string): boolean =>
    guesses("closing-name", name) ||
    guesses("unmount-hook", name) ||
    DISPOSERS.includes(name) ||
    names.mayKill(name);
  return node.heritageClauses !== undefined || [...membersByName(node).keys()].some(isClosing);
}

function findingsOf(owner: Owner): Finding[] {
  const { project, family, node } = owner;
  const members = node.members.filter((member) => !isStatic(member));
  const kept = [...new Set(members.flatMap(fieldsNamedBy))].flatMap((field) => {
    const fills = allFillsOf(project, family, field).filter(({ member }) => member.parent === node);
    return forgottenField(owner, fills) ?? fills.flatMap((fill) => overwrittenField(owner, fill) ?? []);
  });
  return [...kept, ...members.flatMap((member) => intervalsLeftRunning(owner, member))];
}

function fieldsNamedBy(member: ts.ClassElement): string[] {
  const declared = ts.isConstructorDeclaration(member)
    ? parametersOf(member)
    : ts.isPropertyDeclaration(member)
      ? [member]
      : [];
  return [
    ...declared.flatMap(({ name }) => spellingOf(name) ?? []),
    ...selfUsesOf(member).flatMap(({ keys }) => keys.slice(0, 1)),
  ];
}
