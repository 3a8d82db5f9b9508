// Which classes own a resource: a closing method releases a field that holds one, through any depth of classes. This
// reads syntax and types, and never runs the engine, which depends on it. It misses a class that is given its resources by
// any other code than its own static methods.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { code } from "../../base/finding.js";
import { Solver } from "../../base/solver.js";
import { calleeExpression } from "../../frontend/calls/callees.js";
import type { Frontend } from "../../frontend/frontend.js";
import { rootOf } from "../../frontend/outline/kill-keys.js";
import { asRelease } from "../../frontend/outline/releases.js";
import { isInTests } from "../../frontend/outline/tests.js";
import { membersByName } from "../../frontend/syntax/members.js";
import { declaredName, describe, isAmbient, parametersOf, unwrap } from "../../frontend/syntax/nodes.js";
import type { Use } from "../../frontend/syntax/uses.js";
import { declarationOfName } from "../../frontend/syntax/variables.js";
import { isEmitter } from "../../frontend/types/resources.js";
import { genericOf } from "../../frontend/types/type-kinds.js";
import type { CallNode } from "../../ir/graph.js";
import { type Evidence, placeOfNode } from "../../specs/evidence.js";
import { assumes, guesses } from "../../specs/guesses/index.js";
import { allFillsOf } from "./fills.js";
import { callsBehind, Family, isDirect, type SelfUse, selfUsesOf } from "./members.js";

/** Something real that an object holds. */
export interface Holding {
  /** The closing method that releases it. */
  readonly method: string;
  /** How a message names it, and the code that acquires it. */
  readonly what: string;
  readonly source: CallNode;
  readonly field: string;
  /** The members after which the object has it. */
  readonly members: readonly ts.Node[];
}

export class Owners {
  readonly #families = new Map<ts.Type, Family | undefined>();
  readonly #holdings = new Solver<Family, readonly Holding[]>({
    keyOf: (family) => family,
    initial: [],
    compute: (family) => this.#infer(family),
    isSame: (a, b) => a.length === b.length,
  });

  constructor(private readonly frontend: Frontend) {}

  /** A type's class and ancestors, if its code can be read. */
  familyOf(type: ts.Type): Family | undefined {
    const generic = genericOf(type) ?? type;
    return cached(this.#families, generic, () => {
      const made = generic.getSymbol()?.valueDeclaration;
      if (!made || !ts.isClassLike(made) || isAmbient(made)) return undefined;
      return new Family(
        this.frontend.lineages
          .of(generic)
          .declarations.filter(ts.isClassLike)
          .filter((node) => !isAmbient(node)),
      );
    });
  }

  holdingsOf(family: Family): readonly Holding[] {
    return this.#holdings.get(family);
  }

  /** Whether a use releases what is in a field. */
  releases(use: Use): boolean {
    if (use.keys.length === 0) return false;
    if (use.kind === "disposed" || asRelease(use) || (use.kind === "called" && use.isElement)) return true;
    if (use.kind === "method")
      return (
        guesses("ending-name", use.name) ||
        this.frontend.resources
          .described(this.frontend.types.roughly(use.node))
          ?.release.includes(use.name) === true
      );
    if (use.kind !== "passed") return false;
    const { consumes, ends } = this.frontend.callees.of(use.call).contract.model;
    return guesses("ending-name", use.name) || (consumes ?? ends) !== undefined;
  }

  /** Whether a call gives something that stays in use outside the program until it is released. */
  isReal(call: CallNode): boolean {
    const { callees, resources } = this.frontend;
    const { contract, model, name, body } = callees.of(call);
    const { owned, as, repeats, borrowed } = contract.model;
    if (borrowed !== undefined) return false;
    if (owned && as !== undefined) {
      const { leak = "always", lasting } = model?.types?.[as] ?? {};
      return lasting === true || (repeats ? isOnOutsider(call) : leak === "always");
    }
    const type = this.frontend.resultType({ node: call });
    const described = resources.described(type);
    if (described?.declared && described.leak === "always") return true;
    if (described?.evidence.kind === "guess") return false;
    const families = this.familiesBehind(type);
    if (families.length > 0) return families.some((family) => this.holdingsOf(family).length > 0);
    if (type.getCallSignatures().length > 0) return !body && guesses("factory-name", name);
    return described ? described.leak === "always" : this.#isClosableLibraryType(type);
  }

  /** The class of a value, or those that implement the closing methods of its interface. */
  familiesBehind(type: ts.Type): Family[] {
    const { lineages, callees, types } = this.frontend;
    const own = this.familyOf(type);
    if (own) return [own];
    const promised = lineages
      .of(type)
      .declarations.filter((node) => !isAmbient(node))
      .flatMap((node) => [...membersByName(node)]);
    const bodies = promised.flatMap(([name, members]) =>
      guesses("closing-name", name)
        ? members.flatMap((member) => callees.hierarchy.implementationsOf(member))
        : [],
    );
    return bodies.flatMap(
      ({ parent }) =>
        (ts.isClassLike(parent) && !isInTests(parent) && this.familyOf(types.instanceOf(parent))) || [],
    );
  }

  #isClosableLibraryType(type: ts.Type): boolean {
    const symbol = type.getSymbol();
    if (
      !symbol?.declarations?.some(isAmbient) ||
      !assumes("closable-library-type") ||
      guesses("closable-library-type", symbol.name)
    )
      return false;
    return (
      this.frontend.resources.isClosable(type) &&
      type.getProperties().some(({ name }) => guesses("library-closing-name", name))
    );
  }

  /** What closing an instance releases first, whatever that is, unless it closes itself. */
  firstReleaseIn(family: Family): Evidence | undefined {
    const closesItself = (use: SelfUse): boolean =>
      use.keys.length === 0 && !isDirect(use) && use.kind === "method" && guesses("closing-name", use.name);
    if (family.members.flatMap(selfUsesOf).some(closesItself)) return undefined;
    for (const method of family.closingNames()) {
      const release = usesOnClosing(family, method).find(
        (use) =>
          use.keys.length > 0 &&
          !isEmitter(use.member.parent) &&
          (asRelease(use) ?? (use.kind === "method" && guesses("unlistening-name", use.name))),
      );
      if (!release) continue;
      const what =
        release.kind === "method" && !asRelease(release) ? "a listener" : code(release.keys.join("."));
      return {
        kind: "class",
        method: `${declaredName(release.member.parent) ?? ""}.${method}`,
        what,
        place: placeOfNode(release.node),
      };
    }
    return undefined;
  }

  /** Whether a new object may release an argument of its constructor when it is closed. */
  mayReleaseArgument(call: ts.NewExpression, index: number): boolean {
    const type = this.frontend.resultType({ node: call });
    const family = this.familyOf(type);
    const { body } = this.frontend.callees.of(call);
    const parameter = body && parametersOf(body)[index];
    const field = parameter && family?.fieldOf(parameter);
    if (!family || field === undefined) return this.frontend.resources.isClosable(type);
    return family.usesNamed(field).some((use) => use.keys.length === 1 && this.releases(use));
  }

  #infer(family: Family): Holding[] {
    return family.closingNames().flatMap((method) => {
      const uses = usesOnClosing(family, method);
      const fields = new Set(
        uses
          .filter((use) => this.releases(use) && !(use.kind === "method" && guesses("process-end", use.name)))
          .flatMap(({ keys }) => keys.slice(0, 1)),
      );
      const held = [...fields].flatMap((field) => this.#heldIn(family, field));
      return [...held, ...registrationsIn(family, uses)].map((holding) => ({ ...holding, method }));
    });
  }

  #heldIn(family: Family, field: string): Omit<Holding, "method">[] {
    return allFillsOf(this.frontend, family, field).flatMap(({ value, member }) =>
      callsBehind(value)
        .filter((call) => !dependsOnOption(call) && this.isReal(call))
        .flatMap((source) => {
          const starts = this.startsOf(this.frontend.resultType({ node: source }));
          const starting = family
            .usesNamed(field)
            .filter((use) => use.kind === "method" && starts?.includes(use.name));
          const members = starts ? starting.map((use) => use.member) : [member];
          return members.length > 0
            ? { what: `the result of ${code(describe(source))}`, source, field, members }
            : [];
        }),
    );
  }

  /** For an object that holds nothing real when it is made, the methods after which it does. */
  startsOf(type: ts.Type): string[] | undefined {
    const family = this.familyOf(type);
    const filling = family?.callersOf(this.holdingsOf(family).flatMap(({ members }) => members));
    if (!family || !filling?.size || family.makers.some((member) => filling.has(member))) return undefined;
    return [...filling].flatMap((member) => declaredName(member) ?? []);
  }
}

