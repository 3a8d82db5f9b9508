// What is said about a type: by its own tags and models, and by those of every type that it extends.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import type { Model, TypeModel } from "../../specs/model.js";
import { conventionalLockType } from "../contracts/conventions.js";
import { covers, type ModelIndex } from "../contracts/model-index.js";
import { typeModelOfTags } from "../contracts/tag-model.js";
import { membersByName } from "../syntax/members.js";
import { ASYNC_DISPOSE, DISPOSE, isAmbient, isStatic } from "../syntax/nodes.js";

export interface Description {
  readonly value: TypeModel;
  /** The model that it is part of, unless it comes from tags or from a convention. */
  readonly model?: Model;
}

export interface Lineage {
  /** The declarations of the type and of its supertypes, nearest first. */
  readonly declarations: readonly ts.Declaration[];
  /** Tags first, then models, each nearest first. */
  readonly descriptions: readonly Description[];
}

const KEEPS_MEMBERS: readonly string[] = ["Readonly", "Required"];

export class Lineages {
  readonly #byType = new Map<ts.Type, Lineage>();
  readonly #private = new Map<ts.Type, Map<string, ts.Symbol>>();
  readonly #bySymbol = new Map<ts.Symbol, readonly ts.Declaration[]>();

  constructor(
    private readonly program: ts.Program,
    private readonly checker: ts.TypeChecker,
    private readonly models: ModelIndex,
  ) {}

  of(type: ts.Type): Lineage {
    return cached(this.#byType, type, () => {
      const declarations = [...new Set(this.#declarationsOf(type))];
      const tagged = declarations.flatMap((declaration) => typeModelOfTags(declaration) ?? []);
      const named = declarations.flatMap((declaration) => this.models.typeEntries(declaration, this.program));
      const shaped = this.models.structural.filter(({ model, value }) =>
        this.#hasShape(declarations, model, value),
      );
      const descriptions = [...tagged.map((value) => ({ value })), ...named, ...shaped];
      const guessed = descriptions.length === 0 ? conventionalLockType(declarations) : undefined;
      return { declarations, descriptions: guessed ? [{ value: guessed }] : descriptions };
    });
  }

  /** The declarations of the member `key` along a type's lineage, nearest first. */
  membersOf(type: ts.Type, key: string): ts.Declaration[] {
    return this.of(type).declarations.flatMap((declaration) => membersByName(declaration).get(key) ?? []);
  }

  /** A property of a type, where the key may be one of the dispose symbols or a `#private` name. */
  propertyOf(type: ts.Type, key: string): ts.Symbol | undefined {
    const own = this.#ownMember(type, key);
    if (own) return own;
    if (key.startsWith("#"))
      return cached(
        this.#private,
        type,
        () =>
          new Map(
            type
              .getProperties()
              .toReversed()
              .map((each) => [each.name, each]),
          ),
      ).get(key);
    if (key !== DISPOSE && key !== ASYNC_DISPOSE) return type.getProperty(key);
    const prefix = `__@${key.slice(1, -1)}@`;
    return type.getProperties().find((property) => String(property.escapedName).startsWith(prefix));
  }

  /** A member that a class declares itself. To look it up in the type would resolve those of all its ancestors. */
  #ownMember(type: ts.Type, key: string): ts.Symbol | undefined {
    const [owner, other] = type.isClass() ? (type.symbol.declarations ?? []) : [];
    const members = owner && !other ? membersByName(owner).get(key) : undefined;
    const { name } = (members?.find((member) => !isStatic(member)) ?? {}) as ts.NamedDeclaration;
    return name && ts.isMemberName(name) ? this.checker.getSymbolAtLocation(name) : undefined;
  }

  #hasShape(
    declarations: readonly ts.Declaration[],
    model: Model,
    { has = [], resource = [] }: TypeModel,
  ): boolean {
    return has.every((key) =>
      declarations.some(
        (declaration) =>
          membersByName(declaration)
            .get(key)
            ?.some((member) => !resource.includes(key) || isPlainRelease(member)) &&
          (ts.isInterfaceDeclaration(declaration) ||
            isAmbient(declaration) ||
            (ts.isTypeLiteralNode(declaration) && resource.length === 0)) &&
          covers(model, declaration, this.program),
      ),
    );
  }

  #declarationsOf(type: ts.Type): ts.Declaration[] {
    const declarations = [...(type.aliasSymbol?.declarations ?? [])];
    const [mapped] = KEEPS_MEMBERS.includes(type.aliasSymbol?.name ?? "")
      ? (type.aliasTypeArguments ?? [])
      : [];
    if (mapped) return this.#declarationsOf(mapped);
    if (type.isUnionOrIntersection()) {
      return [...declarations, ...type.types.flatMap((part) => this.#declarationsOf(part))];
    }
    const constraint = type.isTypeParameter() ? this.checker.getBaseConstraintOfType(type) : undefined;
    if (constraint && constraint !== type) return this.#declarationsOf(constraint);
    const symbol = type.getSymbol();
    return symbol ? [...declarations, ...this.#inherited(symbol)] : declarations;
  }

  #inherited(symbol: ts.Symbol): readonly ts.Declaration[] {
    const known = this.#bySymbol.get(symbol);
    if (known) return known;
    const own = symbol.declarations ?? [];
    // Set first, for a type that extends itself while it is being typed.
    this.#bySymbol.set(symbol, own);
    const supertypes = own
      .flatMap((node) =>
        ts.isClassLike(node) || ts.isInterfaceDeclaration(node) ? (node.heritageClauses ?? []) : [],
      )
      .flatMap((clause) => clause.types)
      .flatMap((base) => this.#declarationsOf(this.checker.getTypeAtLocation(base)));
    const all = [...new Set([...own, ...supertypes])];
    this.#bySymbol.set(symbol, all);
    return all;
  }
}

/** `free(): void`, as against `free(pointer)` or `delete(key): boolean`. */
export function isPlainRelease(member: ts.Node): boolean {
  const signature = ts.isFunctionLike(member) ? member : (member as ts.PropertySignature).type;
  if (!signature || !ts.isFunctionLike(signature)) return false;
  return signature.parameters.length === 0 && signature.type?.kind === ts.SyntaxKind.VoidKeyword;
}
