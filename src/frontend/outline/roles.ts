// What the index of names does with each kind of node.
import ts from "typescript";

const { SyntaxKind } = ts;

const KINDS = {
  function: [
    SyntaxKind.FunctionDeclaration,
    SyntaxKind.FunctionExpression,
    SyntaxKind.ArrowFunction,
    SyntaxKind.MethodDeclaration,
    SyntaxKind.MethodSignature,
    SyntaxKind.Constructor,
    SyntaxKind.GetAccessor,
    SyntaxKind.SetAccessor,
    SyntaxKind.CallSignature,
    SyntaxKind.ConstructSignature,
  ],
  field: [SyntaxKind.PropertyDeclaration],
  leaf: [
    SyntaxKind.TypeReference,
    SyntaxKind.FunctionType,
    SyntaxKind.ConditionalType,
    SyntaxKind.MappedType,
    SyntaxKind.LiteralType,
    SyntaxKind.EnumDeclaration,
  ],
  call: [SyntaxKind.CallExpression, SyntaxKind.NewExpression, SyntaxKind.TaggedTemplateExpression],
  throw: [SyntaxKind.ThrowStatement],
  return: [SyntaxKind.ReturnStatement],
  cleanUp: [SyntaxKind.TryStatement, SyntaxKind.ForOfStatement],
  variable: [SyntaxKind.VariableDeclaration],
  holder: [SyntaxKind.Parameter, SyntaxKind.PropertySignature, SyntaxKind.PropertyAssignment],
  computedName: [SyntaxKind.ComputedPropertyName],
  binary: [SyntaxKind.BinaryExpression],
  type: [SyntaxKind.ClassDeclaration, SyntaxKind.ClassExpression, SyntaxKind.InterfaceDeclaration],
  typeAlias: [SyntaxKind.TypeAliasDeclaration],
  rename: [SyntaxKind.ImportSpecifier, SyntaxKind.ExportSpecifier, SyntaxKind.BindingElement],
  defaultImport: [SyntaxKind.ImportClause, SyntaxKind.ImportEqualsDeclaration],
  defaultExport: [SyntaxKind.ExportAssignment],
};
export type Role = keyof typeof KINDS;
export const ROLES: (Role | undefined)[] = Array.from({ length: SyntaxKind.Count });
for (const [role, kinds] of Object.entries(KINDS)) for (const kind of kinds) ROLES[kind] = role as Role;
