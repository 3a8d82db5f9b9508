// Finds what is said about a function or a property: by tags, else by models, else by convention.
import ts from "typescript";
import type { MemberModel, Model } from "../../specs/model.js";
import { CALL, declaredName, type FunctionNode, signatureOf, spellingOf } from "../syntax/nodes.js";
import type { Lineages } from "../types/lineage.js";
import { conventionalLock } from "./conventions.js";
import type { ModelIndex } from "./model-index.js";
import { sidecarModel } from "./sidecar.js";
import { memberModelOfTags } from "./tag-model.js";

export interface Found {
  readonly value: MemberModel;
  readonly model?: Model;
  /** Where the tags stand, if not on the callee itself. */
  readonly declaration?: ts.Node;
}

interface Called {
  /** The type that has the function as its member `key`. */
  readonly owner: ts.Type;
  readonly key: string;
  /** The name at the call. */
  readonly name: string;
  /** The type of the function itself. */
  readonly type: ts.Type;
  readonly declaration?: ts.SignatureDeclaration;
  readonly body?: FunctionNode;
}

export class Lookup {
  constructor(
    private readonly program: ts.Program,
    private readonly checker: ts.TypeChecker,
    private readonly models: ModelIndex,
    private readonly lineages: Lineages,
  ) {}

  property(owner: ts.Type, key: string): Found | undefined {
    return this.#taggedMember(owner, key) ?? this.#modelledMember(owner, key);
  }

  call(called: Called): Found | undefined {
    const { owner, key, declaration, body } = called;
    return (
      (declaration && taggedFunction(declaration, body)) ??
      this.#taggedMember(owner, key) ??
      this.#unlessOfOnePart(called, this.#modelled(called)) ??
      (body && conventionalLock(this.checker, body)) ??
      (declaration && conventionalLock(this.checker, declaration))
    );
  }

  /** A call on a union transfers nothing unless it would on every part. */
  #unlessOfOnePart({ owner, key }: Called, found: Found | undefined): Found | undefined {
    const parts = found?.value.transfers && owner.isUnion() ? owner.types : [];
    return parts.every((part) => this.#modelledMember(part, key)) ? found : undefined;
  }

  #taggedMember(owner: ts.Type, key: string): Found | undefined {
    for (const declaration of this.lineages.membersOf(owner, key)) {
      const value = memberModelOfTags(declaration);
      if (value) return { value, declaration: signatureOf(declaration) };
    }
    return undefined;
  }

  #modelledMember(owner: ts.Type, key: string): Found | undefined {
    for (const { value, model } of this.lineages.of(owner).descriptions) {
      const member = value.members && Object.hasOwn(value.members, key) ? value.members[key] : undefined;
      if (member) return { value: member, model };
    }
    return undefined;
  }

  #modelled({ owner, key, name, type, declaration }: Called): Found | undefined {
    const member = this.#modelledMember(owner, key);
    if (member || !declaration) return member;
    const home = declaration.parent;
    const isMember = ts.isClassLike(home) || ts.isInterfaceDeclaration(home) || ts.isTypeLiteralNode(home);
    if (!isMember || key === CALL) {
      const entry = this.models.functionEntry(functionNameOf(declaration) ?? name, declaration, this.program);
      if (entry ?? !isMember) return entry ?? this.#generated(declaration, this.#classesBeside(declaration));
    }
    // A method that was taken off its object, or reached through a mapped type, still has its declaration.
    const declared = ts.isCallSignatureDeclaration(declaration)
      ? this.#modelledMember(type, CALL)
      : this.#modelledMember(this.checker.getTypeAtLocation(home), spellingOf(declaration.name) ?? key);
    if (declared) return declared;
    const fallback = this.#modelledMember(owner, "*");
    const generated = this.#generated(declaration, [owner]);
    return generated ? { ...fallback, value: { ...fallback?.value, ...generated.value } } : fallback;
  }

  #generated(declaration: ts.SignatureDeclaration, types: readonly ts.Type[]): Found | undefined {
    for (const { value } of types.flatMap((type) => this.lineages.of(type).descriptions)) {
      const model =
        value.consumedVia === undefined
          ? undefined
          : sidecarModel(declaration, value.consumedVia, value.elementsConsumedVia);
      if (model) return { value: { ...value.members?.["*"], ...model, uses: [] } };
    }
    return undefined;
  }

  /** The first class of the declaration file in which a free function stands. */
  #classesBeside(declaration: ts.SignatureDeclaration): ts.Type[] {
    if (!ts.isFunctionDeclaration(declaration) || !ts.isSourceFile(declaration.parent)) return [];
    const first =
      declaration.parent.isDeclarationFile && declaration.parent.statements.find(ts.isClassDeclaration);
    return first ? [this.checker.getTypeAtLocation(first)] : [];
  }
}

/** Node declares what `promisify` makes of a function in a namespace of that function's name. */
function functionNameOf(declaration: ts.SignatureDeclaration): string | undefined {
  const name = declaredName(declaration);
  const isPromisified = name === "__promisify__" && ts.isModuleBlock(declaration.parent);
  return isPromisified ? declaration.parent.parent.name.text : name;
}

function taggedFunction(
  declaration: ts.SignatureDeclaration,
  body: FunctionNode | undefined,
): Found | undefined {
  const holder = ts.isFunctionTypeNode(declaration) ? [declaration.parent] : [];
  for (const node of [declaration, ...holder, ...(body ? [body] : [])]) {
    const value = memberModelOfTags(node);
    if (value) return { value, declaration: node === body ? body : declaration };
  }
  return undefined;
}
