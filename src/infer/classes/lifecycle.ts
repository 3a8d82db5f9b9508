// The resource that a class's code shows it to be: which methods end it and start it, and what needs it to be alive.
import ts from "typescript";
import { receiverExpression } from "../../frontend/calls/callees.js";
import type { Frontend } from "../../frontend/frontend.js";
import { namesOf } from "../../frontend/outline/file-names.js";
import { isInFinally } from "../../frontend/outline/releases.js";
import { literalOf } from "../../frontend/syntax/conditions.js";
import { declaredName, hasBody, hasModifier, signatureOf, spellingOf } from "../../frontend/syntax/nodes.js";
import { has, hasOwn } from "../../frontend/syntax/tree.js";
import { isSelf } from "../../frontend/syntax/uses.js";
import { placeOfNode } from "../../specs/evidence.js";
import { guesses } from "../../specs/guesses/index.js";
import { type Resource, resourceOf, variantOf } from "../../specs/resource.js";
import { type Family, isDirect, type SelfUse, selfUsesOf } from "./members.js";
import type { Holding, Owners } from "./owning.js";

/** `described` is what a dispose symbol says of the type, if it has one. */
export function learnResource(
  frontend: Frontend,
  owners: Owners,
  type: ts.Type,
  described: Resource | undefined,
): Resource | undefined {
  const family = owners.familyOf(type);
  if (!family) return described;
  const holdings = owners.holdingsOf(family);
  if (described) return refined(family, described, holdings, owners.startsOf(type));
  const [first] = holdings;
  if (!first) return undefined;
  // A method that releases only some of what the object holds, as `stop()` beside `dispose()`, does not end it.
  const count = (name: string): number => holdings.filter(({ method }) => method === name).length;
  const closing = family.closingNames().toSorted((a, b) => count(b) - count(a));
  const release = closing.filter((name) => count(name) === count(closing[0] ?? ""));
  const ending = new Ending(family, release);
  const methods = owners.startsOf(type);
  const settle = type
    .getProperties()
    .map(({ name }) => name)
    .filter((name) => (guesses("ending-name", name) || closing.includes(name)) && !release.includes(name));
  const shown = holdings.find(({ method }) => method === release[0]) ?? first;
  return resourceOf({
    release,
    harmful: [],
    settle,
    inert: [],
    declared: false,
    terms: {},
    needs: ending.refusers(frontend, holdings),
    starts: methods && { methods, isUndoneOnFailure: true, isRestartable: !ending.isFinal },
    leak: ending.isCalledByItself ? "if-released" : "always",
    evidence: {
      kind: "class",
      method: `${declaredName(family.classes[0] ?? shown.source) ?? ""}.${shown.method}`,
      what: shown.what,
      place: placeOfNode(shown.source),
    },
  });
}

/** The body of a dispose method outranks what its symbol suggests. */
function refined(
  family: Family,
  described: Resource,
  holdings: readonly Holding[],
  starts: readonly string[] | undefined,
): Resource {
  const delegates = described.settle.filter((name) =>
    family.methodsNamed(name).some((method) => onlyCalls(method, described.release)),
  );
  const release = [...delegates, ...described.release];
  const ending = new Ending(family, release);
  const methods = starts ?? ending.starters;
  const undoes = (name: string): boolean =>
    family.methodsNamed(name).some((method) => has(method, isRethrowingHandler));
  return variantOf(described, {
    release,
    settle: described.settle.filter((name) => !delegates.includes(name)),
    inert: [...described.inert, ...ending.untouched(holdings.length > 0)],
    starts:
      methods.length > 0
        ? { methods, isUndoneOnFailure: methods.every(undoes), isRestartable: !ending.isFinal }
        : undefined,
    ...(described.leak === "always" &&
      ending.onlyCancels && { leak: "if-released", evidence: { kind: "guess", id: "cancels-only" } }),
  });
}

function onlyCalls(method: ts.Node, names: readonly string[]): boolean {
  const routine = signatureOf(method);
  const [only, other] = hasBody(routine) ? namesOf(routine).calls : [];
  return (
    only !== undefined &&
    !other &&
    names.includes(only.name ?? "") &&
    isSelf(receiverExpression(only.node) ?? method) &&
    !has(method, ts.isIfStatement)
  );
}

function isRethrowingHandler(node: ts.Node): boolean {
  return ts.isCatchClause(node) && has(node, ts.isCallExpression) && has(node, ts.isThrowStatement);
}

/** What the release methods of a class do, with all that they call. */
class Ending {
  readonly #members: ReadonlySet<ts.Node>;
  readonly #uses: readonly SelfUse[];
  /** The fields that they set to a constant. */
  readonly #flags: readonly string[];

