// Which properties each kind of node has in version 6, under the names that version 7 gives the kinds.
import type { SyntaxKind } from "typescript-7/ast";

export type KindName = keyof typeof SyntaxKind;

export interface Shape {
  /** The properties that hold a node or a list of them, in source order. */
  readonly children: readonly string[];
  /** Those that hold a string, a number or a boolean. */
  readonly values: readonly string[];
  readonly takesJSDoc: boolean;
}

const SIGNATURE = "typeParameters parameters type";

/** A row is some kinds and their properties. `=` marks a value, and `@` says that a JSDoc comment may stand there. */
const ROWS: readonly (readonly [readonly KindName[], string])[] = [
  [["Identifier"], "=text @"],
  [["PrivateIdentifier", "StringLiteral", "NumericLiteral", "BigIntLiteral"], "=text"],
  [["RegularExpressionLiteral", "NoSubstitutionTemplateLiteral"], "=text"],
  [["TemplateHead", "TemplateMiddle", "TemplateTail"], "=text"],
  [["QualifiedName"], "left right"],
  [["ComputedPropertyName", "Decorator", "ExternalModuleReference"], "expression"],

  [["TypeParameter"], "modifiers name constraint default expression @"],
  [["Parameter"], "modifiers dotDotDotToken name questionToken type initializer @"],
  [["PropertySignature"], "modifiers name questionToken type initializer @"],
  [["PropertyDeclaration"], "modifiers name questionToken exclamationToken type initializer @"],
  [["MethodSignature"], `modifiers name questionToken ${SIGNATURE} @`],
  [["MethodDeclaration"], `modifiers asteriskToken name questionToken ${SIGNATURE} body @`],
  [["Constructor"], `modifiers ${SIGNATURE} body @`],
  [["GetAccessor", "SetAccessor"], `modifiers name ${SIGNATURE} body @`],
  [["CallSignature", "ConstructSignature"], `${SIGNATURE} @`],
  [["IndexSignature", "FunctionType", "ConstructorType"], `modifiers ${SIGNATURE} @`],
  [["ClassStaticBlockDeclaration"], "modifiers body @"],
  [["FunctionDeclaration", "FunctionExpression"], `modifiers asteriskToken name ${SIGNATURE} body @`],
  [["ArrowFunction"], `modifiers ${SIGNATURE} equalsGreaterThanToken body @`],
  [["ClassDeclaration", "ClassExpression"], "modifiers name typeParameters heritageClauses members @"],
  [["InterfaceDeclaration"], "modifiers name typeParameters heritageClauses members @"],
  [["HeritageClause"], "types =token"],
  [["TypeAliasDeclaration", "JSTypeAliasDeclaration"], "modifiers name typeParameters type @"],
  [["EnumDeclaration"], "modifiers name members @"],
  [["EnumMember"], "name initializer @"],
  [["ModuleDeclaration"], "modifiers name body @"],
  [["VariableDeclaration"], "name exclamationToken type initializer @"],
  [["VariableDeclarationList"], "declarations"],
  [["ObjectBindingPattern", "ArrayBindingPattern"], "elements"],
  [["BindingElement"], "dotDotDotToken propertyName name initializer"],
  [["MissingDeclaration"], "modifiers @"],

  [["TypePredicate"], "assertsModifier parameterName type"],
  [["TypeReference"], "typeName typeArguments"],
  [["TypeQuery"], "exprName typeArguments"],
  [["TypeLiteral"], "members"],
  [["ArrayType"], "elementType"],
  [["TupleType"], "elements"],
  [["NamedTupleMember"], "dotDotDotToken name questionToken type @"],
  [["OptionalType", "RestType", "ParenthesizedType"], "type"],
  [["UnionType", "IntersectionType"], "types"],
  [["ConditionalType"], "checkType extendsType trueType falseType"],
  [["InferType"], "typeParameter"],
  [["TypeOperator"], "type =operator"],
  [["IndexedAccessType"], "objectType indexType"],
  [["MappedType"], "readonlyToken typeParameter nameType questionToken type members"],
  [["LiteralType"], "literal"],
  [["TemplateLiteralType", "TemplateExpression"], "head templateSpans"],
  [["TemplateLiteralTypeSpan"], "type literal"],
  [["ImportType"], "argument attributes qualifier typeArguments =isTypeOf"],

  [["ArrayLiteralExpression"], "elements"],
  [["ObjectLiteralExpression"], "properties @"],
  [["PropertyAssignment"], "modifiers name questionToken exclamationToken initializer @"],
  [
    ["ShorthandPropertyAssignment"],
    "modifiers name questionToken exclamationToken equalsToken objectAssignmentInitializer @",
  ],
  [["PropertyAccessExpression"], "expression questionDotToken name @"],
  [["ElementAccessExpression"], "expression questionDotToken argumentExpression @"],
  [["CallExpression"], "expression questionDotToken typeArguments arguments"],
  [["NewExpression"], "expression typeArguments arguments"],
  [["TaggedTemplateExpression"], "tag questionDotToken typeArguments template"],
  [["TemplateSpan"], "expression literal"],
  [["TypeAssertionExpression"], "type expression"],
  [["AsExpression", "SatisfiesExpression"], "expression type"],
  [["ParenthesizedExpression", "SpreadAssignment"], "expression @"],
  [["DeleteExpression", "TypeOfExpression", "VoidExpression", "AwaitExpression"], "expression"],
  [["NonNullExpression", "SpreadElement"], "expression"],
  [["PrefixUnaryExpression", "PostfixUnaryExpression"], "operand =operator"],
  [["BinaryExpression"], "left operatorToken right @"],
  [["ConditionalExpression"], "condition questionToken whenTrue colonToken whenFalse"],
  [["YieldExpression"], "asteriskToken expression"],
  [["ExpressionWithTypeArguments"], "expression typeArguments"],
  [["MetaProperty"], "name =keywordToken"],

  [["SourceFile"], "statements endOfFileToken"],
  [["Block", "ModuleBlock"], "statements @"],
  [["EmptyStatement", "DebuggerStatement"], "@"],
  [["VariableStatement"], "modifiers declarationList @"],
  [["ExpressionStatement", "ReturnStatement", "ThrowStatement"], "expression @"],
  [["IfStatement"], "expression thenStatement elseStatement @"],
  [["DoStatement"], "statement expression @"],
  [["WhileStatement", "WithStatement"], "expression statement @"],
  [["ForStatement"], "initializer condition incrementor statement @"],
  [["ForInStatement"], "initializer expression statement @"],
  [["ForOfStatement"], "awaitModifier initializer expression statement @"],
  [["BreakStatement", "ContinueStatement"], "label @"],
  [["LabeledStatement"], "label statement @"],
  [["SwitchStatement"], "expression caseBlock @"],
  [["CaseBlock"], "clauses"],
  [["CaseClause"], "expression statements @"],
  [["DefaultClause"], "statements"],
  [["TryStatement"], "tryBlock catchClause finallyBlock @"],
  [["CatchClause"], "variableDeclaration block"],

  [["ImportDeclaration", "JSImportDeclaration"], "modifiers importClause moduleSpecifier attributes @"],
  [["ImportEqualsDeclaration"], "modifiers name moduleReference =isTypeOnly @"],
  [["ImportClause"], "name namedBindings =phaseModifier =isTypeOnly"],
  [["NamespaceImport", "NamespaceExport"], "name"],
  [["NamedImports", "NamedExports"], "elements"],
  [["ImportAttributes"], "elements =token"],
  [["ImportSpecifier"], "propertyName name =isTypeOnly"],
  [["ExportSpecifier"], "propertyName name =isTypeOnly @"],
  [["ImportAttribute"], "name value"],
  [["ExportAssignment"], "modifiers expression =isExportEquals @"],
  [["ExportDeclaration"], "modifiers exportClause moduleSpecifier attributes =isTypeOnly @"],
  [["NamespaceExportDeclaration"], "modifiers name @"],

  [["JsxElement"], "openingElement children closingElement"],
  [["JsxFragment"], "openingFragment children closingFragment"],
  [["JsxOpeningElement", "JsxSelfClosingElement"], "tagName typeArguments attributes"],
  [["JsxClosingElement"], "tagName"],
  [["JsxAttributes"], "properties"],
  [["JsxAttribute"], "name initializer"],
  [["JsxSpreadAttribute"], "expression"],
  [["JsxExpression"], "dotDotDotToken expression"],
  [["JsxNamespacedName"], "namespace name"],
  [["JsxText"], "=text =containsOnlyTriviaWhiteSpaces"],

  [["JSDoc"], "tags =comment"],
  [["JSDocUnknownTag", "JSDocDeprecatedTag", "JSDocOverrideTag", "JSDocReadonlyTag"], "tagName =comment"],
  [["JSDocPublicTag", "JSDocPrivateTag", "JSDocProtectedTag", "JSDocSeeTag"], "tagName =comment"],
  [["JSDocImplementsTag", "JSDocAugmentsTag"], "tagName =comment"],
  [["JSDocTypeTag", "JSDocReturnTag", "JSDocThrowsTag"], "tagName typeExpression =comment"],
  [["JSDocThisTag", "JSDocSatisfiesTag", "JSDocOverloadTag"], "tagName typeExpression =comment"],
  [["JSDocParameterTag", "JSDocPropertyTag"], "tagName name typeExpression =comment"],
  [["JSDocTypedefTag", "JSDocCallbackTag"], "tagName typeExpression name =comment"],
  [["JSDocTemplateTag"], "tagName constraint typeParameters =comment"],
  [["JSDocImportTag"], "tagName importClause moduleSpecifier attributes =comment"],
  [["JSDocTypeExpression", "JSDocNullableType", "JSDocNonNullableType"], "type"],
  [["JSDocOptionalType", "JSDocVariadicType"], "type"],
  [["JSDocTypeLiteral"], "jsDocPropertyTags"],
  [["JSDocSignature"], `${SIGNATURE} @`],
];

/** The shapes by the name of their kind. A kind that is missing has no properties of its own. */
export function shapesByName(): Map<KindName, Shape> {
  return new Map(
    ROWS.flatMap(([kinds, row]) => {
      const words = row.split(" ");
      const shape = {
        children: words.filter((word) => /^\w/.test(word)),
        values: words.filter((word) => word.startsWith("=")).map((word) => word.slice(1)),
        takesJSDoc: words.includes("@"),
      };
      return kinds.map((kind) => [kind, shape] as const);
    }),
  );
}
