// Asking the type checker is most of what a typed rule costs, so the analyser first asks a cheaper question: could
// a call with this name matter at all? The sets here may say yes wrongly, as they go by spelling. They follow
// renames, and what they admit is then resolved by symbol.
import ts from "typescript";
import { cached } from "../collections.js";
import type { CallNode } from "../contracts/callees.js";
import type { Model } from "../contracts/model.js";
import { coversFile, isStandardLibrary, type ModelIndex, packageOf } from "../contracts/model-index.js";
import { PLATFORM } from "../models/entries.js";
import { type DisposableType, fileNames, type FileNames } from "./file-names.js";
import { AS_TYPE, prefixOf } from "./keys.js";
import { forEachOperand } from "./kill-keys.js";
import { Reach } from "./reach.js";
import { DISPOSED, GETTER, type RelationName, type Relations } from "./relations.js";
import { CONVENTIONS, type Seed, type Seeds, seedsOfFile, seedsOfModel } from "./seeds.js";

/** A set that is worked out when it is first asked. */
type Names = (name: string | undefined) => boolean;

/** What a file adds to any program that has it. */
interface Share {
  readonly names: FileNames;
  readonly seeds: Seeds;
  /** The packages that it may hold the declarations of. */
  readonly packages: readonly string[];
}

const shares = new WeakMap<ModelIndex, WeakMap<ts.SourceFile, Share | null>>();
const bareNames = new WeakMap<ReadonlySet<string>, ReadonlySet<string>>();

export class ProgramNames {
  /** The files that are not the platform's own. */
  readonly files: FileNames[] = [];
  readonly #seeds: Seeds[] = [CONVENTIONS];
  readonly #disposables: DisposableType[] = [];
  readonly #reach: Reach;
  readonly #reached = new Map<string, ReadonlySet<string>>();
  readonly #present = new Map<Seed, boolean>();
  readonly #marks = new Map<string, readonly string[]>();
  readonly #overriders = new Map<string, ts.Node[]>();
  #killers?: ReadonlySet<string>;

  /** Its result may be a resource that the caller owns. */
  readonly mayAcquire = this.#closure("acquire", "yields");
  /** Its result may be a resource that always has to be released. */
  readonly mayOwe = this.#closure("owe", "yields");
  /** A call under this key may release, consume or invalidate an operand. */
  readonly killsAs = this.#closure("kill", "kills");
  /** It may take a lock, need one, or wait under one. */
  readonly mayLock = this.#closure("lock", "waits");
  /** Its own contract may be about a lock. */
  readonly mayBeLockMember = this.#closure("lock");
  /** It may hold a lock for its caller, or around a callback. */
  readonly mayHold = this.#closure("hold", "waits");
  /** Its result may be the guard of a lock. */
  readonly mayGiveGuard = this.#closure("guard", "yields");
  readonly maySleep = this.#closure("sleep", "calls");
  readonly mayThrow = this.#closure("throw", "calls");
  readonly mayNeverReturn = this.#closure("never", "yields");
  /** It may lend or give its callback something. */
  readonly mayLend = this.#closure("lend");
  /** Its result may be the same resource as one of its operands. */
  readonly mayAlias = this.#closure("alias");
  readonly mayPin = this.#closure("pin", "yields");
  readonly mayBeGuarded = this.#closure("guarded");

  constructor(program: ts.Program, models: ModelIndex) {
    const known = cached(shares, models, () => new WeakMap<ts.SourceFile, Share | null>());
    const relations = new Set<Relations>();
    const installed = new Set(PLATFORM);
    for (const file of program.getSourceFiles()) {
      let share = known.get(file);
      if (share === undefined) known.set(file, (share = shareOf(file, program, models)));
      if (!share) continue;
      this.files.push(share.names);
      relations.add(share.names.relations);
      if (share.seeds.lists.size > 0) this.#seeds.push(share.seeds);
      for (const type of share.names.disposables) this.#disposables.push(type);
      for (const name of share.packages) installed.add(name);
    }
    this.#reach = new Reach(program, relations);
    for (const model of models.models)
      if (isPresent(model, program, installed)) this.#seeds.push(seedsOfModel(model));
  }

