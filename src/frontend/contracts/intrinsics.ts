// `@intrinsic <name>` marks a declaration that one rule must understand in full, such as `implHasWork`.
// Rules find it by the tag, so it may be imported under any name and from any file.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { combined } from "../file-shares.js";
import { walk } from "../syntax/tree.js";
import { targetOf } from "../types/symbols.js";
import { findTag } from "./tags.js";

/** The intrinsic name of what an expression refers to, through imports, re-exports and copies. */
export function intrinsicOf(checker: ts.TypeChecker, node: ts.Node): string | undefined {
  // A function or class keeps its own symbol on its type, however the expression reached it.
  const symbol = checker.getTypeAtLocation(node).getNonNullableType().getSymbol();
  return intrinsicOfSymbol(symbol) ?? intrinsicOfSymbol(targetOf(checker, checker.getSymbolAtLocation(node)));
}

export function intrinsicOfSymbol(symbol: ts.Symbol | undefined): string | undefined {
  for (const declaration of symbol?.declarations ?? []) {
    const name = intrinsicOfDeclaration(declaration);
    if (name !== undefined) return name;
  }
  return undefined;
}

export function intrinsicOfDeclaration(declaration: ts.Node | undefined): string | undefined {
  return declaration && findTag(declaration, "intrinsic")?.text.split(/\s/, 1)[0];
}

const NO_NAMES: ReadonlySet<string> = new Set();

/**
 * The names under which a program declares an intrinsic, as a top-level declaration or a member of one.
 * It asks the type checker nothing, and is empty for a program that does not use the intrinsic's library.
 */
export function declaredNamesOf(program: ts.Program, intrinsic: string): ReadonlySet<string> {
  return spellingsIn(program).get(intrinsic) ?? NO_NAMES;
}

const spellingsIn = combined(
  (file) => (file.text.includes("@intrinsic") ? file : undefined),
  (files) => {
    const spellings = new Map<string, Set<string>>();
    const visit = (node: ts.Node): boolean => {
      const intrinsic = intrinsicOfDeclaration(node);
      const name = intrinsic && ts.getNameOfDeclaration(node as ts.Declaration);
      if (intrinsic && name && ts.isIdentifier(name))
        cached(spellings, intrinsic, () => new Set<string>()).add(name.text);
      return !ts.isFunctionLike(node);
    };
    for (const file of files) walk(file, visit);
    return spellings;
  },
);
