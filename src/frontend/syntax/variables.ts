// Which variable a name stands for, by the scopes of its own file.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import { mentionsOf } from "../outline/occurrences.js";
import { routineOf } from "./nodes.js";

interface Bindings {
  /** The declaration that each reference to the name means. */
  readonly declarations: Map<ts.Node, ts.Identifier>;
  readonly references: Map<ts.Node, ts.Identifier[]>;
}

const byFile = new WeakMap<ts.SourceFile, Map<string, Bindings>>();

/** The name in the declaration of the variable or parameter that a reference means. */
export function declarationOfName(reference: ts.Identifier): ts.Identifier | undefined {
  return bindingsOf(reference).declarations.get(reference);
}

/** Where a variable is read or assigned, given the name in its declaration. */
export function referencesOf(declared: ts.Identifier): readonly ts.Identifier[] {
  return bindingsOf(declared).references.get(declared) ?? [];
}

function bindingsOf(name: ts.Identifier): Bindings {
  const file = name.getSourceFile();
  return cached(
    cached(byFile, file, () => new Map<string, Bindings>()),
    name.text,
    () => {
      const mentions = mentionsOf(file, name.text).filter(ts.isIdentifier);
      const byScope = new Map(mentions.filter(isDeclared).map((declared) => [scopeOf(declared), declared]));
      const bindings: Bindings = { declarations: new Map(), references: new Map() };
      for (const reference of mentions.filter(isReference)) {
        const declared = byScope.get(ts.findAncestor(reference, (outer) => byScope.has(outer)) ?? reference);
        if (!declared) continue;
        bindings.declarations.set(reference, declared);
        append(bindings.references, declared, reference);
      }
      return bindings;
    },
  );
}

function isDeclared(name: ts.Identifier): boolean {
  const { parent } = name;
  return (
    (ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isBindingElement(parent)) &&
    parent.name === name
  );
}

function isReference(name: ts.Identifier): boolean {
  const { parent } = name;
  const { name: own, propertyName } = parent as ts.BindingElement;
  return (
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isExportSpecifier(parent) ||
    (own !== name && propertyName !== name)
  );
}

function scopeOf(declared: ts.Identifier): ts.Node {
  let holder = declared.parent;
  while (ts.isBindingElement(holder)) holder = holder.parent.parent;
  if (ts.isParameter(holder) || ts.isCatchClause(holder.parent)) return holder.parent;
  if (!(holder.parent.flags & ts.NodeFlags.BlockScoped)) return routineOf(holder);
  const statement = holder.parent.parent;
  const scope = ts.isVariableStatement(statement) ? statement.parent : statement;
  return ts.isCaseOrDefaultClause(scope) ? scope.parent : scope;
}
