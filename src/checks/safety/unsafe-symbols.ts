// Asks the checker whether a symbol, a constructor or a trait is `@unsafe`.
import ts from "typescript";
import { findTag, type Tag } from "../../frontend/contracts/tags.js";
import { constantInitializer } from "../../frontend/syntax/nodes.js";

/** How a symbol is used: overloads are told apart by the call, and getters from setters by the direction. */
export interface Use {
  readonly call?: ts.CallLikeExpression;
  readonly isWrite?: boolean;
}

/** The tag that makes this use of `symbol` unsafe: its own, that of what it aliases, or of what it overrides. */
export function unsafeTagOf(
  checker: ts.TypeChecker,
  symbol: ts.Symbol | undefined,
  use: Use,
  seen = new Set<ts.Symbol>(),
): Tag | undefined {
  if (symbol === undefined || seen.has(symbol)) return undefined;
  seen.add(symbol);
  if (symbol.flags & ts.SymbolFlags.Alias)
    return unsafeTagOf(checker, checker.getAliasedSymbol(symbol), use, seen);
  const declarations = (symbol.declarations ?? []).filter((declaration) => isReachedBy(declaration, use));
  const tagged = declarations.filter(ownTag);
  if (tagged[0]) return isSafeOverload(checker, declarations, tagged, use) ? undefined : ownTag(tagged[0]);
  for (const declaration of symbol.declarations ?? []) {
    for (const origin of originsOf(checker, declaration, symbol)) {
      const tag = unsafeTagOf(checker, origin, use, seen);
      if (tag) return tag;
    }
  }
  return undefined;
}

/** The tag on the constructor that `new` or `super(…)` runs, or on its class. */
export function unsafeConstructorTag(
  checker: ts.TypeChecker,
  call: ts.NewExpression | ts.CallExpression,
): Tag | undefined {
  const type = checker.getTypeAtLocation(call.expression);
  const classTag = type.getSymbol()?.declarations?.filter(ts.isClassLike).map(ownTag).find(Boolean);
  if (classTag) return classTag;
  if (!type.getConstructSignatures().some(({ declaration }) => declaration && ownTag(declaration)))
    return undefined;
  const declaration = checker.getResolvedSignature(call)?.declaration;
  return declaration && ownTag(declaration);
}

/** The tag on a type that a class says it implements, or on one that the type extends. */
export function unsafeTraitTag(checker: ts.TypeChecker, trait: ts.Node): Tag | undefined {
  const types = new Set([checker.getTypeAtLocation(trait)]);
  for (const type of types) {
    if (type.isIntersection()) type.types.forEach((part) => types.add(part));
    for (const declaration of type.getSymbol()?.declarations ?? []) {
      const tag = ownTag(declaration);
      if (tag) return tag;
      if (ts.isInterfaceDeclaration(declaration))
        basesOf(checker, declaration).forEach((base) => types.add(base));
    }
  }
  return undefined;
}

/** The property that `{ name }` or `{ name: local }` takes out of the destructured value. */
export function destructuredProperty(
  checker: ts.TypeChecker,
  element: ts.BindingElement,
): ts.Symbol | undefined {
  const name = element.propertyName ?? element.name;
  if (!ts.isObjectBindingPattern(element.parent) || element.dotDotDotToken) return undefined;
  if (!ts.isIdentifier(name) && !ts.isStringLiteral(name)) return undefined;
  return checker.getTypeAtLocation(element.parent).getProperty(name.text);
}

function ownTag(declaration: ts.Node): Tag | undefined {
  // In JavaScript the symbol of `exports.peek = …` is declared by the left side.
  const isAssigned = ts.isPropertyAccessExpression(declaration) && ts.isBinaryExpression(declaration.parent);
  return findTag(isAssigned ? declaration.parent.parent : declaration, "unsafe");
}

function isReachedBy(declaration: ts.Declaration, use: Use): boolean {
  if (ts.isInterfaceDeclaration(declaration) || ts.isClassLike(declaration)) return false;
  return ts.isSetAccessor(declaration) === Boolean(use.isWrite);
}

function isSafeOverload(
  checker: ts.TypeChecker,
  declarations: readonly ts.Declaration[],
  tagged: readonly ts.Declaration[],
  { call }: Use,
): boolean {
  if (call === undefined || tagged.length === declarations.length) return false;
  const chosen = checker.getResolvedSignature(call)?.declaration;
  if (chosen === undefined || !declarations.includes(chosen)) return false;
  // A tag on the implementation speaks for every overload, and one in another member of a union still counts.
  return tagged.every(
    (other) => other !== chosen && other.parent === chosen.parent && !("body" in other && other.body),
  );
}

/** The symbols that a declaration is another name for, or overrides. */
function originsOf(
  checker: ts.TypeChecker,
  declaration: ts.Declaration,
  symbol: ts.Symbol,
): (ts.Symbol | undefined)[] {
  if (ts.isBindingElement(declaration) || ts.isVariableDeclaration(declaration)) {
    const origin = aliasedBy(checker, declaration);
    // A getter ran when the variable was set. Only a function is still unsafe under its new name.
    const isFunction = origin && checker.getTypeAtLocation(declaration.name).getCallSignatures().length > 0;
    return isFunction && !(origin.flags & ts.SymbolFlags.Accessor) ? [origin] : [];
  }
  const owner = declaration.parent as ts.Node | undefined;
  if (!owner || !(ts.isClassLike(owner) || ts.isInterfaceDeclaration(owner))) return [];
  if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Static) {
    const base = owner.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
    return base ? [checker.getTypeAtLocation(base.expression).getProperty(symbol.name)] : [];
  }
  return basesOf(checker, owner).map((base) => base.getProperty(symbol.name));
}

function aliasedBy(
  checker: ts.TypeChecker,
  variable: ts.BindingElement | ts.VariableDeclaration,
): ts.Symbol | undefined {
  if (ts.isBindingElement(variable)) return destructuredProperty(checker, variable);
  const value = constantInitializer(variable);
  return value && checker.getSymbolAtLocation(value);
}

function basesOf(
  checker: ts.TypeChecker,
  owner: ts.ClassLikeDeclaration | ts.InterfaceDeclaration,
): ts.Type[] {
  return (owner.heritageClauses ?? []).flatMap(({ types }) =>
    types.map((base) => checker.getTypeAtLocation(base)),
  );
}
