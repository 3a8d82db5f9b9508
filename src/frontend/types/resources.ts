// Which types are resources, and how each is released.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import type { Evidence } from "../../specs/evidence.js";
import { assumes, guessedNames, guesses, type GuessId } from "../../specs/guesses/index.js";
import type { TypeModel } from "../../specs/model.js";
import { type Resource, resourceOf } from "../../specs/resource.js";
import { termsOf } from "../../specs/terms.js";
import { intrinsicOfDeclaration } from "../contracts/intrinsics.js";
import { findTag } from "../contracts/tags.js";
import { membersByName } from "../syntax/members.js";
import {
  declaredName,
  DISPOSERS,
  type FunctionNode,
  hasBody,
  isAmbient,
  isPrivateMember,
  isStatic,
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

type Answer = (type: ts.Type) => Resource | undefined;

export class Resources {
  readonly #described = new Map<ts.Type, Resource | undefined>();
  readonly #learnt = new Map<ts.Type, Resource | undefined>();
  /** Adds what the code of a class shows to what is `described`. It must itself ask for nothing more than that. */
  learn?: (type: ts.Type, described: Resource | undefined) => Resource | undefined;

  constructor(
    private readonly finalizers: Finalizers,
    private readonly checker: ts.TypeChecker,
    private readonly lineages: Lineages,
  ) {}

  of(type: ts.Type): Resource | undefined {
    return cached(this.#learnt, type, () =>
      this.#ofParts(
        type,
        (part) => this.of(part),
        (object) => {
          const described = this.described(object);
          return this.learn && !described?.declared ? this.learn(object, described) : described;
        },
      ),
    );
  }

  /** What tags, models and dispose symbols say. */
  described(type: ts.Type): Resource | undefined {
    return cached(this.#described, type, () =>
      this.#ofParts(
        type,
        (part) => this.described(part),
        (object) => this.#describe(object),
      ),
    );
  }

  #ofParts(type: ts.Type, ofPart: Answer, ofObject: Answer): Resource | undefined {
    if (type.isUnion()) return type.types.map(ofPart).find(Boolean);
    // Type arguments add no member, and the checker would copy every member for each set of them.
    const generic = type.aliasSymbol ? undefined : genericOf(type);
    const actual = type.isTypeParameter() ? this.checker.getBaseConstraintOfType(type) : (generic ?? type);
    if (actual !== type) return actual && ofPart(actual);
    const isObject = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
    // What has construct signatures is a class itself, and not one of its instances.
    return isObject && type.getConstructSignatures().length === 0 ? ofObject(type) : undefined;
  }

  /** Whether a type has a closing method. The `release()` of a lock is none. */
  isClosable(type: ts.Type): boolean {
    const has = (key: string): boolean => this.lineages.propertyOf(type, key) !== undefined;
    const isNamed = type.getProperties().some(({ name }) => guesses("closing-name", name));
    const { descriptions } = this.lineages.of(type);
    const isLock = descriptions.some(({ value }) => value.lock !== undefined && value.lock !== "pool");
    return (isNamed || DISPOSERS.some(has)) && !isLock;
  }

  /** The resource that a model's entry describes by itself, for values such as descriptors and releasers. */
  ofModel(model: TypeModel): Resource {
    const release = model.resource ?? [];
    return resourceOf({
      release,
      harmful: model.idempotent ? [] : release.filter((key) => !model.members?.[key]?.idempotent),
      settle: [],
      inert: model.inert ?? [],
      leak: model.leak ?? "always",
      declared: true,
      evidence: { kind: "model" },
      terms: termsOf([model], release),
    });
  }

  #describe(type: ts.Type): Resource | undefined {
    const { descriptions, declarations } = this.lineages.of(type);
    const has = (key: string): boolean => this.lineages.propertyOf(type, key) !== undefined;
    // `@resource User` may be prose about something else.
    const declared = descriptions.filter(
      ({ value, model }) => value.resource && (model ?? [...value.resource, ...DISPOSERS].some(has)),
    );
    const leak = descriptions.find(({ value }) => value.leak ?? value.resource)?.value.leak ?? "always";
    // Where the `lib` lacks the symbol, only the class's syntax shows the method.
    const disposers = DISPOSERS.filter(
      (key) =>
        has(key) ||
        declarations.some(
          (node) =>
            ts.isClassLike(node) &&
            membersByName(node)
              .get(key)
              ?.some((member) => !isStatic(member)),
        ),
    );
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
    const [first] = declared;
    const id =
      first || leak !== "always" ? undefined : this.#guessAgainstRelease(type, [...release, ...settle]);
    const bindings = descriptions.some(({ value }) => value.consumedVia)
      ? declarations[0]?.getSourceFile()
      : undefined;
    const isOptional =
      leak === "always" &&
      (bindings ? this.finalizers.takeCareOfBindings(bindings, release) : id !== undefined);
    const stated: Evidence | undefined =
      first && (first.model ? { kind: "model", model: first.model.name } : { kind: "tag" });
    return resourceOf({
      release,
      harmful: strict.filter((key) => !harmless(key)),
      settle,
      inert: descriptions.flatMap(({ value }) => value.inert ?? []),
      leak: isOptional ? "if-released" : leak,
      evidence: stated ?? (id ? { kind: "guess", id } : { kind: "dispose symbol" }),
      declared: declared.length > 0,
      isHandle: declarations.some((node) => intrinsicOfDeclaration(node) === "Handle"),
      terms: termsOf(
        descriptions.map(({ value }) => value),
        release,
      ),
    });
  }

  /** The guess by which a type that has only a dispose symbol seldom needs a release. */
  #guessAgainstRelease(type: ts.Type, release: readonly string[]): GuessId | undefined {
    const { declarations } = this.lineages.of(type);
    const disposers = DISPOSERS.flatMap((key) => this.lineages.membersOf(type, key));
    const isUnseen = !disposers.some(hasBody);
    const names = type.getProperties().map(({ escapedName }) => String(escapedName));
    const iterates = (name: string): boolean =>
      name.startsWith("__@asyncIterator@") ||
      (isUnseen && name.startsWith("__@iterator@") && names.includes("next"));
    if (assumes("cursor") && names.some(iterates)) return "cursor";
    if (disposers.some(({ parent }) => isEmitter(parent))) return "emitter";
    if (isUnseen && names.some((name) => guesses("test-double", name))) return "test-double";
    if (isUnseen && assumes("plain-data") && this.#isPlainData(type)) return "plain-data";
    return this.#isLeftToFinalizer(declarations.filter(ts.isClassDeclaration), release)
      ? "finalizer"
      : undefined;
  }

  /** `Order & Disposable`, where an order has only numbers and strings. */
  #isPlainData(type: ts.Type): boolean {
    const fields = type.isIntersection()
      ? type.getProperties().filter(({ escapedName }) => !String(escapedName).startsWith("__@"))
      : [];
    return (
      fields.length > 0 &&
      fields.every((field) => this.checker.getTypeOfSymbol(field).getCallSignatures().length === 0)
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
