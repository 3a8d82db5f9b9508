// What the members of a class do with `this`, by syntax, and which of them run which.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import { callsGiving, sourcesOfVariable } from "../../frontend/outline/releases.js";
import { membersByName } from "../../frontend/syntax/members.js";
import {
  declaredName,
  DISPOSERS,
  hasBody,
  isAccess,
  isPrivateMember,
  isStatic,
  lastNameOf,
  parametersOf,
  routineOf,
  signatureOf,
  spellingOf,
  unwrap,
} from "../../frontend/syntax/nodes.js";
import { contains, walk } from "../../frontend/syntax/tree.js";
import { isSelf, type Use, usesOf, usesOfBinding } from "../../frontend/syntax/uses.js";
import { declarationOfName } from "../../frontend/syntax/variables.js";
import { guesses } from "../../specs/guesses/index.js";

/** A use of `this`, or of something below it, by a member of a class. */
export type SelfUse = Use & { readonly member: ts.Node };

/** Where a member puts something into a field. */
export interface Fill {
  readonly field: string;
  readonly member: ts.Node;
  readonly value: ts.Expression;
  /** The assignment, the field's declaration, or the call that adds to it. */
  readonly node: ts.Node;
}

const usesByMember = new WeakMap<ts.Node, readonly SelfUse[]>();

export function selfUsesOf(member: ts.Node): readonly SelfUse[] {
  return cached(usesByMember, member, () => {
    const uses: SelfUse[] = [];
    walk(member, (node) => {
      if (isSelf(node))
        for (const use of usesOf(node)) uses.push({ ...asUseOfField(use, member.parent), member });
      // Other functions have a `this` of their own.
      return (
        node === member ||
        node.parent === member ||
        !(ts.isClassLike(node) || (hasBody(node) && !ts.isArrowFunction(node)))
      );
    });
    return uses;
  });
}

/** `this.unsubscribe()` calls what is in a field. */
function asUseOfField(use: Use, owner: ts.Node): Use {
  if (use.kind !== "method" || use.keys.length > 0) return use;
  const [field] = membersByName(owner).get(use.name) ?? [];
  const isField = field && ts.isPropertyDeclaration(field) && !hasBody(signatureOf(field));
  return isField
    ? { kind: "called", call: use.call, node: use.call.expression, keys: [use.name], isElement: false }
    : use;
}

/** The field or method of `this` at which a use starts. */
export function memberNameOf(use: Use): string | undefined {
  return use.keys[0] ?? (use.kind === "method" ? use.name : undefined);
}

/** The field of `this` in which a use stores the value. */
export function fieldStoredIn(use: Use): string | undefined {
  if (use.kind !== "stored" || use.keys.length > 0) return undefined;
  const { target } = use;
  if (ts.isPropertyDeclaration(target)) return spellingOf(target.name);
  return isAccess(target) && isSelf(target.expression) ? lastNameOf(target) : undefined;
}

/** A class with the ancestors, and perhaps the heirs, whose code can be read. */
export class Family {
  readonly members: readonly ts.ClassElement[];
  readonly #byName = new Map<string, ts.ClassElement[]>();
  #usesByName?: Map<string | undefined, SelfUse[]>;

