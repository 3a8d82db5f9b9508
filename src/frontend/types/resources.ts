// Which types are resources, and how each is released.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { assumes, guessedNames, guesses } from "../../specs/guesses/index.js";
import type { TypeModel } from "../../specs/model.js";
import { findTag } from "../contracts/tags.js";
import {
  declaredName,
  DISPOSERS,
  type FunctionNode,
  hasBody,
  isAmbient,
  isPrivateMember,
  lastNameOf,
  parametersOf,
  signatureOf,
  spellingOf,
  unwrap,
} from "../syntax/nodes.js";
import { isSameCode } from "../syntax/tree.js";
import type { Finalizers } from "./finalizers.js";
import type { Lineages } from "./lineage.js";
import { genericOf } from "./type-kinds.js";

export interface Resource {
  readonly id: number;
  /** The methods after which an instance is dead, the preferred one first. */
  readonly release: readonly string[];
  /** Those of them that must not be called on a dead instance. */
  readonly harmful: readonly string[];
  /** Methods that look like a release. They end the duty to release, and nothing else is assumed. */
  readonly settle: readonly string[];
  readonly inert: readonly string[];
  readonly leak: NonNullable<TypeModel["leak"]>;
  /** A tag or a model describes it, so its authors mean instances to be owned. */
  readonly declared: boolean;
}

/** Stands for a value whose type says nothing, and which only a contract can kill. */
export const PLAIN_VALUE: Resource = {
  id: 0,
  release: [],
  harmful: [],
  settle: [],
  inert: ["detached"],
  leak: "never",
  declared: false,
};

/** Equal resources are one object, with one id. */
const interned = new Map<string, Resource>();

export class Resources {
  readonly #byType = new Map<ts.Type, Resource | undefined>();

  constructor(
    private readonly finalizers: Finalizers,
    private readonly checker: ts.TypeChecker,
    private readonly lineages: Lineages,
  ) {}

