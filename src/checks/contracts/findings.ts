// Checks the tags of a file's declarations. A finding stands at the declaration's name, and points at the tag.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { code, type Finding } from "../../base/finding.js";
import { type Tag, tagsOf } from "../../frontend/contracts/tags.js";
import { fileNames } from "../../frontend/outline/file-names.js";
import { declaredName } from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import { bodyProblems } from "./bodies.js";
import { type Problem, readTags, shown, tagMeantBy } from "./claims.js";
import { conflictFindings } from "./conflicts.js";
import { hostOf } from "./hosts.js";
import { FORMS, nameSpan, tagSpan } from "./vocabulary.js";

export function contractFindings(project: Project, file: ts.SourceFile): Finding[] {
  // A function has the tags of the variable that holds it too.
  const seen = new Set<ts.Node>();
  const findings = taggedIn(file).flatMap((node) => {
    // In `exports.peek = function () {}` the function is the declaration.
    if (ts.isExpressionStatement(node) || ts.isBinaryExpression(node) || ts.isPropertyAccessExpression(node))
      return [];
    const tags = tagsOf(node).filter((tag) => !seen.has(tag.node));
    const unsafe = tags.filter(({ name, text }) => name === "unsafe" && !/[\p{L}\p{N}]/u.test(text));
    const others = tags.filter(({ name }) => FORMS.has(name) || isMisspelt(name));
    const host = others.length > 0 ? hostOf(project, node) : undefined;
    for (const tag of host ? tags : unsafe) seen.add(tag.node);
    const problems = unsafe.map((tag): Problem => ({ kind: "emptyUnsafe", tag, data: {} }));
    if (host) {
      const { claims, problems: faults } = readTags(project, host, others);
      // A body is not held to tags that are themselves wrong.
      problems.push(...(faults.length > 0 ? faults : bodyProblems(project, host, claims)));
    }
    return problems.map((problem) => findingOf(node, problem));
  });
  return [...findings, ...conflictFindings(project, file)];
}

const misspellings = new Map<string, boolean>();

function isMisspelt(name: string): boolean {
  return cached(misspellings, name, () => tagMeantBy(name) !== undefined);
}

function taggedIn(file: ts.SourceFile): readonly ts.Node[] {
  const { tagged } = fileNames(file);
  // The index leaves out a file in which no tag is spelt right.
  if (
    tagged.length > 0 ||
    !file.text.match(/@(?<=[\s*]@)[a-zA-Z]+/g)?.some((tag) => isMisspelt(tag.slice(1)))
  )
    return tagged;
  const nodes: ts.Node[] = [];
  walk(file, (node) => {
    if (!ts.isVariableStatement(node) && "jsDoc" in node && tagsOf(node).length > 0) nodes.push(node);
  });
  return nodes;
}

function findingOf(node: ts.Node, { kind, tag, data, related = [] }: Problem): Finding {
  const name = declaredName(node);
  return {
    kind,
    span: nameSpan(node),
    label: "declared here",
    data: {
      ...data,
      name: name === undefined ? "this declaration" : code(name),
      tag: shown(tag),
      tagName: nameOf(tag),
    },
    related: [{ span: tagSpan(tag), label: "tagged here" }, ...related],
  };
}

function nameOf({ name }: Tag): string {
  return code(`@${name}`);
}
