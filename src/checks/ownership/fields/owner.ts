// A class that has a closing method, as the checks of its fields see it.
import ts from "typescript";
import { code, type Finding, spanOf, whereIs } from "../../../base/finding.js";
import { nameOfCall } from "../../../frontend/outline/file-names.js";
import { asRelease } from "../../../frontend/outline/releases.js";
import { describe, routineOf } from "../../../frontend/syntax/nodes.js";
import { isEmitter } from "../../../frontend/types/resources.js";
import type { Acquisition } from "../../../infer/acquisitions.js";
import { Family, type SelfUse } from "../../../infer/classes/members.js";
import type { Project } from "../../../infer/project.js";
import type { CallNode } from "../../../ir/graph.js";
import { HELD } from "../../../ir/slots.js";
import { mayGiveAt } from "../../../relevance/endings.js";
import { guessedNames } from "../../../specs/guesses/index.js";

export interface Owner {
  readonly project: Project;
  readonly node: ts.ClassLikeDeclaration;
  /** With its heirs, which may release what it acquired. */
  readonly family: Family;
  /** The closing method that messages name. */
  readonly closing: ts.ClassElement;
  /** The members that run when an instance is closed. */
  readonly closers: ReadonlySet<ts.Node>;
}

export function ownerOf(project: Project, node: ts.ClassLikeDeclaration): Owner | undefined {
  const type = project.types.instanceOf(node);
  const own = project.owners.familyOf(type) ?? new Family([node]);
  const names = own.closingNames([
    ...(project.resources.described(type)?.release ?? []),
    ...guessedNames("unmount-hook"),
  ]);
  const closing = names
    .flatMap((name) => own.methodsNamed(name).slice(0, 1))
    .find(({ parent }) => parent === node || !isEmitter(parent));
  if (!closing) return undefined;
  const family = new Family([...own.classes, ...project.callees.hierarchy.heirsOf(node)]);
  const closers = family.reach(family.closingNames(names).flatMap((name) => family.methodsNamed(name)));
  return { project, node, family, closing, closers };
}

/** Where closing an instance releases a field. */
export function releaseOnClosing({ family, closers }: Owner, field: string): SelfUse | undefined {
  return family
    .usesNamed(field)
    .find((use) => use.keys.length === 1 && closers.has(use.member) && asRelease(use));
}

export function acquisitionAt(project: Project, call: CallNode): Acquisition | undefined {
  const op = mayGiveAt({ node: call, name: nameOfCall(call) }, project.names.mayAcquire)
    ? project.graphOf(routineOf(call))?.callAt(call)
    : undefined;
  return op && project.acquisitions.by(op).find(({ slots }) => slots.some(({ key }) => key !== HELD));
}

export function fieldFinding(
  kind: "forgottenField" | "overwrittenField" | "intervalOutlivesField",
  source: ts.Node,
  field: string,
  closing: ts.ClassElement,
  why = "",
): Finding {
  const name = closing.name ?? closing;
  return {
    kind,
    span: spanOf(source),
    label: "acquired here",
    data: {
      name: code(`this.${field}`),
      method: code(`${describe(name)}()`),
      where: whereIs(name, source),
      why,
    },
    related: [
      { span: spanOf(name), label: kind === "forgottenField" ? "not released here" : "released here" },
    ],
  };
}
