// Finds a class or interface that has two traits which `@conflicts` keeps apart.
// It misses an object literal that has both.
import ts from "typescript";
import { code, type Finding, type RelatedPlace, spanOf } from "../../base/finding.js";
import { perContext } from "../../base/memo.js";
import { packageOf } from "../../frontend/contracts/model-index.js";
import { wordsOf } from "../../frontend/contracts/tag-model.js";
import { tagsOf } from "../../frontend/contracts/tags.js";
import { declaredName, spellingOf } from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";
import { targetOf } from "../../frontend/types/symbols.js";
import type { Project } from "../../infer/project.js";
import {
  declarationsTagged,
  declaredType,
  hasTrait,
  inherits,
  isTypeDeclaration,
  requiredMembers,
  type TypeDeclaration,
} from "../../infer/traits.js";
import { nameSpan } from "./vocabulary.js";

type Pair = readonly [TypeDeclaration, TypeDeclaration];
type Candidate = ts.ClassLikeDeclaration | ts.InterfaceDeclaration;

const conflictingTraits = perContext((project: Project) =>
  declarationsTagged(project, "conflicts").filter(isTypeDeclaration),
);
const conflictingPairs = perContext((project: Project) =>
  conflictingTraits(project).flatMap((trait) => pairsOf(project, trait)),
);

export function conflictFindings(project: Project, file: ts.SourceFile): Finding[] {
  const traits = conflictingTraits(project);
  if (traits.length === 0 || !/\b(?:class|interface)\b/.test(file.text)) return [];
  const findings: Finding[] = [];
  walk(file, (node) => {
    if (!ts.isClassLike(node) && !ts.isInterfaceDeclaration(node)) return;
    if (!node.heritageClauses && !traits.some((trait) => sharesMember(node, trait))) return;
    const pair = conflictingPairs(project).find((each) => bringsTogether(project, node, each));
    if (pair) findings.push(findingOf(project, node, pair));
  });
  return findings;
}

/**
 * The type that a name in a tag stands for. A declaration file drops an import that only a comment needs, so a
 * name that is not in scope is looked for in the nearest file of the same package.
 */
export function traitNamed(
  { checker, program }: Project,
  at: ts.Node,
  name: string,
): TypeDeclaration | undefined {
  const target = targetOf(checker, checker.resolveName(name, at, ts.SymbolFlags.Type, false));
  if (target) return target.declarations?.find(isTypeDeclaration);
  const home = at.getSourceFile();
  const folders = home.fileName.split("/");
  const nearness = (node: ts.Node): number =>
    node
      .getSourceFile()
      .fileName.split("/")
      .findIndex((folder, depth) => folder !== folders[depth]);
  return program
    .getSourceFiles()
    .filter((file) => packageOf(file) === packageOf(home) && file.text.includes(name))
    .flatMap((file) =>
      file.statements.filter(
        (node): node is ts.Statement & TypeDeclaration => isTypeDeclaration(node) && node.name?.text === name,
      ),
    )
    .sort((a, b) => nearness(b) - nearness(a))[0];
}

function pairsOf(project: Project, trait: TypeDeclaration): Pair[] {
  return tagsOf(trait)
    .filter(({ name }) => name === "conflicts")
    .flatMap((tag) => {
      const others = wordsOf(tag).map((word) => traitNamed(project, trait, word));
      // In a sentence, a word may be the name of a type by chance.
      return others.every((other) => other !== undefined) ? others.map((other): Pair => [trait, other]) : [];
    });
}

/** Whether a declaration with no supertypes could have the trait's shape. */
function sharesMember(node: Candidate, trait: TypeDeclaration): boolean {
  if (ts.isTypeAliasDeclaration(trait) || trait.members.length === 0) return true;
  const parameters = [...node.members].flatMap((member) =>
    ts.isConstructorDeclaration(member) ? member.parameters : [],
  );
  const own = new Set([...node.members, ...parameters].map(({ name }) => spellingOf(name)));
  return trait.members.some(({ name }) => own.has(spellingOf(name)));
}

/** Whether a declaration has both traits, and did not get them from one base class, which has the report. */
function bringsTogether(project: Project, node: Candidate, pair: Pair): boolean {
  const hasBoth = (type: ts.Type): boolean => pair.every((trait) => hasTrait(project, type, trait));
  const type = declaredType(project, node);
  return hasBoth(type) && !type.getBaseTypes()?.some(hasBoth);
}

function findingOf(project: Project, node: Candidate, pair: Pair): Finding {
  const type = declaredType(project, node);
  const clauses = node.heritageClauses?.flatMap(({ types }) => types) ?? [];
  const related: RelatedPlace[] = [];
  const [first = "", second = ""] = pair.map((trait) => {
    const name = code(declaredName(trait) ?? "the trait");
    const clause = clauses.find((each) => inherits(project, project.types.of(each), trait));
    if (clause) related.push({ span: spanOf(clause), label: `${name} comes from here` });
    if (clause ?? trait === node) return name;
    const members = requiredMembers(declaredType(project, trait));
    const place = type.getProperty(members[0]?.name ?? "")?.valueDeclaration;
    if (place) related.push({ span: nameSpan(place), label: `has the shape of ${name}` });
    return `${name} (by having ${members.map((member) => code(project.checker.symbolToString(member))).join(", ")})`;
  });
  const name = declaredName(node);
  return {
    kind: "conflictingTraits",
    span: nameSpan(node),
    label: "has both traits",
    data: { name: name === undefined ? "This class" : code(name), first, second },
    related,
  };
}
