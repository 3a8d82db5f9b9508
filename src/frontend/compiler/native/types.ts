// Types, symbols and signatures in the form of version 6. What version 7 has to ask its process for is a getter here,
// which asks once.
import type ts from "typescript";
import type * as Sync from "typescript-7/sync";
import { cached } from "../../../base/collections.js";
import type { Checker } from "./checker.js";
import type { Node } from "./nodes.js";
import { sync } from "./package.js";

export class Type {
  readonly flags: Sync.TypeFlags;
  readonly objectFlags: Sync.ObjectFlags;
  readonly checker: Checker;
  #symbol?: Symbol | null;
  #aliasSymbol?: Symbol | null;
  #aliasTypeArguments?: readonly Type[];
  #types?: readonly Type[];
  #target?: Type;
  #typeParameters?: readonly Type[];
  #properties?: readonly Symbol[];
  #byName?: Map<string, Symbol | undefined>;
  #callSignatures?: readonly Signature[];
  #constructSignatures?: readonly Signature[];
  #nonNullable?: Type;

  constructor(
    checker: Checker,
    readonly remote: Sync.Type,
  ) {
    this.checker = checker;
    this.flags = remote.flags;
    this.objectFlags = remote.isObjectType() ? remote.objectFlags : sync.ObjectFlags.None;
  }

