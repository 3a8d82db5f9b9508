// Asking the type checker is most of what a typed rule costs, so the analyser first asks a cheaper question: could
// a call with this name matter at all? The sets here may say yes wrongly, as they go by spelling. They follow
// renames, and what they admit is then resolved by symbol.
import ts from "typescript";
import { cached, once } from "../base/collections.js";
import { experiments } from "../base/experiments.js";
import { calleeExpression } from "../frontend/calls/callees.js";
import type { ModelIndex } from "../frontend/contracts/model-index.js";
import { anchorOf, sharesOf } from "../frontend/file-shares.js";
import { fileNames, type OwnCall } from "../frontend/outline/file-names.js";
import { AS_TYPE, isPlainlyBuiltIn } from "../frontend/outline/keys.js";
import { forEachOperand, type Root } from "../frontend/outline/kill-keys.js";
import { rolesOf } from "../frontend/outline/locals.js";
import { DISPOSED, GETTER } from "../frontend/outline/relations.js";
import type { CallNode } from "../ir/graph.js";
import type { Tie } from "./call-steps.js";
import { learntSeedsOf } from "./learnt.js";
import { isPlatform, type Origins, originsOf } from "./origins.js";
import { prefixesByName, Reach } from "./reach.js";
import { type Seed, Seeds } from "./seeds.js";

/** A set that is worked out when it is first asked. */
type Names = (name: string | undefined) => boolean;

/** The seeds that matter by being there at all. */
type Feature = "sync" | "spin" | "backOff" | "guarded" | "pin";

const namesIn = sharesOf((file, program) => (isPlatform(file, program) ? undefined : fileNames(file)));
const tagsIn = sharesOf((file) => {
  const tags = file.isDeclarationFile
    ? []
    : fileNames(file).calls.filter(({ node }) => ts.isTaggedTemplateExpression(node));
  return tags.length > 0
    ? new Seeds().add("lock", ...new Set(tags.flatMap(({ name }) => name ?? [])))
    : undefined;
});

export class ProgramNames {
  readonly #origins: Origins;
  readonly #reach: Reach;
  readonly #reached = new Map<string, ReadonlySet<string>>();
  readonly #present = new Map<Seed, boolean>();
  readonly #marks = new Map<string, readonly string[]>();

  /** The roles in which each name may kill. */
  #killers?: ReadonlyMap<string, readonly string[]>;

  /** Its result may be a resource that the caller owns. */
  readonly mayAcquire = this.#closure("acquire", "yields");
  /** Its result may be a resource that always has to be released. */
  readonly mayOwe = this.#closure("owe", "yields");
  /** A call under one of these keys may release, consume or invalidate an operand. */
  readonly #killKeys = this.#keys("kill", "kills");

  /** It may take a lock, need one, or wait under one. */
  readonly mayLock = this.#closure("lock", "waits");
  /** Its own contract may be about a lock. */
  readonly mayBeLockMember = this.#closure("lock");
  readonly mayRequireLock = this.#closure("require");
  readonly mayWaitOnLock = this.#closure("wait");
  /** It may hold a lock for its caller, or around a callback. */
  readonly mayHold = this.#closure("hold", "relays");
  /** Its result may be the guard of a lock. */
  readonly mayGiveGuard = this.#closure("guard", "yields");
  readonly maySleep = this.#closure("sleep", "calls");
  readonly mayThrow = this.#closure("throw", "calls");
  readonly mayNeverReturn = this.#closure("never", "yields");
  /** It may lend or give its callback something. */
  readonly mayLend = this.#closure("lend");
  /** It may begin a transaction, or start some other duty that is not its result. */
  readonly mayStartProtocol = this.#closure("protocol");
  readonly mayEvict = this.#closure("evict");
  /** Its result may be the same resource as one of its operands. */
  readonly mayAlias = this.#closure("alias");
  readonly mayPin = this.#closure("pin", "yields");
  readonly mayBeGuarded = this.#closure("guarded");

  constructor(program: ts.Program, models: ModelIndex) {
    const origins = originsOf(program, models);
    const tags = origins.seeds.some(({ lists }) => lists.has("tag")) ? tagsIn(program) : [];
    this.#origins = { ...origins, seeds: [...origins.seeds, ...tags, ...learntSeedsOf(program)] };
    this.#reach = new Reach(anchorOf(program), namesIn(program));
  }

