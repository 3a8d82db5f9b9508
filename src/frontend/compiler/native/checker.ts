// The part of version 6's `TypeChecker` that the analyser uses. Each question is a round trip to the compiler's
// process, so every answer is kept.
import type * as Ast from "typescript-7/ast";
import type * as Sync from "typescript-7/sync";
import { cached } from "../../../base/collections.js";
import type { Connection } from "./connection.js";
import type { Node } from "./nodes.js";
import { ast, sync } from "./package.js";
import { Signature, Symbol, Type } from "./types.js";

/** `T`, which may be missing only if `Remote` may. */
type Like<Remote, T> = Remote extends undefined ? undefined : T;

export class Checker {
  readonly #connection: Connection;
  readonly #remote: Sync.Checker;
  readonly #copyOf: (node: Ast.Node) => Node;
  readonly #types = new Map<Sync.Type, Type>();
  readonly #symbols = new Map<Sync.Symbol, Symbol>();
  readonly #signatures = new Map<Sync.Signature, Signature>();
  readonly #globals = new Map<string, Symbol | undefined>();
  #void?: Type;

  constructor(connection: Connection, remote: Sync.Checker, copyOf: (node: Ast.Node) => Node) {
    this.#connection = connection;
    this.#remote = remote;
    this.#copyOf = copyOf;
  }

