// Finds writes to data that others may be reading: the value of a read guard, or of an `Arc`.
import ts from "typescript";
import { withinBudget } from "../../base/budget.js";
import { code, type Finding, spanOf, whereIs } from "../../base/finding.js";
import { declaredNamesOf, intrinsicOfSymbol } from "../../frontend/contracts/intrinsics.js";
import { mentionsOf } from "../../frontend/outline/occurrences.js";
import { describe } from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import { type Write, writesThrough } from "../handles/writes.js";

/** The kind of finding for each intrinsic whose `value` is shared. */
const KINDS: Readonly<Record<string, string>> = { ReadGuard: "throughReadGuard", Arc: "throughArc" };

export function sharedMutations(project: Project, file: ts.SourceFile): Finding[] {
  if (Object.keys(KINDS).every((intrinsic) => declaredNamesOf(project.program, intrinsic).size === 0))
    return [];
  return mentionsOf(file, "value").flatMap((name) => {
    const read = readOf(name);
    if (!read) return [];
    const holder = ts.isBindingElement(read) ? read.parent : read.expression;
    const kind = KINDS[intrinsicOfSymbol(project.types.roughly(holder).getSymbol()) ?? ""];
    if (kind === undefined) return [];
    const writes = withinBudget(() => writesThrough(project, read)) ?? [];
    return writes.map((write) => findingOf(kind, read, write));
  });
}

/** The access or the destructuring that reads the property with this name. */
function readOf(name: ts.Node): ts.PropertyAccessExpression | ts.BindingElement | undefined {
  const { parent } = name;
  if (ts.isPropertyAccessExpression(parent)) return parent.name === name ? parent : undefined;
  const isKey = ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name;
  return isKey && ts.isObjectBindingPattern(parent.parent) ? parent : undefined;
}

function findingOf(kind: string, read: ts.Node, { node, inner }: Write): Finding {
  return {
    kind,
    span: spanOf(node),
    label: inner ? "leads to a write" : "written here",
    data: {
      what: inner ? `${code(describe(node))} writes ${whereIs(inner, node)}` : "This writes",
      data: code(describe(ts.isBindingElement(read) ? read.name : read)),
    },
    related: [
      ...(read.getStart() === node.getStart() ? [] : [{ span: spanOf(read), label: "shared here" }]),
      ...(inner ? [{ span: spanOf(inner), label: "written here" }] : []),
    ],
  };
}
