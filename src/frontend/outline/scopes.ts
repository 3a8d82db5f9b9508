// What a name in an expression means, by the scopes of its own file. To ask the checker is a round trip on
// TypeScript 7, so it is asked only where scopes merge or hoist, and then once for all the names that mean the same.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { routinesIn } from "./file-names.js";
import { boundNames } from "./locals.js";

const { SyntaxKind } = ts;

/** Two names with the same object mean the same. Only the checker knows a `declaration` that is missing. */
export interface Binding {
  readonly declaration?: ts.Declaration;
}

type Scope = Map<string, Binding>;

const scopes = new WeakMap<ts.Node, Scope>();
const hoistedByFile = new WeakMap<ts.SourceFile, ReadonlySet<string>>();

export function bindingOf(name: ts.Identifier): Binding {
  const { text } = name;
  const isHoisted = hoistedIn(name.getSourceFile()).has(text);
  for (let node = name.parent; ; node = node.parent) {
    const role = roleOf(node);
    if (!role) continue;
    const scope = cached(scopes, node, () => scopeOf(node));
    if (isHoisted) return cached(scope, `hoisted ${text}`, () => ({}));
    if (role === "last") return cached(scope, text, () => ({}));
    const binding = scope.get(text);
    if (binding) return binding;
  }
}

/** The search ends at a scope that is `last`, since syntax does not tell what lies beyond it. */
function roleOf(node: ts.Node): "scope" | "last" | undefined {
  switch (node.kind) {
    case SyntaxKind.Block:
    case SyntaxKind.CaseBlock:
    case SyntaxKind.CatchClause:
    case SyntaxKind.ForStatement:
    case SyntaxKind.ForInStatement:
    case SyntaxKind.ForOfStatement:
    case SyntaxKind.ClassExpression:
      return "scope";
    case SyntaxKind.SourceFile:
    case SyntaxKind.ModuleBlock:
    case SyntaxKind.EnumDeclaration:
    case SyntaxKind.ComputedPropertyName:
    case SyntaxKind.Decorator:
      return "last";
    default:
      return ts.isFunctionLike(node) ? "scope" : undefined;
  }
}

function scopeOf(node: ts.Node): Scope {
  const scope: Scope = new Map();
  const declare = (declaration: ts.NamedDeclaration): void => {
    const { name } = declaration;
    if (!name) return;
    if (ts.isIdentifier(name)) scope.set(name.text, scope.has(name.text) ? {} : { declaration });
    else if (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name))
      for (const element of name.elements) if (ts.isBindingElement(element)) declare(element);
  };
  declarationsIn(node).forEach(declare);
  return scope;
}

function declarationsIn(node: ts.Node): readonly ts.NamedDeclaration[] {
  if (ts.isBlock(node)) return node.statements.flatMap(declaredBy);
  // The top level of a script is shared with other files.
  if (ts.isSourceFile(node)) return ts.isExternalModule(node) ? node.statements.flatMap(declaredBy) : [];
  if (ts.isCaseBlock(node)) return node.clauses.flatMap(({ statements }) => statements.flatMap(declaredBy));
  if (ts.isCatchClause(node)) return node.variableDeclaration ? [node.variableDeclaration] : [];
  if (ts.isClassExpression(node)) return [node];
  if (ts.isFunctionLike(node))
    return ts.isFunctionExpression(node) ? [node, ...node.parameters] : node.parameters;
  const { initializer } = node as Partial<ts.ForStatement>;
  return initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
}

function declaredBy(statement: ts.Statement): readonly ts.NamedDeclaration[] {
  if (ts.isVariableStatement(statement)) return statement.declarationList.declarations;
  if (ts.isImportDeclaration(statement) && statement.importClause) {
    const { importClause } = statement;
    const { namedBindings: named } = importClause;
    return [importClause, ...(named && ts.isNamedImports(named) ? named.elements : named ? [named] : [])];
  }
  const isNamed =
    ts.isFunctionDeclaration(statement) ||
    ts.isClassDeclaration(statement) ||
    ts.isEnumDeclaration(statement) ||
    ts.isImportEqualsDeclaration(statement);
  // A namespace may hold only types, and then hides no value. As if it were declared twice, it is left to the checker.
  return isNamed ? [statement] : ts.isModuleDeclaration(statement) ? [statement, statement] : [];
}

/** The names of a file's `var`s and of its functions in inner blocks, which can be seen outside their blocks. */
function hoistedIn(file: ts.SourceFile): ReadonlySet<string> {
  return cached(hoistedByFile, file, () => {
    const names = new Set<string>();
    for (const { routine, writes } of routinesIn(file)) {
      const { parent } = routine;
      const isInner =
        ts.isFunctionDeclaration(routine) && parent !== file && !ts.isFunctionLike(parent.parent);
      if (isInner && routine.name) names.add(routine.name.text);
      for (const write of writes.filter(isVar)) for (const name of boundNames(write.name)) names.add(name);
    }
    return names;
  });
}

function isVar(node: ts.Node): node is ts.VariableDeclaration {
  return ts.isVariableDeclarationList(node.parent) && !(node.parent.flags & ts.NodeFlags.BlockScoped);
}
