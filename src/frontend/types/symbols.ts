import ts from "typescript";
import { cached } from "../../base/collections.js";
import { perContext } from "../../base/memo.js";
import { type Binding, bindingOf } from "../outline/scopes.js";

const VALUE_MEANING = ts.SymbolFlags.Value | ts.SymbolFlags.ExportValue | ts.SymbolFlags.Alias;

const answersOf = perContext((_: ts.TypeChecker) => ({
  declarations: new Map<Binding, ts.Declaration | undefined>(),
  symbols: new Map<Binding, ts.Symbol | undefined>(),
}));

/** What a symbol stands for, through imports and re-exports. */
export function targetOf(checker: ts.TypeChecker, symbol: ts.Symbol | undefined): ts.Symbol | undefined {
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** The declaration of a name in an expression. An import is not followed to its source, which would cost far more. */
export function declarationOfValue(checker: ts.TypeChecker, name: ts.Identifier): ts.Declaration | undefined {
  const binding = bindingOf(name);
  return (
    binding.declaration ??
    cached(answersOf(checker).declarations, binding, () => {
      const local = checker.resolveName(name.text, name, VALUE_MEANING, false);
      const symbol = local && checker.getExportSymbolOfSymbol(local);
      return symbol?.valueDeclaration ?? symbol?.declarations?.[0];
    })
  );
}

/** As the checker's `getSymbolAtLocation`, which is asked about only one of the operands that mean the same. */
export function symbolAt(checker: ts.TypeChecker, node: ts.Node): ts.Symbol | undefined {
  const ask = (): ts.Symbol | undefined => checker.getSymbolAtLocation(node);
  return isOperand(node) ? cached(answersOf(checker).symbols, bindingOf(node), ask) : ask();
}

function isOperand(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node) || node.text === "arguments") return false;
  const { parent } = node;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return true;
  // After `extends` or `implements`, such a name may be that of a namespace of types.
  const isOwner = ts.isPropertyAccessExpression(parent) && parent.expression === node;
  return isOwner && !ts.findAncestor(parent, ts.isHeritageClause);
}
