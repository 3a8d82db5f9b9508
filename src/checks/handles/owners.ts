// Whether a collection owns its handles or only lists them, by what its file does with them in any order.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { tellsLiveness } from "../../engine/answers.js";
import { THIS } from "../../frontend/contracts/contract.js";
import { callsGiving } from "../../frontend/outline/releases.js";
import { isAssignment, isClosure, parametersOf, spellingOf, unwrap } from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import { type Use, usesOf, usesOfBinding } from "../../frontend/syntax/uses.js";
import { declarationOfName } from "../../frontend/syntax/variables.js";
import type { Project } from "../../infer/project.js";
import { LIVE, RELEASED } from "../../specs/effect.js";
import { type Access, isEmpty } from "./accesses.js";
import type { Collection } from "./collections.js";

/** What becomes of a handle at one use. */
type Fate = "released" | "returned" | "taken" | "used";

export class Ownership {
  readonly #fates = new Map<Access, readonly Fate[]>();
  #isSoleOwner?: boolean;

  constructor(
    private readonly project: Project,
    private readonly collection: Collection,
  ) {}

  /** Whether what an access gives may be released, or go where it could be. */
  mayTake(access: Access): boolean {
    return this.#fatesAt(access).some((fate) => fate !== "used");
  }

  /** Whether some code releases what it finds in the collection. */
  get releasesEntries(): boolean {
    return this.collection.accesses.some((access) => this.#fatesAt(access).includes("released"));
  }

  /** Whether the callback of `filter` does no more than read the data of each entry. */
  onlyReads({ arguments: [callback] }: ts.CallExpression): boolean {
    const [entry] = callback && isClosure(callback) ? callback.parameters : [];
    const isRead = (use: Use): boolean =>
      use.keys.length > 0 && !use.keys.some(tellsLiveness) && this.#fateOf(use) === "used";
    return entry !== undefined && usesOfBinding(entry.name).every(isRead);
  }

  /** Whether nothing but the collection leads to its handles, so that one is lost with its entry. */
  get isSoleOwner(): boolean {
    return (this.#isSoleOwner ??= this.#inferSoleOwner());
  }

  #fatesAt(access: Access): readonly Fate[] {
    const { kind, node } = access;
    if (kind !== "get" && kind !== "take" && kind !== "other") return [];
    const isReplaced = isAssignment(node.parent) && node.parent.left === node;
    return cached(this.#fates, access, () =>
      isReplaced ? ["taken"] : usesOf(node).map((use) => this.#fateOf(use)),
    );
  }

  #inferSoleOwner(): boolean {
    const { accesses, declaration } = this.collection;
    const fills = accesses.flatMap((access) => (access.kind === "set" ? access : []));
    const origins = fills.map((fill) => this.#originOf(fill.value, fill));
    if (origins.includes("shared")) return false;
    if (this.releasesEntries) return true;
    const { initializer } = declaration as ts.VariableDeclaration;
    return (
      (ts.isAccessor(declaration) || (initializer !== undefined && isEmpty(initializer))) &&
      origins.includes("new") &&
      !origins.includes("given") &&
      !accesses.some((access) => access.kind !== "take" && this.mayTake(access))
    );
  }

  /** Where a handle that is put in comes from. It is `shared` if its routine has another use for its ownership. */
  #originOf(
    expression: ts.Expression,
    fill: Access,
    path = this.collection.path,
  ): "new" | "given" | "shared" {
    const value = unwrap(expression);
    const [key] = path;
    if (key !== undefined && ts.isObjectLiteralExpression(value)) {
      const field = value.properties.find(({ name }) => spellingOf(name) === key);
      const inner = field && (ts.isPropertyAssignment(field) ? field.initializer : field.name);
      return inner && ts.isExpression(inner) ? this.#originOf(inner, fill, []) : "given";
    }
    const name = ts.isIdentifier(value) ? declarationOfName(value) : undefined;
    if (!name) return this.#isNew(value) ? "new" : "given";
    const source = (name.parent as ts.VariableDeclaration).initializer;
    const isOwnEntry = this.collection.accesses.some(
      ({ kind, node }) => kind !== "delete" && source && contains(source, node),
    );
    // What is returned is only lent if the collection is seen to release it.
    const isOwning = (fate: Fate): boolean => (fate === "returned" ? !this.releasesEntries : fate !== "used");
    const isElsewhere = (use: Use): boolean =>
      !contains(fill.node, use.node) && isOwning(this.#fateOf(use, path));
    if (!isOwnEntry && usesOfBinding(name).some(isElsewhere)) return "shared";
    return source && ts.isVariableDeclaration(name.parent) && this.#isNew(source) ? "new" : "given";
  }

  #isNew(value: ts.Expression): boolean {
    const calls = callsGiving(value);
    return calls.length > 0 && calls.every((call) => this.project.callees.of(call).contract.model.owned);
  }

  #fateOf(use: Use, path = this.collection.path): Fate {
    const { types, callees, effects } = this.project;
    const { resource } = this.collection;
    const holdsHandle = use.keys.every((key, depth) => key === path[depth]);
    if (!holdsHandle || !this.project.isObject(types.roughly(use.node))) return "used";
    const keys = path.slice(use.keys.length);
    switch (use.kind) {
      case "disposed":
        return "released";
      case "returned":
        return "returned";
      case "stored":
        return "taken";
      case "method": {
        const { contract, standard, name } = callees.of(use.call);
        if (standard !== undefined) return FOLLOWED.includes(name) ? "used" : "taken";
        if (keys.length > 0) return "taken";
        return resource.release.includes(name) || contract.names("consumes", THIS, 0) ? "released" : "used";
      }
      case "passed": {
        const callee = callees.of(use.call);
        if (callee.standard === "ObjectConstructor" && callee.name === "keys") return "used";
        const [visitor] = use.index < 0 ? (use.call.arguments ?? []) : [];
        const routine = visitor ? callees.functionOf(visitor) : callee.body;
        const root = routine && parametersOf(routine)[Math.max(use.index, 0)];
        const isOne = use.index < 0 || this.project.resourceAt(use.node) !== undefined;
        if (!root || !isOne) return "taken";
        const { normal, outputs } = effects.of({ routine, root, keys, resource });
        return normal & RELEASED ? "released" : normal === LIVE && outputs.length === 0 ? "used" : "taken";
      }
      default:
        return "used";
    }
  }
}

/** Whether the code of an access expects dead handles in the collection. */
export function asksLiveness({ node }: Access): boolean {
  return usesOf(node).some(({ keys }) => keys.some(tellsLiveness));
}

/** The methods of a collection that give no entry away, or whose results and callbacks `usesOf` follows. */
const FOLLOWED: readonly string[] =
  "keys values entries forEach map filter find findIndex some every at slice includes indexOf has get".split(
    " ",
  );