  of(type: ts.Type): Resource | undefined {
    return cached(this.#byType, type, () => {
      if (type.isUnion()) return type.types.map((part) => this.of(part)).find(Boolean);
      // Type arguments add no member, and the checker would copy every member for each set of them.
      const generic = type.aliasSymbol ? undefined : genericOf(type);
      const actual = type.isTypeParameter() ? this.checker.getBaseConstraintOfType(type) : (generic ?? type);
      if (actual !== type) return actual && this.of(actual);
      const isObject = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
      const isClassItself = type.getConstructSignatures().length > 0;
      return isObject && !isClassItself ? this.#describe(type) : undefined;
    });
  }

  /** The resource that a model's entry describes by itself, for values such as descriptors and releasers. */
  ofModel(model: TypeModel): Resource {
    const release = model.resource ?? [];
    return intern({
      release,
      harmful: model.idempotent ? [] : release.filter((key) => !model.members?.[key]?.idempotent),
      settle: [],
      inert: model.inert ?? [],
      leak: model.leak ?? "always",
      declared: true,
    });
  }

  #describe(type: ts.Type): Resource | undefined {
    const { descriptions } = this.lineages.of(type);
    const has = (key: string): boolean => this.lineages.propertyOf(type, key) !== undefined;
    // `@resource User` may be prose about something else.
    const declared = descriptions.filter(
      ({ value, model }) => value.resource && (model ?? [...value.resource, ...DISPOSERS].some(has)),
    );
    const leak = descriptions.find(({ value }) => value.leak ?? value.resource)?.value.leak ?? "always";
    const disposers = DISPOSERS.filter((key) => this.lineages.propertyOf(type, key));
    if (declared.length === 0 && (disposers.length === 0 || leak === "never")) return undefined;

    const named = declared.flatMap(({ value }) => value.resource ?? []);
    const twins =
      named.length > 0
        ? []
        : disposers.flatMap((key) =>
            twinsOf(this.lineages.propertyOf(type, key)?.declarations?.find(hasBody)),
          );
    const inferred = named.length > 0 ? [] : disposers.flatMap((key) => this.#releasesBehind(type, key));
    const release = [...new Set([...named, ...inferred, ...disposers])];
    const harmless = (key: string): boolean =>
      descriptions.some(({ value }) => value.members?.[key]?.idempotent) ||
      this.lineages.membersOf(type, key).some((member) => findTag(member, "idempotent"));
    const strict = declared
      .filter(({ value }) => !value.idempotent)
      .flatMap(({ value }) => value.resource ?? []);
    const methods = named.length > 0 ? [] : type.getProperties().map(({ name }) => name);
    const deletes = (key: string): boolean =>
      key === "delete" &&
      this.lineages.membersOf(type, key).some((member) => parametersOf(signatureOf(member)).length === 0);
    const settle = methods.filter(
      (key) => (guesses("ending-name", key) || twins.includes(key) || deletes(key)) && !release.includes(key),
    );
    return intern({
      release,
      harmful: strict.filter((key) => !harmless(key)),
      settle,
      inert: descriptions.flatMap(({ value }) => value.inert ?? []),
      leak:
        leak === "always" && this.#seldomNeedsRelease(type, [...release, ...settle]) ? "if-released" : leak,
      declared: declared.length > 0,
    });
  }

  /**
   * An emitter that is disposable only to drop its listeners, a cursor that closes itself when it is drained, or an
   * object that is left to its finalizer.
   */
  #seldomNeedsRelease(type: ts.Type, release: readonly string[]): boolean {
    const { descriptions, declarations } = this.lineages.of(type);
    const bindings = descriptions.some(({ value }) => value.consumedVia)
      ? declarations[0]?.getSourceFile()
      : undefined;
    if (bindings) return this.finalizers.takeCareOfBindings(bindings, release);
    if (descriptions.some(({ value }) => value.resource)) return false;
    const isCursor = type
      .getProperties()
      .some(({ escapedName }) => String(escapedName).startsWith("__@asyncIterator@"));
    return (
      (isCursor && assumes("cursor")) ||
      DISPOSERS.some((key) => this.lineages.membersOf(type, key).some(({ parent }) => isEmitter(parent))) ||
      this.#isLeftToFinalizer(declarations.filter(ts.isClassDeclaration), release)
    );
  }

  #isLeftToFinalizer(classes: readonly ts.ClassDeclaration[], release: readonly string[]): boolean {
    // A built library does not show which class has the finalizer, so the first ancestor stands for its family.
    const candidates = classes.filter((node) => !isAmbient(node) || node === classes.at(-1));
    return candidates.some((node) => this.finalizers.takeCareOfFamily(node, release));
  }

  /** The named methods that do what a dispose symbol does: those that it calls, or the usual names if unseen. */
  #releasesBehind(type: ts.Type, key: string): readonly string[] {
    const declarations = this.lineages.propertyOf(type, key)?.declarations ?? [];
    const body = declarations.find(hasBody)?.body;
    const unseen = (name: string): boolean =>
      this.lineages.propertyOf(type, name)?.declarations?.some((node) => !hasBody(node) || isAmbient(node)) ??
      false;
    if (!body) return guessedNames("release-name").filter(unseen);
    // A callback in a private field is no way for others to release it.
    const isHidden = (name: string): boolean => {
      const member = this.lineages.propertyOf(type, name)?.valueDeclaration;
      return member !== undefined && !hasBody(signatureOf(member)) && isPrivateMember(member, name);
    };
    const called = ownMethodsCalledIn(body).filter((name) => !isHidden(name));
    const usual = called.filter((name) => guesses("release-name", name));
    const isAllItDoes = called.length === 1 && (!ts.isBlock(body) || body.statements.length === 1);
    return isAllItDoes && !guesses("clearing-name", called[0]) ? called : usual;
  }
}

/** A resource that differs from another in some ways. A plain copy would share its id. */
export function variantOf(resource: Resource, changes: Partial<Omit<Resource, "id">>): Resource {
  const { release, harmful, settle, inert, leak, declared } = { ...resource, ...changes };
  return intern({ release, harmful, settle, inert, leak, declared });
}

function intern(resource: Omit<Resource, "id">): Resource {
  return cached(interned, JSON.stringify(resource), () => ({ ...resource, id: interned.size + 1 }));
}

export function isEmitter(declaration: ts.Node): boolean {
  return guesses("emitter", declaredName(declaration));
}

function ownMethodsCalledIn(body: ts.Node): string[] {
  const names: string[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isCallExpression(node)) {
      const callee = unwrap(node.expression);
      const isOwn =
        (ts.isPropertyAccessExpression(callee) || ts.isElementAccessExpression(callee)) &&
        callee.expression.kind === ts.SyntaxKind.ThisKeyword;
      const name = isOwn ? lastNameOf(callee) : undefined;
      if (name !== undefined) names.push(name);
    }
    if (!ts.isFunctionLike(node)) ts.forEachChild(node, visit);
  };
  visit(body);
  return names;
}

/** The methods beside a dispose method that do the very same. */
function twinsOf(disposer: FunctionNode | undefined): string[] {
  const twins: string[] = [];
  if (!disposer || (ts.isBlock(disposer.body) && disposer.body.statements.length === 0)) return twins;
  disposer.parent.forEachChild((sibling) => {
    const name =
      hasBody(sibling) && isSameCode(sibling.body, disposer.body) ? spellingOf(sibling.name) : undefined;
    if (name !== undefined) twins.push(name);
  });
  return twins;
}