/** Whether a call is on an import, a global or a parameter. A subscription to an object of one's own ends with it. */
function isOnOutsider(call: CallNode): boolean {
  const root = rootOf(calleeExpression(call));
  const declared = typeof root === "object" ? declarationOfName(root) : undefined;
  return typeof root === "object" && (!declared || ts.isParameter(declared.parent));
}

/** `parent?.subscribe()`, where `parent` need not be given. */
function dependsOnOption(call: CallNode): boolean {
  const root = rootOf(calleeExpression(call));
  const declared = typeof root === "object" ? declarationOfName(root)?.parent : undefined;
  return declared !== undefined && ts.isParameter(declared) && declared.questionToken !== undefined;
}

function usesOnClosing(family: Family, method: string): SelfUse[] {
  return [...family.reach(family.methodsNamed(method))].flatMap(selfUsesOf);
}

/** The listeners that an object adds to an emitter that it was given, and that these uses remove. */
function registrationsIn(family: Family, closing: readonly SelfUse[]): Omit<Holding, "method">[] {
  const emitters = new Set(
    closing.flatMap((use) =>
      use.kind === "method" && guesses("unlistening-name", use.name) ? use.keys.slice(0, 1) : [],
    ),
  );
  return [...emitters]
    .filter((field) => family.fillsOf(field).every(({ value }) => callsBehind(value).length === 0))
    .flatMap((field) =>
      family
        .usesNamed(field)
        .flatMap((use) =>
          use.kind === "method" && guesses("listener-name", use.name) && !passesOnListener(use.call)
            ? { what: "the listener", source: use.call, field, members: [use.member] }
            : [],
        ),
    );
}

/** An emitter's own `on`, which adds a listener of its caller's. */
function passesOnListener({ arguments: args }: ts.CallExpression): boolean {
  const listener = args[1] && unwrap(args[1]);
  const declared = listener && ts.isIdentifier(listener) ? declarationOfName(listener) : undefined;
  return declared !== undefined && ts.isParameter(declared.parent);
}
