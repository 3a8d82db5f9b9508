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
import { type FileNames, nameOfCall, type RoutineNames } from "./file-names.js";
import { AS_FACTORY, AS_TYPE, isEveryday, KILLS_ARGUMENTS, KILLS_RECEIVER, NEVER, THROWS } from "./keys.js";
import { forEachOperand, rolesOf, type Root } from "./kill-keys.js";
import { keysOfCalling, keysOfResult, keysOfType, valueNamesIn } from "./mentions.js";
import { type Role, ROLES } from "./roles.js";

const { SyntaxKind } = ts;

interface Frame extends RoutineNames {
  /** The name of the routine, or of the nearest named one around it. */
  readonly owner: string | undefined;
  gives: readonly string[];
  readonly returned: ts.Expression[];
  /** It is a callback of a call whose result is dropped, such as a listener, so nobody waits for it. */
  readonly isHandler: boolean;
  /** What each local variable is given. */
  readonly locals: Map<string, ts.Expression[]>;
  /** The position of each parameter of the function that `owner` names. */
  readonly parameters: ReadonlyMap<string, number>;
}

export class Indexer {
  readonly #names: FileNames = {
    yields: new Map(),
    calls: new Map(),
    waits: new Map(),
    kills: new Map(),
    aliases: new Map(),
    disposed: new Set(),
    getters: new Set(),
    assigned: new Map(),
    overriders: new Map(),
    routines: [],
    byRoutine: new Map(),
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
    try {
      this.#visit(this.file);
    } catch (error) {
      // Syntax too deep to walk. What was recorded stands, and lowering it reports the budget.
      if (!(error instanceof RangeError)) throw error;
    }
    for (const { routine, calls, kills, gives } of this.#frames.values()) {
      const names = { routine, calls, kills, gives };
      this.#names.byRoutine.set(routine, names);
      if (calls.size > 0) this.#names.routines.push(names);
    }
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
    switch (role) {
      case "call":
        return this.#call(node as CallNode);
      case "throw":
        return this.#calls(THROWS, true);
      case "return": {
        const { expression } = node as ts.ReturnStatement;
        return void (expression && this.#frame.returned.push(expression));
      }
      case "variable":
        return this.#variable(node as ts.VariableDeclaration);
      case "holder":
        return this.#holder(node as ts.ParameterDeclaration);
      case "binary":
        return isAssignment(node) ? this.#assignment(node.left, node.right) : undefined;
      case "type":
        return this.#type(node as ts.InterfaceDeclaration);
      case "typeAlias": {
        const { name, type } = node as ts.TypeAliasDeclaration;
        this.#yields(AS_TYPE + name.text, keysOfType(type));
        return this.#yields(AS_FACTORY + name.text, keysOfCalling(type));
      }
      case "rename": {
        const { propertyName, name } = node as ts.BindingElement;
        return propertyName && this.#alias(spellingOf(propertyName), spellingOf(name));
      }
      case "defaultImport":
        return this.#alias("default", (node as ts.ImportClause).name?.text);
      default:
        return this.#alias(lastNameOf((node as ts.ExportAssignment).expression), "default");
    }
  }

  #call(node: CallNode): void {
    const callee = calleeExpression(node);
    const name = nameOfCall(node) ?? "";
    const passesOn = !isEveryday(callee);
    this.#calls(name, passesOn);
    const { owner, isHandler } = this.#frame;
    const isDropped =
      node.parent.kind === SyntaxKind.ExpressionStatement || node.parent.kind === SyntaxKind.VoidExpression;
    const isAwaited = node.parent.kind === SyntaxKind.AwaitExpression;
    if (owner !== undefined && !isHandler && !isDropped && (passesOn || isAwaited))
      append(this.#names.waits, name, owner);
    forEachOperand(node, (role, root) => this.#kills(role + name, passesOn ? root : undefined));
  }

  #kills(key: string, root: Root | undefined): void {
    const { owner, kills, locals, parameters } = this.#frame;
    kills.add(key);
    if (root === undefined || owner === undefined) return;
    for (const role of rolesOf(root, locals, (name) => parameters.get(name)))
      append(this.#names.kills, key, role + owner);
  }

  #calls(name: string, passesOn: boolean): void {
    const { calls, owner } = this.#frame;
    calls.add(name);
    if (passesOn && owner !== undefined) append(this.#names.calls, name, owner);
  }

  #function(node: ts.FunctionLikeDeclaration): void {
    const { body, parent } = node;
    const isSignature = ts.isCallSignatureDeclaration(node) || ts.isConstructSignatureDeclaration(node);
    const name = declaredName(isSignature ? parent : node);
    const isNamedType =
      isSignature && (ts.isInterfaceDeclaration(parent) || ts.isTypeAliasDeclaration(parent.parent));
    const declared = keysOfResult(node);
    if (name !== undefined) this.#yields(isNamedType ? AS_FACTORY + name : name, declared);
    this.#exported(node, name);
    if (!body) return;
    const frame = this.#frameOf(node as FunctionNode, name ?? this.#frame.owner);
    this.#within(frame, node);
    if (!ts.isBlock(body)) frame.returned.push(body);
    const isMapped = ts.isCallExpression(parent) && lastNameOf(parent.expression) === "map";
    const returned = [...valueNamesIn(frame.returned, frame.locals)];
    frame.gives = [...returned, ...declared];
    // What the callback of `map` returns, its caller gets.
    if (isMapped) for (const each of returned) this.#frame.calls.add(each);
    if (name === undefined) return;
    const last = ts.isBlock(body) ? body.statements.at(-1) : undefined;
    this.#yields(
      name,
      last && ts.isThrowStatement(last) && frame.returned.length === 0 && !ts.isClassElement(node)
        ? [NEVER]
        : returned,
    );
    if (ts.isGetAccessor(node)) this.#names.getters.add(name);
    if (ts.isMethodDeclaration(node) && ts.isClassLike(parent) && parent.heritageClauses)
      append(this.#names.overriders, name, parent);
  }