  /** Whether this very call may kill one of its operands. */
  mayKillAt(call: CallNode, name: string | undefined): boolean {
    let may = false;
    if (this.mayKill(name)) forEachOperand(call, (role) => void (may ||= this.killsAs(role + (name ?? ""))));
    return may;
  }

  /** Whether a function with this name may kill an operand in any role. */
  mayKill(name: string | undefined): boolean {
    this.#killers ??= withoutPrefixes(this.#keysOf("kill", "kills"));
    return name !== undefined && this.#killers.has(name);
  }

  /** Whether anything in the program was seeded as this. */
  has(seed: Seed): boolean {
    return cached(this.#present, seed, () => this.#seeds.some(({ lists }) => lists.has(seed)));
  }

  /** Whether some `using` declaration takes the result of a function with this name. */
  isDisposedSomewhere(name: string): boolean {
    return this.#marksOf(name).includes(DISPOSED);
  }

  mayBeGetter(name: string): boolean {
    return this.#marksOf(name).includes(GETTER);
  }

  /** The subclasses that declare a method with this name. */
  overridersOf(name: string): ts.Node[] {
    return cached(this.#overriders, name, () =>
      this.files.flatMap(({ overriders }) => overriders.get(name) ?? []),
    );
  }

  /** The names that `name` is imported, exported or copied under, and itself. */
  spellingsOf(name: string): Set<string> {
    return this.#reach.from([name]);
  }

  #marksOf(name: string): readonly string[] {
    return cached(this.#marks, name, () => [...new Set(this.#reach.next("marks", name))]);
  }

  #closure(seed: Seed, relation?: RelationName): Names {
    let keys: ReadonlySet<string> | undefined;
    return (name) => name !== undefined && (keys ??= this.#keysOf(seed, relation)).has(name);
  }

  #keysOf(seed: Seed, relation?: RelationName): ReadonlySet<string> {
    const question = `${seed} ${relation ?? ""}`;
    return cached(this.#reached, question, () => {
      const seeds = [
        ...this.#seeds.flatMap(({ lists }) => lists.get(seed) ?? []),
        ...this.#typesSeededAs(seed),
      ];
      // Where some lock is taken without waiting, a call need not be waited for to matter.
      return this.#reach.lasting(
        question,
        seeds,
        relation === "waits" && this.has("sync") ? "calls" : relation,
      );
    });
  }

  /** Of the types with a dispose method, an emitter and its heirs need not always be disposed. */
  #typesSeededAs(seed: Seed): string[] {
    if (seed !== "acquire" && seed !== "owe") return [];
    const emitters = seed === "owe" ? this.#disposables.filter(({ isEmitter }) => isEmitter) : [];
    const family =
      emitters.length > 0
        ? this.#reach.from(
            emitters.map(({ key }) => key),
            "heirs",
          )
        : undefined;
    return this.#disposables
      .filter(({ isEmitter, base }) => !family || !(isEmitter || family.has(base ?? "")))
      .map(({ name }) => AS_TYPE + name);
  }
}

/** All that matters about the standard library, and Node's, is in models. */
function shareOf(file: ts.SourceFile, program: ts.Program, models: ModelIndex): Share | null {
  const own = packageOf(file);
  if (isStandardLibrary(file, program) || PLATFORM.includes(own ?? "")) return null;
  const declared = file.statements.filter(ts.isModuleDeclaration).map(({ name }) => name.text);
  const typed = own?.replace(/^@types\/(.*)__/, "@$1/").replace(/^@types\//, "");
  return {
    names: fileNames(file),
    seeds: seedsOfFile(file, models),
    packages: [...new Set([own, typed, ...declared])].filter((name) => name !== undefined),
  };
}

function isPresent({ from }: Model, program: ts.Program, installed: ReadonlySet<string>): boolean {
  const isInstalled = (name: string): boolean =>
    name.startsWith(".")
      ? program.getSourceFiles().some((file) => coversFile(name, file, program))
      : name.startsWith("node:") || installed.has(name);
  return from?.some(isInstalled) ?? true;
}

function withoutPrefixes(keys: ReadonlySet<string>): ReadonlySet<string> {
  return cached(bareNames, keys, () => new Set([...keys].map((key) => key.slice(prefixOf(key).length))));
}
