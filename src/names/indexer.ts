// One pass over a file's syntax, which fills in its `FileNames`.
import ts from "typescript";
import { append, cached } from "../collections.js";
import { calleeExpression, type CallNode } from "../contracts/callees.js";
import { ANY_TAG } from "../contracts/tag-model.js";
import { tagsOf } from "../contracts/tags.js";
import {
  constructorOf,
  declaredName,
  DISPOSE,
  type FunctionNode,
  hasModifier,
  isAssignment,
  isClosure,
  lastNameOf,
  parametersOf,
  type Routine,
  spellingOf,
} from "../syntax.js";
import { noteDefaultExport, noteHolder, noteType, noteTypeAlias, primitivesIn } from "./declarations.js";
import { type CallSite, emptyNames, type FileNames, nameOfCall, type RoutineNames } from "./file-names.js";
import { AS_FACTORY, isEveryday, KILLS_RECEIVER, NEVER, THROWS } from "./keys.js";
import { forEachOperand, rolesOf, type Root } from "./kill-keys.js";
import { keysOfResult, valueNamesIn } from "./mentions.js";
import { destinationOf } from "./promises.js";
import { DISPOSED, GETTER, Relations } from "./relations.js";
import { type Role, ROLES } from "./roles.js";

const { SyntaxKind } = ts;

type Draft = { -readonly [K in keyof RoutineNames]: RoutineNames[K] } & {
  calls: CallSite[];
  functions: FunctionNode[];
};

/** A routine that is being read. */
interface Frame {
  readonly names: Draft;
  /** The name of the routine, or of the nearest named one around it. */
  readonly owner: string | undefined;
  readonly returned: ts.Expression[];
  /** It is a callback of a call whose result is dropped, such as a listener, so nobody waits for it. */
  readonly isHandler: boolean;
  /** It has a parameter, or a function around it has. */
  readonly seesArguments: boolean;
  /** What each local variable is given. */
  readonly locals: Map<string, ts.Expression[]>;
  /** The position of each parameter of the function that `owner` names. */
  readonly parameters: ReadonlyMap<string, number>;
}

const NO_PARAMETERS: ReadonlyMap<string, number> = new Map();
/** Of a name that is declared again and again, only the last few values are followed. */
const MAX_VALUES = 4;