  constructor(
    private readonly family: Family,
    private readonly release: readonly string[],
  ) {
    this.#members = family.reach(release.flatMap((name) => family.methodsNamed(name)));
    this.#uses = [...this.#members].flatMap(selfUsesOf);
    this.#flags = this.#uses.flatMap((use) =>
      use.kind === "written" && use.keys.length === 1 && literalOf(use.write.right) ? use.keys : [],
    );
  }

  /** Whether they set a flag that nothing else sets back. */
  get isFinal(): boolean {
    return this.#flags.some((flag) => this.#settersOf(flag).length === 0);
  }

  /** The methods that set a flag without which the release does nothing, as `start()` sets `isRunning`. */
  get starters(): string[] {
    const isGuard = ({ node: { parent } }: SelfUse): boolean =>
      ts.isPrefixUnaryExpression(parent) &&
      ts.isIfStatement(parent.parent) &&
      has(parent.parent.thenStatement, ts.isReturnStatement);
    const guards = this.#uses
      .filter(isGuard)
      .flatMap(({ keys }) => keys)
      .filter((key) => this.#flags.includes(key));
    const callers = this.family.callersOf(guards.flatMap((flag) => this.#settersOf(flag)));
    return this.family.makers.some((member) => callers.has(member))
      ? []
      : [...callers].flatMap((member) => declaredName(member) ?? []);
  }

  /** Whether one of the object's own callbacks, or a `finally` block of its own, releases it. */
  get isCalledByItself(): boolean {
    return this.release
      .flatMap((name) => this.family.usesNamed(name))
      .some(
        (use) =>
          !this.#members.has(use.member) &&
          (use.kind !== "method" || !isDirect(use) || isInFinally(use.node)),
      );
  }

  get onlyCancels(): boolean {
    const calls = [...this.#members]
      .map(signatureOf)
      .filter(hasBody)
      .flatMap((routine) => namesOf(routine).calls);
    const outward = calls.filter(
      ({ node }) => !isSelf(receiverExpression(node) ?? node) && !ts.isNewExpression(node),
    );
    return outward.length > 0 && outward.every(({ name }) => guesses("cancels-only", name));
  }

  /** The members that have nothing to do with the fields that the release works on. */
  untouched(withMethods: boolean): string[] {
    const touched = new Set(this.#uses.flatMap(({ keys }) => keys.slice(0, 1)));
    const written = new Set(
      this.#uses.flatMap(({ kind, keys }) => (kind === "written" ? keys.slice(0, 1) : [])),
    );
    const isWhole = (use: SelfUse): boolean => use.keys.length === 0 && use.kind !== "method";
    if (touched.size === 0 || this.#uses.some(isWhole)) return [];
    return this.family.members.flatMap((member) => {
      const name = spellingOf(member.name);
      if (
        name === undefined ||
        touched.has(name) ||
        this.#members.has(member) ||
        !(withMethods || !hasBody(signatureOf(member)) || ts.isGetAccessor(member))
      )
        return [];
      const uses = hasBody(signatureOf(member)) ? [...this.family.reach([member])].flatMap(selfUsesOf) : [];
      const isAbstract = hasModifier(member, ts.ModifierFlags.Abstract);
      // A getter that calls nothing can read on, in a field that the release leaves filled.
      const isPlain =
        ts.isGetAccessor(member) &&
        !has(member, (node) => ts.isCallExpression(node) || ts.isThrowStatement(node));
      const needs = isPlain ? written : touched;
      return isAbstract || uses.some((use) => isWhole(use) || needs.has(use.keys[0] ?? "")) ? [] : name;
    });
  }

  /** The methods that throw once the object is released, or that use a declared resource which it has released. */
  refusers(frontend: Frontend, holdings: readonly Holding[]): string[] {
    const refusing = this.isFinal
      ? this.#flags.flatMap((flag) => this.family.usesNamed(flag)).filter(isThrownOn)
      : [];
    const using = holdings.flatMap(({ field, source }) => {
      const held = frontend.resources.described(frontend.resultType({ node: source }));
      if (!held?.declared || held.terms.isUsable || this.#flags.includes(field)) return [];
      const fillers = this.family.callersOf(this.family.fillsOf(field).map(({ member }) => member));
      return this.family.usesNamed(field).filter((use) => {
        const key = use.isElement
          ? undefined
          : (use.keys[1] ?? (use.kind === "method" ? use.name : undefined));
        const isInert =
          key === undefined || [...held.inert, ...held.release].includes(key) || guesses("live-flag", key);
        return !isInert && !fillers.has(use.member);
      });
    });
    const isSure = (use: SelfUse): boolean =>
      !this.#members.has(use.member) &&
      isDirect(use) &&
      (refusing.includes(use) ||
        !selfUsesOf(use.member).some(({ keys }) => this.#flags.includes(keys[0] ?? "")));
    const members = this.family.callersOf([...refusing, ...using].filter(isSure).map(({ member }) => member));
    return [...members].flatMap((member) => (this.#members.has(member) ? [] : (declaredName(member) ?? [])));
  }

  #settersOf(flag: string): ts.Node[] {
    return this.family
      .fillsOf(flag)
      .map(({ member }) => member)
      .filter((member) => !this.#members.has(member) && !ts.isPropertyDeclaration(member));
  }
}

/** `if (this.isClosed) throw …`. */
function isThrownOn({ node }: SelfUse): boolean {
  const { parent } = node;
  return ts.isIfStatement(parent) && hasOwn(parent.thenStatement, ts.isThrowStatement);
}