  constructor(readonly classes: readonly ts.ClassLikeDeclaration[]) {
    this.members = classes.flatMap(({ members }) => members.filter((member) => !isStatic(member)));
    for (const member of this.members) append(this.#byName, spellingOf(member.name) ?? "", member);
  }

  /** The members of this name that have code, nearest first. */
  methodsNamed(name: string | undefined): ts.ClassElement[] {
    return name === undefined
      ? []
      : (this.#byName.get(name) ?? []).filter((member) => hasBody(signatureOf(member)));
  }

  /** The methods that callers can end an instance with, going by their names. */
  closingNames(known: readonly string[] = []): string[] {
    const isCallable = (member: ts.Node, name: string): boolean =>
      !isPrivateMember(member, name) &&
      !ts.isAccessor(member) &&
      !onlyThrows(member) &&
      parametersOf(signatureOf(member)).every(
        (each) => each.questionToken ?? each.initializer ?? each.dotDotDotToken,
      );
    return [...this.#byName.keys()].filter(
      (name) =>
        (known.includes(name) || DISPOSERS.includes(name) || guesses("closing-name", name)) &&
        this.methodsNamed(name).some((member) => isCallable(member, name)),
    );
  }

  /** What runs when an instance is made. */
  get makers(): ts.ClassElement[] {
    return this.members.filter(
      (member) =>
        ts.isConstructorDeclaration(member) ||
        (ts.isPropertyDeclaration(member) && !hasBody(signatureOf(member))),
    );
  }

  usesNamed(name: string): readonly SelfUse[] {
    if (!this.#usesByName) {
      this.#usesByName = new Map();
      for (const use of this.members.flatMap(selfUsesOf)) append(this.#usesByName, memberNameOf(use), use);
    }
    return this.#usesByName.get(name) ?? [];
  }

  /** Some members, and all that they run through `this`, by the uses that `count`. */
  reach(start: readonly ts.Node[], counts: (use: SelfUse) => boolean = () => true): Set<ts.Node> {
    const reached = new Set(start);
    for (const member of reached)
      for (const use of selfUsesOf(member))
        if (counts(use)) for (const next of this.methodsNamed(memberNameOf(use))) reached.add(next);
    return reached;
  }

  /** Some members, and all that call them at once. */
  callersOf(start: readonly ts.Node[]): Set<ts.Node> {
    const callers = new Set(start);
    for (const member of callers)
      for (const use of this.usesNamed(declaredName(member) ?? ""))
        if (use.kind === "method" && use.keys.length === 0 && isDirect(use)) callers.add(use.member);
    return callers;
  }

  /** The names under which other code can get at a field: its own, and those of the members that return it. */
  outletsOf(field: string): string[] {
    const givers = this.usesNamed(field)
      .filter(({ kind, keys }) => kind === "returned" && keys.length === 1)
      .map(({ member }) => declaredName(member) ?? "");
    const isHidden = this.classes
      .flatMap((each) => membersByName(each).get(field) ?? [])
      .some((member) => isPrivateMember(member, field));
    return isHidden ? givers : [...givers, field];
  }

  /** The field in which a parameter of the constructor is kept. */
  fieldOf(parameter: ts.ParameterDeclaration): string | undefined {
    if (ts.isParameterPropertyDeclaration(parameter, parameter.parent)) return spellingOf(parameter.name);
    const store = usesOfBinding(parameter.name).find(
      ({ kind, keys, isElement }) => kind === "stored" && keys.length === 0 && !isElement,
    );
    return store && fieldStoredIn(store);
  }

  /** What is assigned to a field, or given to one of its methods. */
  fillsOf(field: string): Fill[] {
    const declared = (this.#byName.get(field) ?? []).flatMap((member) =>
      ts.isPropertyDeclaration(member) && member.initializer
        ? { field, member, value: member.initializer, node: member }
        : [],
    );
    const later = this.usesNamed(field).flatMap((use): Fill[] => {
      const { member, keys } = use;
      if (keys.length !== 1) return [];
      if (use.kind === "written") return [{ field, member, value: use.write.right, node: use.write }];
      const value =
        use.kind === "method" && guesses("store-name", use.name) ? use.call.arguments.at(-1) : undefined;
      return value && use.kind === "method" ? [{ field, member, value, node: use.call }] : [];
    });
    return [...declared, ...later];
  }
}

/** Whether a use runs as a part of its member, and not in a callback. */
export function isDirect({ node, member }: Pick<SelfUse, "node" | "member">): boolean {
  const routine = ts.findAncestor(node, hasBody);
  return !routine || !contains(member, routine) || routine === signatureOf(member);
}

/** The calls whose result a value may be, through the variables of its function. */
export function callsBehind(value: ts.Expression): (ts.CallExpression | ts.NewExpression)[] {
  const node = unwrap(value);
  const declared = ts.isIdentifier(node) ? declarationOfName(node) : undefined;
  if (!declared) return callsGiving(node);
  return ts.isVariableDeclaration(declared.parent) && routineOf(declared) === routineOf(node)
    ? sourcesOfVariable(declared).flatMap((source) =>
        ts.isCallExpression(source) || ts.isNewExpression(source) ? source : [],
      )
    : [];
}

/** `close() { throw new Error("unsupported"); }`. */
function onlyThrows(member: ts.Node): boolean {
  const routine = signatureOf(member);
  const [first] = hasBody(routine) && ts.isBlock(routine.body) ? routine.body.statements : [];
  return first !== undefined && ts.isThrowStatement(first);
}