export class Indexer {
  readonly #relations = new Relations();
  readonly #names: FileNames = {
    relations: this.#relations,
    disposables: [],
    assigned: new Map(),
    overriders: new Map(),
    routines: new Map(),
    tagged: [],
  };
  readonly #frames = new Map<Routine, Frame>();
  readonly #hasTags: boolean;
  #frame: Frame;

  constructor(private readonly file: ts.SourceFile) {
    this.#hasTags = ANY_TAG.test(file.text);
    this.#frame = this.#frameOf(file, undefined);
  }

  run(): FileNames {
    this.#within(this.#frame, this.file);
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
    if (role === "leaf") return;
    if (role) this.#note(role, node);
    ts.forEachChild(node, this.#visit);
  };

  #note(role: Role, node: ts.Node): void {
    const [relations, { names, returned }] = [this.#relations, this.#frame];
    switch (role) {
      case "call":
        return this.#call(node as CallNode);
      case "throw":
        names.throws = true;
        return this.#leadsToOwner("calls", THROWS);
      case "return": {
        const { expression } = node as ts.ReturnStatement;
        return void (expression && returned.push(expression));
      }
      case "cleanUp": {
        const { finallyBlock, awaitModifier } = node as Partial<
          ts.TryStatement & Pick<ts.ForOfStatement, "awaitModifier">
        >;
        return void (names.mayCleanUp ||= (finallyBlock ?? awaitModifier) !== undefined);
      }
      case "variable":
        return this.#variable(node as ts.VariableDeclaration);
      case "holder":
        return noteHolder(relations, node as ts.ParameterDeclaration);
      case "binary":
        return isAssignment(node) ? this.#assignment(node.left, node.right) : undefined;
      case "type":
        return noteType(this.#names, node as ts.InterfaceDeclaration);
      case "typeAlias":
        return noteTypeAlias(relations, node as ts.TypeAliasDeclaration);
      case "rename": {
        const { propertyName, name } = node as ts.BindingElement;
        return propertyName && relations.addAlias(spellingOf(propertyName), spellingOf(name));
      }
      case "defaultImport":
        return relations.addAlias("default", (node as ts.ImportClause).name?.text);
      default:
        return relations.addAlias(lastNameOf((node as ts.ExportAssignment).expression), "default");
    }
  }

  #call(node: CallNode): void {
    const { names, isHandler, seesArguments, locals } = this.#frame;
    const [callee, name] = [calleeExpression(node), nameOfCall(node)];
    const key = name ?? "";

    const passesOn = !isEveryday(callee);
    names.calls.push({ node, name });
    names.mayCleanUp ||= callee.kind === SyntaxKind.Identifier && locals.has(key);
    const isWaitedFor = passesOn
      ? destinationOf(node) !== false
      : node.parent.kind === SyntaxKind.AwaitExpression;
    if (isWaitedFor && !isHandler) this.#leadsToOwner("waits", key);
    if (isWaitedFor && !isHandler && seesArguments) this.#leadsToOwner("relays", key);
    if (!passesOn) return;
    this.#leadsToOwner("calls", key);
    forEachOperand(node, (role, root) => root && this.#kills(role + key, root));
  }

  #leadsToOwner(relation: "calls" | "waits" | "relays", key: string): void {
    const { owner } = this.#frame;
    if (owner !== undefined) this.#relations[relation].add(key, owner);
  }

  #kills(key: string, root: Root): void {
    const { owner, locals, parameters } = this.#frame;
    if (owner === undefined) return;
    for (const role of rolesOf(root, locals, parameters)) this.#relations.kills.add(key, role + owner);
  }

  #function(node: ts.FunctionLikeDeclaration): void {
    const { body, parent } = node;
    const relations = this.#relations;
    const isSignature = ts.isCallSignatureDeclaration(node) || ts.isConstructSignatureDeclaration(node);
    const name = declaredName(isSignature ? parent : node);
    const isNamedType =
      isSignature && (ts.isInterfaceDeclaration(parent) || ts.isTypeAliasDeclaration(parent.parent));
    const declared = keysOfResult(node);
    if (name !== undefined) relations.addYields(isNamedType ? AS_FACTORY + name : name, declared);
    noteDefaultExport(relations, node, name);
    if (!body) return node.type && this.#visit(node.type);
    this.#frame.names.functions.push(node as FunctionNode);
    const frame = this.#frameOf(node as FunctionNode, name);
    this.#within(frame, node);
    if (!ts.isBlock(body)) frame.returned.push(body);
    const returned = valueNamesIn(frame.returned, frame.locals);
    frame.names.gives = returned.concat(declared);
    if (name === undefined) return;
    const last = ts.isBlock(body) ? body.statements.at(-1) : undefined;
    const onlyThrows =
      last && ts.isThrowStatement(last) && frame.returned.length === 0 && !ts.isClassElement(node);
    relations.addYields(name, onlyThrows ? [NEVER] : returned);
    if (ts.isGetAccessor(node)) relations.marks.add(name, GETTER);
    if (ts.isMethodDeclaration(node) && ts.isClassLike(parent) && parent.heritageClauses)
      append(this.#names.overriders, name, parent);
  }

  #field(node: ts.PropertyDeclaration): void {
    noteHolder(this.#relations, node);
    if (!node.initializer) return node.type && this.#visit(node.type);
    const routine = constructorOf(node.parent) ?? node.parent;
    const isStatic = hasModifier(node, ts.ModifierFlags.Static);
    this.#within(isStatic ? this.#frame : this.#frameOf(routine, declaredName(routine)), node);
  }

  #within(frame: Frame, node: ts.Node): void {
    const outer = this.#frame;
    this.#frame = frame;
    try {
      ts.forEachChild(node, this.#visit);
    } catch (error) {
      // Syntax too deep to walk. What was recorded stands, and lowering it reports the budget.
      if (!(error instanceof RangeError)) throw error;
    }
    this.#frame = outer;
  }

  #frameOf(routine: Routine, name: string | undefined): Frame {
    return cached(this.#frames, routine, () => {
      const names = emptyNames(routine) as Draft;
      this.#names.routines.set(routine, names);
      const outer = name === undefined && !ts.isSourceFile(routine) ? this.#frame : undefined;
      const isArgument = isClosure(routine) && ts.isCallExpression(routine.parent);
      return {
        names,
        owner: name ?? outer?.owner,
        returned: [],
        isHandler: isArgument && routine.parent.parent.kind === SyntaxKind.ExpressionStatement,
        seesArguments:
          !ts.isSourceFile(routine) && (parametersOf(routine).length > 0 || this.#frame.seesArguments),
        locals: new Map(),
        parameters: outer?.parameters ?? positionsOf(parametersOf(routine)),
      };
    });
  }

  #variable(node: ts.VariableDeclaration): void {
    noteHolder(this.#relations, node);
    const { name, parent } = node;
    const { names, locals } = this.#frame;
    const value =
      node.initializer ?? (ts.isForOfStatement(parent.parent) ? parent.parent.expression : undefined);
    const values = value ? [value] : [];
    for (const bound of boundNames(name))
      locals.set(bound, (locals.get(bound) ?? []).concat(values).slice(-MAX_VALUES));
    if (!(parent.flags & ts.NodeFlags.Using) || !ts.isIdentifier(name)) return;
    names.disposes = true;
    this.#kills(KILLS_RECEIVER + DISPOSE, name);
    for (const callee of valueNamesIn(values)) this.#relations.marks.add(callee, DISPOSED);
  }

  #assignment(target: ts.Expression, value: ts.Expression): void {
    const { names, locals, parameters } = this.#frame;
    for (const name of boundNames(target)) {
      if (locals.has(name) || parameters.has(name)) append(locals, name, value);
      const routines = cached(this.#names.assigned, name, (): Routine[] => []);
      if (routines.at(-1) !== names.routine) routines.push(names.routine);
    }
  }
}

function positionsOf(parameters: readonly ts.ParameterDeclaration[]): ReadonlyMap<string, number> {
  if (parameters.length === 0) return NO_PARAMETERS;
  const positions = new Map<string, number>();
  parameters.forEach(({ name }, index) => boundNames(name).forEach((bound) => positions.set(bound, index)));
  return positions;
}

function boundNames(target: ts.Node): string[] {
  if (ts.isIdentifier(target)) return [target.text];
  if (ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target)) return [];
  const names: string[] = [];
  ts.forEachChild(target, (child) => void names.push(...boundNames(child)));
  return names;
}