  readonly getSymbolAtLocation = once((node: Node) =>
    // Version 6 gives an arrow function's symbol for its arrow.
    this.symbol(() =>
      node.kind === ast.SyntaxKind.EqualsGreaterThanToken
        ? this.#remote.getSymbolOfNode(node.parent.remote)
        : this.#remote.getSymbolAtLocation(node.remote),
    ),
  );
  readonly getShorthandAssignmentValueSymbol = once((node: Node | undefined) =>
    this.symbol(() => node && this.#remote.getShorthandAssignmentValueSymbol(node.remote)),
  );
  readonly getTypeAtLocation = once((node: Node) =>
    this.type(() => this.#remote.getTypeAtLocation(node.remote)),
  );
  readonly getTypeFromTypeNode = once((node: Node) =>
    this.type(() => this.#remote.getTypeFromTypeNode(node.remote as Ast.TypeNode)),
  );
  readonly getContextualType = once((node: Node) =>
    this.type(() => this.#remote.getContextualType(node.remote as Ast.Expression)),
  );
  readonly getResolvedSignature = once((node: Node) =>
    this.signature(() => this.#remote.getResolvedSignature(node.remote)),
  );
  readonly getSignatureFromDeclaration = once((node: Node) =>
    this.signature(() => this.#remote.getSignatureFromDeclaration(node.remote)),
  );
  readonly getConstantValue = once((node: Node) =>
    this.ask(() => this.#remote.getConstantValue(node.remote as Ast.EnumMember)),
  );

  readonly getTypeOfSymbol = once((symbol: Symbol) =>
    this.type(() => this.#remote.getTypeOfSymbol(symbol.remote)),
  );
  readonly getDeclaredTypeOfSymbol = once((symbol: Symbol) =>
    this.type(() => this.#remote.getDeclaredTypeOfSymbol(symbol.remote)),
  );
  readonly getAliasedSymbol = once((symbol: Symbol) =>
    this.symbol(() => this.#remote.getAliasedSymbol(symbol.remote)),
  );
  readonly getExportSymbolOfSymbol = once((symbol: Symbol) =>
    // Only the local name of an exported declaration stands for another symbol.
    symbol.flags & sync.SymbolFlags.ExportValue ||
    !(symbol.flags & (sync.SymbolFlags.Variable | sync.SymbolFlags.Alias))
      ? this.symbol(() => this.#remote.getExportSymbolOfSymbol(symbol.remote))
      : symbol,
  );
  readonly getExportsOfModule = once((symbol: Symbol) =>
    this.symbols(() => this.#remote.getExportsOfModule(symbol.remote)),
  );

  readonly getApparentType = once((type: Type) => this.type(() => type.remote.getApparentType()));
  readonly getAwaitedType = once((type: Type) => this.type(() => this.#remote.getAwaitedType(type.remote)));
  readonly getBaseConstraintOfType = once((type: Type) =>
    this.type(() => this.#remote.getBaseConstraintOfType(type.remote)),
  );
  readonly getBaseTypes = once((type: Type) => this.types(() => type.remote.getBaseTypes() ?? []));
  readonly getTypeArguments = once((type: Type) =>
    this.types(() => this.#remote.getTypeArguments(type.remote as Sync.TypeReference)),
  );
  readonly isArrayType = once((type: Type) => this.ask(() => this.#remote.isArrayType(type.remote)));
  readonly isArrayLikeType = once((type: Type) => this.ask(() => this.#remote.isArrayLikeType(type.remote)));
  readonly typeToString = once((type: Type) => this.ask(() => this.#remote.typeToString(type.remote)));

  isTupleType(type: Type): boolean {
    return type.remote.isTupleType();
  }

  isTypeAssignableTo(source: Type, target: Type): boolean {
    return this.ask(() => this.#remote.isTypeAssignableTo(source.remote, target.remote));
  }

  getPropertyOfType(type: Type, name: string): Symbol | undefined {
    return type.getProperty(name);
  }

  getPropertiesOfType(type: Type): readonly Symbol[] {
    return type.getProperties();
  }

  getReturnTypeOfSignature(signature: Signature): Type {
    return signature.getReturnType();
  }

  getVoidType(): Type {
    return (this.#void ??= this.type(() => this.#remote.getVoidType()));
  }

  getTypeOfSymbolAtLocation(symbol: Symbol, node: Node): Type {
    return this.type(() => this.#remote.getTypeOfSymbolAtLocation(symbol.remote, node.remote));
  }

  resolveName(
    name: string,
    at: Node | undefined,
    meaning: Sync.SymbolFlags,
    excludeGlobals: boolean,
  ): Symbol | undefined {
    const resolve = (): Symbol | undefined =>
      this.symbol(() => this.#remote.resolveName(name, meaning, at?.remote, excludeGlobals));
    return at || excludeGlobals ? resolve() : cached(this.#globals, `${meaning} ${name}`, resolve);
  }

  getSymbolsInScope(node: Node, meaning: Sync.SymbolFlags): Symbol[] {
    return this.symbols(() => this.#remote.getSymbolsInScope(node.remote, meaning));
  }

  tryGetMemberInModuleExports(name: string, module: Symbol): Symbol | undefined {
    return this.symbol(() => this.#remote.getMemberInModuleExports(module.remote, name));
  }

  isUndefinedSymbol(symbol: Symbol): boolean {
    return symbol.name === "undefined" && this.ask(() => this.#remote.isUndefinedSymbol(symbol.remote));
  }

  symbolToString(symbol: Symbol): string {
    return this.ask(() => this.#remote.symbolToString(symbol.remote));
  }

  // The rest asks a question for the objects of this folder, and gives the answer in their form.

  ask<T>(question: () => T): T {
    return this.#connection.ask(question);
  }

  node(handle: Sync.NodeHandle | undefined): Node | undefined {
    const remote = handle && this.ask(() => handle.resolve());
    return remote && this.#copyOf(remote);
  }

  type<R extends Sync.Type | undefined>(question: () => R): Like<R, Type> {
    const remote = this.ask(question);
    return (remote && this.#type(remote)) as Like<R, Type>;
  }

  types(question: () => readonly Sync.Type[]): Type[] {
    return this.ask(question).map((remote) => this.#type(remote));
  }

  symbol<R extends Sync.Symbol | undefined>(question: () => R): Like<R, Symbol> {
    const remote = this.ask(question);
    return (remote && this.#symbol(remote)) as Like<R, Symbol>;
  }

  symbols(question: () => readonly Sync.Symbol[]): Symbol[] {
    return this.ask(question).map((remote) => this.#symbol(remote));
  }

  signature(question: () => Sync.Signature): Signature {
    return this.#signature(this.ask(question));
  }

  signatures(question: () => readonly Sync.Signature[]): Signature[] {
    return this.ask(question).map((remote) => this.#signature(remote));
  }

  #type(remote: Sync.Type): Type {
    return cached(this.#types, remote, () => new Type(this, remote));
  }

  #symbol(remote: Sync.Symbol): Symbol {
    return cached(this.#symbols, remote, () => new Symbol(this, remote));
  }

  #signature(remote: Sync.Signature): Signature {
    return cached(this.#signatures, remote, () => new Signature(this, remote));
  }
}

function once<K, V>(answer: (key: K) => V): (key: K) => V {
  const answers = new Map<K, V>();
  return (key) => cached(answers, key, () => answer(key));
}
