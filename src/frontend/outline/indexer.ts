// One pass over a file's syntax, which fills in its `FileNames`.
import ts from "typescript";
import { append } from "../../base/collections.js";
import type { CallNode } from "../../ir/graph.js";
import { decoratedName } from "../calls/decorators.js";
import { ANY_TAG } from "../contracts/tag-model.js";
import { tagsOf } from "../contracts/tags.js";
import {
  constructorOf,
  declaredName,
  DISPOSE,
  type FunctionNode,
  hasModifier,
  isAccess,
  isAssignment,
  isUsingDeclaration,
  lastNameOf,
  type Routine,
  spellingOf,
} from "../syntax/nodes.js";
import { has } from "../syntax/tree.js";
import { noteHolder, noteIfDefault, noteType, noteTypeAlias, primitivesIn } from "./declarations.js";
import { noteDefaultExport, noteDefaultImport } from "./defaults.js";
import { emptyNames, type FileNames, nameOfCall, type RoutineNames } from "./file-names.js";
import { AS_FACTORY, KILLS_RECEIVER, NEVER, THROWS } from "./keys.js";
import { boundNames, keysGivenBy, ownerOf, rolesOf, valueOf } from "./locals.js";
import { isDisposeKey, keysOfResult, valueNamesIn } from "./mentions.js";
import { DISPOSED, GETTER, Relations } from "./relations.js";
import { type Role, ROLES } from "./roles.js";

const { SyntaxKind } = ts;

/** A routine that is being read. */
type Draft = {
  -readonly [K in keyof RoutineNames]: RoutineNames[K] extends readonly (infer Item)[]
    ? Item[]
    : RoutineNames[K];
};

