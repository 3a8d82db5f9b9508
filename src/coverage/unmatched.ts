// The entries of the user's models that describe nothing in a program.
import ts from "typescript";
import { code } from "../base/finding.js";
import { covers } from "../frontend/contracts/model-index.js";
import { membersByName } from "../frontend/syntax/members.js";
import { CALL, declaredName, DISPOSERS } from "../frontend/syntax/nodes.js";
import { walk } from "../frontend/syntax/tree.js";
import type { Project } from "../infer/project.js";
import type { MemberModel, Model, TypeModel } from "../specs/model.js";
import { didYouMean, nearMiss } from "../specs/settings/suggestions.js";
import { homeOf } from "./type-names.js";

export interface EntryMatch {
  readonly model: string;
  /** Its path in the model, such as `types.Pool.members.acquire`. */
  readonly entry: string;
  /** Why it matched nothing, if it did not. */
  readonly problem?: string;
  /** Where its name is declared, if that is not where the model looks. */
  readonly declaredIn?: string;
}

type Match = Omit<EntryMatch, "model">;

/** These members need no declaration of their own. */
const IMPLIED: readonly string[] = ["*", "new", CALL, ...DISPOSERS];

/** Every entry of a model, except the members of a type that was not found. */
export function matchesOf(project: Project, model: Model): EntryMatch[] {
  const types = Object.entries(model.types ?? {});
  const members = [
    ...types.flatMap(([, type]) => Object.values(type.members ?? {})),
    ...Object.values(model.functions ?? {}),
  ];
  const lent = new Set(members.flatMap(typesNamedBy));
  return [
    ...types.flatMap(([name, type]) => (lent.has(name) ? [] : typeMatches(project, model, name, type))),
    ...Object.keys(model.functions ?? {}).map(
      (name) => find(project, model, name, isFunction, `functions.${name}`).match,
    ),
  ].map((match) => ({ model: model.name, ...match }));
}

function typesNamedBy({ as, state, cases = [] }: MemberModel): string[] {
  return [as ?? [], state ?? [], ...cases.map(({ then }) => typesNamedBy(then))].flat();
}

function typeMatches(project: Project, model: Model, name: string, type: TypeModel): Match[] {
  const entry = `types.${name}`;
  if (type.has) {
    const [first = ""] = type.has;
    const isFound = declarationsIn(project, first, (node) => membersByName(node).has(first)).some((node) =>
      project.lineages.of(project.types.exactly(node)).descriptions.some(({ value }) => value === type),
    );
    return [isFound ? { entry } : { entry, problem: "No declared type has all the members in `has`." }];
  }
  const { match, found } = find(project, model, name, isType, entry);
  if (found.length === 0) return [match];
  const names = found.flatMap((node) => {
    const declared = project.types.exactly(node);
    const written = project.lineages
      .of(declared)
      .declarations.flatMap((each) => [...membersByName(each).keys()]);
    return [...written, ...declared.getProperties().map((property) => property.name)];
  });
  const member = (field: string, key: string): Match => ({
    entry: `${entry}.${field}.${key}`,
    ...(![...names, ...IMPLIED].includes(key) && {
      problem: `${code(name)} has no such member.${didYouMean(nearMiss(key, names))}`,
    }),
  });
  return [
    match,
    ...(type.resource ?? []).map((key) => member("resource", key)),
    ...Object.keys(type.members ?? {}).map((key) => member("members", key)),
  ];
}

function find(
  project: Project,
  model: Model,
  name: string,
  isSought: (node: ts.Node) => boolean,
  entry: string,
): { match: Match; found: ts.Node[] } {
  const named = declarationsIn(project, name, (node) => isSought(node) && declaredName(node) === name);
  const found = named.filter((node) => covers(model, node, project.program));
  if (found.length > 0) return { match: { entry }, found };
  // The platform has a type for most words.
  const homes = named
    .map((node) => homeOf(project, node))
    .sort((a, b) => Number(a === "lib") - Number(b === "lib"));
  const [declaredIn] = homes;
  const problem = declaredIn
    ? "`from` does not list the place that declares it."
    : "Nothing of this name is declared.";
  return { match: { entry, problem, declaredIn }, found };
}

function declarationsIn({ program }: Project, word: string, matches: (node: ts.Node) => boolean): ts.Node[] {
  const found: ts.Node[] = [];
  for (const file of program.getSourceFiles()) {
    if (file.text.includes(word)) walk(file, (node) => void (matches(node) && found.push(node)));
  }
  return found;
}

function isType(node: ts.Node): boolean {
  return ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
}

function isFunction(node: ts.Node): boolean {
  const isMember = ts.isClassElement(node) || ts.isMethodSignature(node);
  return (ts.isFunctionLike(node) && !isMember) || ts.isVariableDeclaration(node);
}
