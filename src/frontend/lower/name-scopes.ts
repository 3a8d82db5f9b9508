// Which names are sure to mean the same, so that the checker is asked about only one of them.
import ts from "typescript";

const { SyntaxKind } = ts;

/** A node around a name, such that equal names with the same one have the same declaration. */
export function scopeAround(name: ts.Node): ts.Node {
  let node = name.parent;
  while (!mayDeclare(node)) node = node.parent;
  return node;
}

function mayDeclare(node: ts.Node): boolean {
  switch (node.kind) {
    case SyntaxKind.Block:
    case SyntaxKind.CaseBlock:
    case SyntaxKind.CatchClause:
    case SyntaxKind.ForStatement:
    case SyntaxKind.ForInStatement:
    case SyntaxKind.ForOfStatement:
    case SyntaxKind.ModuleBlock:
    case SyntaxKind.SourceFile:
    case SyntaxKind.ArrowFunction:
    case SyntaxKind.Parameter:
    case SyntaxKind.PropertyDeclaration:
    case SyntaxKind.ComputedPropertyName:
      return true;
    default:
      return false;
  }
}