  get symbol(): Symbol | undefined {
    if (this.#symbol === undefined) this.#symbol = this.checker.symbol(() => this.remote.getSymbol()) ?? null;
    return this.#symbol ?? undefined;
  }

  get aliasSymbol(): Symbol | undefined {
    if (this.#aliasSymbol === undefined)
      this.#aliasSymbol = this.checker.symbol(() => this.remote.getAliasSymbol()) ?? null;
    return this.#aliasSymbol ?? undefined;
  }

  get aliasTypeArguments(): readonly Type[] | undefined {
    return unlessEmpty(
      (this.#aliasTypeArguments ??= this.checker.types(() => this.remote.getAliasTypeArguments())),
    );
  }

  get types(): readonly Type[] | undefined {
    if (!this.isUnionOrIntersection()) return undefined;
    return (this.#types ??= this.checker.types(() => (this.remote as Sync.UnionType).getTypes()));
  }

  get target(): Type | undefined {
    if (!(this.objectFlags & sync.ObjectFlags.Reference)) return undefined;
    return (this.#target ??= this.checker.type(() => (this.remote as Sync.TypeReference).getTarget()));
  }

  get typeParameters(): readonly Type[] | undefined {
    const remote = this.remote as Sync.InterfaceType;
    return unlessEmpty((this.#typeParameters ??= this.checker.types(() => remote.getTypeParameters())));
  }

  get value(): string | number | ts.PseudoBigInt | undefined {
    if (!this.isLiteral()) return undefined;
    const { value } = this.remote as Sync.StringLiteralType | Sync.NumberLiteralType | Sync.BigIntLiteralType;
    if (typeof value !== "bigint") return value;
    return { negative: value < 0n, base10Value: String(value < 0n ? -value : value) };
  }

  get root(): { node: Node | undefined } | undefined {
    const { remote, checker } = this;
    return remote.isConditionalType()
      ? { node: checker.node(checker.ask(() => remote.getRoot()).node) }
      : undefined;
  }

  getSymbol(): Symbol | undefined {
    return this.symbol;
  }

  getProperties(): readonly Symbol[] {
    return (this.#properties ??= this.checker.symbols(() => this.remote.getProperties()));
  }

  getProperty(name: string): Symbol | undefined {
    if (this.#hasNoMembers()) return undefined;
    const byName = (this.#byName ??= new Map<string, Symbol | undefined>());
    return cached(byName, name, () => this.checker.symbol(() => this.remote.getProperty(name)));
  }

  getCallSignatures(): readonly Signature[] {
    if (this.#hasNoMembers()) return [];
    return (this.#callSignatures ??= this.checker.signatures(() => this.remote.getCallSignatures()));
  }

  getConstructSignatures(): readonly Signature[] {
    if (this.#hasNoMembers()) return [];
    return (this.#constructSignatures ??= this.checker.signatures(() =>
      this.remote.getConstructSignatures(),
    ));
  }

  getNonNullableType(): Type {
    if (this.flags & (sync.TypeFlags.Object | sync.TypeFlags.Any)) return this;
    return (this.#nonNullable ??= this.checker.type(() => this.remote.getNonNullableType()));
  }

  getBaseTypes(): readonly Type[] | undefined {
    return this.isClassOrInterface() ? this.checker.getBaseTypes(this) : undefined;
  }

  getStringIndexType(): Type | undefined {
    return this.checker.type(() => this.remote.getStringIndexType());
  }

  getNumberIndexType(): Type | undefined {
    return this.checker.type(() => this.remote.getNumberIndexType());
  }

  isUnion(): boolean {
    return (this.flags & sync.TypeFlags.Union) !== 0;
  }

  isIntersection(): boolean {
    return (this.flags & sync.TypeFlags.Intersection) !== 0;
  }

  isUnionOrIntersection(): boolean {
    return (this.flags & sync.TypeFlags.UnionOrIntersection) !== 0;
  }

  /** `true` and `false` do not count. */
  isLiteral(): boolean {
    return (this.flags & sync.TypeFlags.Literal & ~sync.TypeFlags.BooleanLiteral) !== 0;
  }

  isStringLiteral(): boolean {
    return (this.flags & sync.TypeFlags.StringLiteral) !== 0;
  }

  isNumberLiteral(): boolean {
    return (this.flags & sync.TypeFlags.NumberLiteral) !== 0;
  }

  isTypeParameter(): boolean {
    return (this.flags & sync.TypeFlags.TypeParameter) !== 0;
  }

  isClassOrInterface(): boolean {
    return (this.objectFlags & sync.ObjectFlags.ClassOrInterface) !== 0;
  }

  isClass(): boolean {
    return (this.objectFlags & sync.ObjectFlags.Class) !== 0;
  }

  #hasNoMembers(): boolean {
    const { Any, Void, Nullable, Never } = sync.TypeFlags;
    return (this.flags & (Any | Void | Nullable | Never)) !== 0;
  }
}

export class Symbol {
  readonly name: string;
  readonly escapedName: string;
  readonly flags: Sync.SymbolFlags;
  readonly #checker: Checker;
  #declarations?: readonly Node[];
  #valueDeclaration?: Node;
  #members?: ReadonlyMap<string, Symbol>;
  #exports?: ReadonlyMap<string, Symbol>;

  constructor(
    checker: Checker,
    readonly remote: Sync.Symbol,
  ) {
    this.#checker = checker;
    this.name = remote.name;
    this.escapedName = remote.escapedName;
    this.flags = remote.flags;
  }

  get declarations(): readonly Node[] | undefined {
    return unlessEmpty(
      (this.#declarations ??= this.remote.declarations.flatMap((each) => this.#checker.node(each) ?? [])),
    );
  }

  get valueDeclaration(): Node | undefined {
    return (this.#valueDeclaration ??= this.#checker.node(this.remote.valueDeclaration));
  }

  get members(): ReadonlyMap<string, Symbol> {
    return (this.#members ??= this.#table(() => this.remote.getMembers()));
  }

  get exports(): ReadonlyMap<string, Symbol> {
    return (this.#exports ??= this.#table(() => this.remote.getExports()));
  }

  getName(): string {
    return this.name;
  }

  getDeclarations(): readonly Node[] | undefined {
    return this.declarations;
  }

  #table(question: () => ReadonlyMap<unknown, Sync.Symbol>): Map<string, Symbol> {
    return new Map(
      this.#checker.symbols(() => [...question().values()]).map((each) => [each.escapedName, each]),
    );
  }
}

export class Signature {
  readonly #checker: Checker;
  #declaration?: Node;
  #parameters?: readonly Symbol[];
  #typeParameters?: readonly Type[];
  #returnType?: Type;

  constructor(
    checker: Checker,
    readonly remote: Sync.Signature,
  ) {
    this.#checker = checker;
  }

  get declaration(): Node | undefined {
    return (this.#declaration ??= this.#checker.node(this.remote.declaration));
  }

  get parameters(): readonly Symbol[] {
    return (this.#parameters ??= this.#checker.symbols(() => this.remote.getParameters()));
  }

  get thisParameter(): Symbol | undefined {
    return this.remote.thisParameter && this.#checker.symbol(() => this.remote.getThisParameter());
  }

  get typeParameters(): readonly Type[] | undefined {
    if (!this.remote.typeParameters?.length) return undefined;
    return (this.#typeParameters ??= this.#checker.types(() => this.remote.getTypeParameters()));
  }

  getDeclaration(): Node | undefined {
    return this.declaration;
  }

  getParameters(): readonly Symbol[] {
    return this.parameters;
  }

  getReturnType(): Type {
    return (this.#returnType ??= this.#checker.type(() => this.remote.getReturnType()));
  }
}

function unlessEmpty<T>(list: readonly T[]): readonly T[] | undefined {
  return list.length > 0 ? list : undefined;
}
