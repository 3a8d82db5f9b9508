// Finds the types that carry a tag, and tells whether another type has such a trait.
import ts from "typescript";
import { memo } from "../base/memo.js";
import { findTag } from "../frontend/contracts/tags.js";
import type { Project } from "./project.js";

export type TypeDeclaration = ts.ClassLikeDeclaration | ts.InterfaceDeclaration | ts.TypeAliasDeclaration;

export function isTypeDeclaration(node: ts.Node): node is TypeDeclaration {
  return ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
}

/** Every declaration in the program that has a tag. It asks the type checker nothing. */
export const declarationsTagged = memo(({ names }: Project, tag: string): readonly ts.Node[] =>
  names.tagged.filter((node) => findTag(node, tag)),
);

/** The type of a declaration's instances. */
export function declaredType({ checker }: Project, declaration: TypeDeclaration): ts.Type {
  const type = checker.getTypeAtLocation(declaration);
  const symbol = ts.isClassExpression(declaration) ? type.getSymbol() : undefined;
  return symbol ? checker.getDeclaredTypeOfSymbol(symbol) : type;
}

export function requiredMembers(type: ts.Type): ts.Symbol[] {
  return type.getProperties().filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
}

/** Whether a type extends or implements the trait, at any distance. */
export function inherits(project: Project, type: ts.Type, trait: TypeDeclaration): boolean {
  return project.lineages.of(type).declarations.includes(trait);
}

/** Whether a type inherits the trait or has its required members. A trait with none has no shape to match. */
export function hasTrait(project: Project, type: ts.Type, trait: TypeDeclaration): boolean {
  if (inherits(project, type, trait)) return true;
  const { checker } = project;
  const wanted = requiredMembers(declaredType(project, trait));
  const offered = wanted.length === 0 ? [] : requiredMembers(checker.getApparentType(type));
  const fits = (member: ts.Symbol): boolean => {
    const own = offered.find(({ escapedName }) => escapedName === member.escapedName);
    if (!own || isHidden(own)) return false;
    // The members of a generic trait mention type parameters, to which nothing is assignable.
    if (trait.typeParameters) return true;
    return checker.isTypeAssignableTo(checker.getTypeOfSymbol(own), checker.getTypeOfSymbol(member));
  };
  return wanted.length > 0 && wanted.every(fits);
}

function isHidden({ valueDeclaration }: ts.Symbol): boolean {
  const flags = valueDeclaration ? ts.getCombinedModifierFlags(valueDeclaration) : 0;
  return (flags & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;
}