  #field(node: ts.PropertyDeclaration): void {
    this.#holder(node);
    if (!node.initializer) return;
    const routine = constructorOf(node.parent) ?? node.parent;
    this.#within(
      hasModifier(node, ts.ModifierFlags.Static)
        ? this.#frame
        : this.#frameOf(routine, declaredName(routine)),
      node,
    );
  }

  #within(frame: Frame, node: ts.Node): void {
    const outer = this.#frame;
    this.#frame = frame;
    ts.forEachChild(node, this.#visit);
    this.#frame = outer;
  }

  #frameOf(routine: Routine, owner: string | undefined): Frame {
    return cached(this.#frames, routine, () => ({
      routine,
      owner,
      calls: new Set(),
      kills: new Set(),
      returned: [],
      gives: [],
      isHandler:
        isClosure(routine) &&
        ts.isCallExpression(routine.parent) &&
        routine.parent.parent.kind === SyntaxKind.ExpressionStatement,
      locals: new Map(),
      parameters: this.#parametersOf(routine),
    }));
  }

  #parametersOf(routine: Routine): ReadonlyMap<string, number> {
    if (!ts.isFunctionLike(routine)) return new Map();
    if (declaredName(routine) === undefined) return this.#frame.parameters;
    return new Map(
      parametersOf(routine).flatMap(({ name }, index) => boundNames(name).map((bound) => [bound, index])),
    );
  }

  #variable(node: ts.VariableDeclaration): void {
    this.#holder(node);
    const { name, parent } = node;
    const value =
      node.initializer ?? (ts.isForOfStatement(parent.parent) ? parent.parent.expression : undefined);
    for (const bound of boundNames(name))
      this.#frame.locals.set(bound, [
        ...(this.#frame.locals.get(bound) ?? []).slice(-3),
        ...(value ? [value] : []),
      ]);
    if (!(parent.flags & ts.NodeFlags.Using) || !ts.isIdentifier(name)) return;
    this.#calls(DISPOSE, false);
    this.#kills(KILLS_RECEIVER + DISPOSE, name);
    for (const callee of valueNamesIn(value ? [value] : [])) this.#names.disposed.add(callee);
  }

  /** A variable, parameter or property, which matters if it may hold a function. */
  #holder(node: ts.ParameterDeclaration | ts.VariableDeclaration | ts.PropertyDeclaration): void {
    const { type, initializer } = node;
    const name = (type ?? initializer) ? spellingOf(node.name) : undefined;
    if (name === undefined) return;
    this.#yields(name, keysOfCalling(type));
    if (!initializer) return;
    const callee = ts.isCallExpression(initializer) ? initializer.expression : undefined;
    const isBound = callee && ts.isPropertyAccessExpression(callee) && callee.name.text === "bind";
    this.#alias(lastNameOf(isBound ? callee.expression : initializer), name);
  }

  #assignment(target: ts.Expression, value: ts.Expression): void {
    for (const name of boundNames(target)) {
      const { locals, parameters } = this.#frame;
      if (locals.has(name) || parameters.has(name)) append(locals, name, value);
      const routines = cached(this.#names.assigned, name, (): Routine[] => []);
      if (routines.at(-1) !== this.#frame.routine) routines.push(this.#frame.routine);
    }
  }

  #type(node: ts.InterfaceDeclaration): void {
    const name = declaredName(node);
    if (name === undefined) return;
    this.#exported(node, name);
    const isDisposable = node.members.some(
      (member) =>
        member.name?.kind === SyntaxKind.ComputedPropertyName && spellingOf(member.name)?.startsWith("["),
    );
    if (isDisposable) this.#yields(AS_TYPE + name, [DISPOSE]);
    if (ts.isClassLike(node)) this.#yields(name, [AS_TYPE + name]);
    for (const { expression } of node.heritageClauses?.flatMap((clause) => clause.types) ?? []) {
      const base = lastNameOf(expression);
      const mixed = ts.isCallExpression(expression)
        ? expression.arguments.flatMap((each) => lastNameOf(each) ?? [])
        : [];
      this.#yields(
        AS_TYPE + name,
        [...(base === undefined ? mixed : [base])].map((each) => AS_TYPE + each),
      );
      if (base === undefined || !ts.isClassLike(node)) continue;
      // A class without a constructor runs its base's.
      append(this.#names.calls, base, name);
      for (const role of KILLS_ARGUMENTS) append(this.#names.kills, role + base, role + name);
    }
  }

  #exported(node: ts.Node, name: string | undefined): void {
    const isDefault = (node as ts.FunctionDeclaration).modifiers?.some(
      ({ kind }) => kind === SyntaxKind.DefaultKeyword,
    );
    if (isDefault) this.#alias(name, "default");
  }

  #yields(key: string, mentioned: Iterable<string>): void {
    for (const other of mentioned) append(this.#names.yields, other, key);
  }

  #alias(original: string | undefined, name: string | undefined): void {
    if (original !== undefined && name !== undefined && original !== name)
      append(this.#names.aliases, original, name);
  }
}

function boundNames(target: ts.Node): string[] {
  if (ts.isIdentifier(target)) return [target.text];
  if (ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target)) return [];
  const names: string[] = [];
  ts.forEachChild(target, (child) => void names.push(...boundNames(child)));
  return names;
}