export class Indexer {
  readonly #relations = new Relations();
  readonly #names: FileNames = {
    relations: this.#relations,
    calls: [],
    disposables: [],
    assigned: new Map(),
    overriders: new Map(),
    routines: new Map(),
    tagged: [],
    locks: [],
  };
  readonly #hasTags: boolean;
  readonly #disposed: { readonly name: ts.Identifier; readonly routine: RoutineNames }[] = [];
  /** How many members have had a dispose symbol for a name. */
  #disposeKeys = 0;
  #routine: Draft;

  constructor(private readonly file: ts.SourceFile) {
    this.#hasTags = ANY_TAG.test(file.text);
    this.#routine = emptyNames(file) as Draft;
    this.#names.routines.set(file, this.#routine);
  }

  run(): FileNames {
    this.#within(this.#routine, this.file);
    for (const { name, routine } of this.#disposed) {
      const owner = ownerOf(routine)?.name;
      if (owner === undefined) continue;
      for (const role of rolesOf(name, routine))
        this.#relations.kills.add(KILLS_RECEIVER + DISPOSE, role + owner);
    }
    const primitives = primitivesIn(this.file);
    if (primitives.size > 0) this.#relations.yields.drop(primitives);
    return this.#names;
  }

  readonly #visit = (node: ts.Node): void => {
    const { kind } = node;
    if (kind <= SyntaxKind.LastToken) return;
    if (this.#hasTags && "jsDoc" in node && tagsOf(node).length > 0) {
      this.#names.tagged.push(...(ts.isVariableStatement(node) ? node.declarationList.declarations : [node]));
    }
    const role = ROLES[kind];
    if (role === "function") return this.#function(node as ts.FunctionLikeDeclaration);
    if (role === "field") return this.#field(node as ts.PropertyDeclaration);
    if (role === "leaf" && !this.#mayHaveMembers(node)) return;
    if (role && role !== "leaf") this.#note(role, node);
    ts.forEachChild(node, this.#visit);
  };

  /** `Promise<{ open(): Page }>`. Declaration files have too many such types to look into. */
  #mayHaveMembers(node: ts.Node): boolean {
    return !this.file.isDeclarationFile && has(node, ts.isTypeLiteralNode);
  }

  #note(role: Exclude<Role, "leaf">, node: ts.Node): void {
    const relations = this.#relations;
    const names = this.#routine;
    switch (role) {
      case "call":
        return this.#call(node as CallNode);
      case "throw": {
        const owner = names.throws ? undefined : ownerOf(names)?.name;
        names.throws = true;
        return owner === undefined ? undefined : relations.calls.add(THROWS, owner);
      }
      case "computedName":
        return void (isDisposeKey(node) && this.#disposeKeys++);
      case "return": {
        const { expression } = node as ts.ReturnStatement;
        return void (expression && names.returned.push(expression));
      }
      case "cleanUp": {
        const { finallyBlock, awaitModifier } = node as Partial<
          ts.TryStatement & Pick<ts.ForOfStatement, "awaitModifier">
        >;
        return void (names.cleansUp ||= (finallyBlock ?? awaitModifier) !== undefined);
      }
      case "variable":
        return this.#variable(node as ts.VariableDeclaration);
      case "holder":
        return noteHolder(relations, node as ts.ParameterDeclaration);
      case "binary":
        return isAssignment(node) ? this.#assignment(node) : undefined;
      case "type":
        return noteType(this.#names, node as ts.InterfaceDeclaration);
      case "typeAlias":
        return noteTypeAlias(this.#names, node as ts.TypeAliasDeclaration);
      case "rename": {
        const { propertyName, name } = node as ts.BindingElement;
        if (ts.isExportSpecifier(node) && node.name.text === "default")
          return noteDefaultExport(relations, this.file, spellingOf(propertyName));
        return propertyName && relations.addAlias(spellingOf(propertyName), spellingOf(name));
      }
      case "defaultImport":
        return noteDefaultImport(relations, node as ts.ImportClause);
      default:
        return noteDefaultExport(relations, this.file, lastNameOf((node as ts.ExportAssignment).expression));
    }
  }

  #call(node: CallNode): void {
    const call = { node, name: nameOfCall(node), caller: this.#routine };
    this.#routine.calls.push(call);
    this.#relations.sites.add(call.name ?? "", this.#names.calls.push(call) - 1);
  }

  #function(node: ts.FunctionLikeDeclaration): void {
    const { body, parent } = node;
    const relations = this.#relations;
    const isSignature = ts.isCallSignatureDeclaration(node) || ts.isConstructSignatureDeclaration(node);
    const name = declaredName(isSignature ? parent : node) ?? decoratedName(node);
    const isNamedType =
      isSignature && (ts.isInterfaceDeclaration(parent) || ts.isTypeAliasDeclaration(parent.parent));
    if (name !== undefined) relations.addYields(isNamedType ? AS_FACTORY + name : name, keysOfResult(node));
    noteIfDefault(relations, node, name);
    if (!body) return node.type && this.#visit(node.type);
    this.#routine.functions.push(node as FunctionNode);
    const draft = this.#draftOf(node as FunctionNode, name);
    const disposeKeys = this.#disposeKeys;
    this.#within(draft, node);
    if (!ts.isBlock(body)) draft.returned.push(body);
    if (name === undefined) return;
    const last = ts.isBlock(body) && draft.returned.length === 0 ? body.statements.at(-1) : undefined;
    if (last && ts.isThrowStatement(last) && !ts.isClassElement(node)) relations.yields.add(NEVER, name);
    if (this.#disposeKeys > disposeKeys && keysGivenBy(draft).includes(DISPOSE))
      relations.yields.add(DISPOSE, name);
    if (ts.isGetAccessor(node)) relations.marks.add(name, GETTER);
    if (ts.isMethodDeclaration(node) && ts.isClassLike(parent) && parent.heritageClauses)
      append(this.#names.overriders, name, parent);
  }

  #field(node: ts.PropertyDeclaration): void {
    noteHolder(this.#relations, node);
    if (!node.initializer) return node.type && this.#visit(node.type);
    const routine = constructorOf(node.parent) ?? node.parent;
    const isStatic = hasModifier(node, ts.ModifierFlags.Static);
    this.#within(isStatic ? this.#routine : this.#draftOf(routine, declaredName(routine)), node);
  }

  #within(routine: Draft, node: ts.Node): void {
    const outer = this.#routine;
    this.#routine = routine;
    try {
      ts.forEachChild(node, this.#visit);
    } catch (error) {
      // Syntax too deep to walk. What was recorded stands, and lowering it reports the budget.
      if (!(error instanceof RangeError)) throw error;
    }
    this.#routine = outer;
  }

  #draftOf(routine: Routine, name: string | undefined): Draft {
    const { routines } = this.#names;
    let names = routines.get(routine);
    if (!names) routines.set(routine, (names = emptyNames(routine, name, this.#routine)));
    return names as Draft;
  }

  #variable(node: ts.VariableDeclaration): void {
    noteHolder(this.#relations, node);
    const { name } = node;
    const routine = this.#routine;
    routine.writes.push(node);
    if (!isUsingDeclaration(node) || !ts.isIdentifier(name)) return;
    routine.disposes = true;
    this.#disposed.push({ name, routine });
    const value = valueOf(node);
    for (const callee of valueNamesIn(value ? [value] : [])) this.#relations.marks.add(callee, DISPOSED);
  }

  #assignment(node: ts.BinaryExpression): void {
    if (isAccess(node.left)) return;
    const { routine, writes } = this.#routine;
    writes.push(node);
    for (const name of boundNames(node.left)) {
      if (this.#names.assigned.get(name)?.at(-1) !== routine) append(this.#names.assigned, name, routine);
    }
  }
}