  /** The declarations that carry a tag. */
  get tagged(): readonly ts.Node[] {
    return this.#origins.tagged;
  }

  /** Whether this very call may kill one of its operands. */
  mayKillAt(call: CallNode, name: string | undefined): boolean {
    return this.#mayKillSome(call, name, () => true);
  }

  /** Whether that operand may have come from whoever runs the routine. */
  mayKillInputAt({ node, name, caller }: OwnCall): boolean {
    return this.#mayKillSome(node, name, (root) => !root || rolesOf(root, caller).length > 0);
  }

  #mayKillSome(call: CallNode, name: string | undefined, matters: (root?: Root) => boolean): boolean {
    if (experiments.withoutGates) return true;
    const roles = this.#rolesOfKiller(name);
    const callee = calleeExpression(call);
    if (!roles || isPlainlyBuiltIn(callee)) return false;
    let may = false;
    forEachOperand(call, (role, root) => void (may ||= roles.includes(role) && matters(root)));
    return may;
  }

  /** Whether a function with this name may kill an operand in any role. */
  mayKill(name: string | undefined): boolean {
    return experiments.withoutGates || this.#rolesOfKiller(name) !== undefined;
  }

  #rolesOfKiller(name: string | undefined): readonly string[] | undefined {
    this.#killers ??= prefixesByName(this.#killKeys());
    return name === undefined ? undefined : this.#killers.get(name);
  }

  /** Whether anything in the program was seeded as this. */
  has(seed: Feature): boolean {
    return (
      experiments.withoutGates ||
      cached(this.#present, seed, () => this.#origins.seeds.some(({ lists }) => lists.has(seed)))
    );
  }

  /** Whether some `using` declaration takes the result of a function with this name. */
  mayBeDisposed(name: string): boolean {
    return experiments.withoutGates || this.#marksOf(name).includes(DISPOSED);
  }

  mayBeGetter(name: string): boolean {
    return experiments.withoutGates || this.#marksOf(name).includes(GETTER);
  }

  /** The names that `name` is imported, exported or copied under, and itself. */
  spellingsOf(name: string): Set<string> {
    return this.#reach.from([name]);
  }

  #marksOf(name: string): readonly string[] {
    return cached(this.#marks, name, () => [...new Set(this.#reach.next("marks", name))]);
  }

  #closure(seed: Seed, relation?: Tie): Names {
    const keys = this.#keys(seed, relation);
    return (name) => experiments.withoutGates || (name !== undefined && keys().has(name));
  }

  #keys(seed: Seed, relation?: Tie): () => ReadonlySet<string> {
    return once(() => this.#keysOf(seed, relation));
  }

  #keysOf(seed: Seed, relation?: Tie): ReadonlySet<string> {
    const question = `${seed} ${relation ?? ""}`;
    return cached(this.#reached, question, () => {
      const seeds = [
        ...this.#origins.seeds.flatMap(({ lists }) => lists.get(seed) ?? []),
        ...this.#typesSeededAs(seed),
        // Whoever is given a guard holds its lock.
        ...(seed === "hold" ? this.#keysOf("guard", "yields") : []),
      ];
      // Where some lock is taken without waiting, a call need not be waited for to matter.
      return this.#reach.lasting(
        question,
        seeds,
        (relation === "waits" || relation === "relays") && this.has("sync") ? "calls" : relation,
      );
    });
  }

  /** Of the types with a dispose method, an emitter and its heirs need not always be disposed. */
  #typesSeededAs(seed: Seed): string[] {
    if (seed !== "acquire" && seed !== "owe") return [];
    const emitters = seed === "owe" ? this.#origins.disposables.filter(({ isEmitter }) => isEmitter) : [];
    const family =
      emitters.length > 0
        ? this.#reach.from(
            emitters.map(({ key }) => key),
            "heirs",
          )
        : undefined;
    return this.#origins.disposables
      .filter(({ isEmitter, base }) => !family || !(isEmitter || family.has(base ?? "")))
      .map(({ name }) => AS_TYPE + name);
  }
}
