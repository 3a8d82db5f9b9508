// Asking the type checker is most of what a typed rule costs, so the analyser first asks a cheaper question: could
// a call with this name matter at all? The sets here may say yes wrongly, as they go by spelling. They follow
// renames, and what they admit is then resolved by symbol.
import ts from "typescript";
import { append, cached } from "../collections.js";
import type { CallNode } from "../contracts/callees.js";
import { GIVES_RELEASER, RUNS_EXCLUSIVELY } from "../contracts/conventions.js";
import type { MemberModel, Model, TypeModel } from "../contracts/model.js";
import { coversFile, isStandardLibrary, packageOf } from "../contracts/model-index.js";
import { USUAL_RELEASES } from "../contracts/resources.js";
import { memberModelOfTags, typeModelOfTags } from "../contracts/tag-model.js";
import { findTag } from "../contracts/tags.js";
import { PLATFORM } from "../models/entries.js";
import { ASYNC_DISPOSE, declaredName, DISPOSE, isAsync } from "../syntax.js";
import { fileNames, type FileNames } from "./file-names.js";
import {
  AS_FACTORY,
  AS_TYPE,
  KILLS_ARGUMENTS,
  KILLS_CAPTURED,
  KILLS_FIELD,
  KILLS_RECEIVER,
  killsArgument,
  NEVER,
  prefixOf,
  THROWS,
} from "./keys.js";
import { forEachOperand } from "./kill-keys.js";
import { MergedRelations, type RelationName } from "./merged.js";
import { functionNamesIn, shapesIn } from "./shapes.js";

type Seed =
  | "acquire"
  | "kill"
  | "lock"
  | "throw"
  | "never"
  | "lend"
  | "pin"
  | "guarded"
  | "sleep"
  | "alias"
  | "guard"
  | "hold"
  | "spin"
  | "backOff"
  /** A lock, or a requirement, that matters to a caller who does not wait. */
  | "sync";

/** A set that is worked out when it is first asked. */
type Names = (name: string | undefined) => boolean;

const platformFiles = new WeakMap<ts.SourceFile, boolean>();
const packagesByFile = new WeakMap<ts.SourceFile, (string | undefined)[]>();

export class ProgramNames {
  readonly #sources: ts.SourceFile[];
  /** The files that are not the platform's own. */
  readonly files: readonly FileNames[];
  readonly #relations: MergedRelations;

  #packages?: Set<string | undefined>;
  #getters?: Set<string>;
  #disposed?: Set<string>;
  readonly #overriders = new Map<string, ts.Node[]>();
  readonly #seeds = new Map<Seed, string[]>();

  /** Its result may be a resource that the caller owns. */
  readonly mayAcquire = this.#closure("acquire", "yields");
  /** A call under this key may release, consume or invalidate an operand. */
  readonly killsAs = this.#closure("kill", "kills");
  /** It may take a lock, need one, or wait under one. */
  readonly mayLock = this.#closure("lock", () => (this.has("sync") ? "calls" : "waits"));
  /** Its own contract may be about a lock. */
  readonly mayBeLockMember = this.#closure("lock");

  /** It may hold a lock for its caller, or around a callback. */
  readonly mayHold = this.#closure("hold", () => (this.has("sync") ? "calls" : "waits"));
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

  constructor(
    private readonly program: ts.Program,
    models: readonly Model[],
  ) {
    // All that matters about the standard library, and Node's, is in models.
    const isPlatform = (file: ts.SourceFile): boolean =>
      isStandardLibrary(file, program) || PLATFORM.includes(packageOf(file) ?? "");
    this.#sources = program
      .getSourceFiles()
      .filter((file) => !cached(platformFiles, file, () => isPlatform(file)));
    this.files = this.#sources.map(fileNames);
    this.#relations = new MergedRelations(program, this.files);
    this.#seed("acquire", DISPOSE, `${AS_TYPE}Disposable`, `${AS_TYPE}AsyncDisposable`);
    this.#seedReleases([DISPOSE, ASYNC_DISPOSE, ...USUAL_RELEASES]);
    this.#seed("throw", THROWS);
    this.#seed("acquire", ...GIVES_RELEASER);
    this.#seed("lock", ...GIVES_RELEASER, ...RUNS_EXCLUSIVELY);
    this.#seed("guard", ...GIVES_RELEASER);
    this.#seed("hold", ...GIVES_RELEASER, ...RUNS_EXCLUSIVELY);
    this.#seed("never", NEVER, "fail");
    for (const model of models) if (this.#isPresent(model)) this.#seedModel(model);
    for (const { tagged } of this.files) tagged.forEach((node) => this.#seedTags(node));
  }

  /** Whether this very call may kill one of its operands. */
  mayKillAt(call: CallNode, name: string | undefined): boolean {
    let may = false;
    forEachOperand(call, (role) => void (may ||= this.killsAs(`${role}${name ?? ""}`)));
    return may;
  }

  mayKill(name: string | undefined): boolean {
    return [KILLS_RECEIVER, KILLS_FIELD, KILLS_CAPTURED, ...KILLS_ARGUMENTS].some((role) =>
      this.killsAs(`${role}${name ?? ""}`),
    );
  }

  /** Whether anything in the program was seeded as this. */
  has(seed: Seed): boolean {
    return this.#seeds.has(seed);
  }

  /** Whether some `using` declaration takes the result of a function with this name. */
  isDisposedSomewhere(name: string): boolean {
    this.#disposed ??= new Set(this.files.flatMap(({ disposed }) => [...disposed]));
    return this.#disposed.has(name);
  }

  mayBeGetter(name: string): boolean {
    this.#getters ??= new Set(this.files.flatMap(({ getters }) => [...getters]));
    return this.#getters.has(name);
  }

  /** The subclasses that declare a method with this name. */
  overridersOf(name: string): ts.Node[] {
    return cached(this.#overriders, name, () =>
      this.files.flatMap(({ overriders }) => overriders.get(name) ?? []),
    );
  }

  /** The names that `name` is imported, exported or copied under, and itself. */
  spellingsOf(name: string): Set<string> {
    return this.#reach([name]);
  }

  #isPresent({ from }: Model): boolean {
    const isPlatform = (name: string): boolean => PLATFORM.includes(name) || name.startsWith("node:");
    const installed = (this.#packages ??= new Set(
      this.#sources.flatMap((file) => cached(packagesByFile, file, () => packagesIn(file))),
    ));
    const isInstalled = (name: string): boolean =>
      name.startsWith(".")
        ? this.#sources.some((file) => coversFile(name, file, this.program))
        : installed.has(name);
    return !from || from.some(isPlatform) || from.some(isInstalled);
  }

  #seedModel(model: Model): void {
    for (const [name, member] of Object.entries(model.functions ?? {})) this.#seedMember(name, member);
    for (const [name, type] of Object.entries(model.types ?? {})) {
      if (!type.has) this.#seedType(name, type);
      else this.#seedShape(type);
    }
  }

  #seedShape(type: TypeModel): void {
    for (const file of this.#sources) {
      for (const { name, keys } of shapesIn(file, type)) {
        this.#seedType(name, type);
        // Which of its methods, and of the functions beside it, consume an argument shows only on a closer look.
        if (type.consumedVia === undefined) continue;
        for (const key of [name, ...keys, ...functionNamesIn(file)])
          this.#seed("kill", ...[KILLS_RECEIVER, ...KILLS_ARGUMENTS].map((role) => role + key));
      }
    }
  }

  #seedType(name: string, type: TypeModel): void {
    if (type.lock === "spin") this.#seed("spin", name);
    if (type.resource) {
      this.#seed("acquire", AS_TYPE + name, name);
      this.#seedReleases(type.resource);
    }
    for (const [key, member] of Object.entries(type.members ?? {})) {
      this.#seedMember(key === "new" || key === "()" ? name : key, member);
    }
  }

  #seedReleases(methods: readonly string[]): void {
    this.#seed("kill", ...methods.map((method) => KILLS_RECEIVER + method));
  }

  #seedMember(name: string, member: MemberModel): void {
    if (member.owned ?? (member.acquires && !(member.calls ?? member.lends ?? member.acquires.brief)))
      this.#seed("acquire", name, AS_FACTORY + name);
    for (const subject of [member.consumes, member.transfers, member.invalidates, member.releases].flatMap(
      (list) => list ?? [],
    )) {
      this.#seed("kill", ...rolesOfSubject(subject).map((role) => role + name));
    }
    if (member.acquires ?? member.releases ?? member.requires ?? member.excludes) this.#seed("lock", name);
    if (member.waits ?? member.unlocks ?? member.retries ?? member.backsOff) this.#seed("lock", name);
    if (member.excludes) this.#seed("sync", name);
    if (member.backsOff) this.#seed("backOff", name);
    if (member.acquires && !member.acquires.brief) this.#seed("guard", name);
    if (member.retries ?? (member.acquires && !member.acquires.brief)) this.#seed("hold", name);
    if (member.sleeps) this.#seed("sleep", name);
    if (member.throws) this.#seed("throw", name);
    if (member.exits) this.#seed("never", name);
    if (member.lends ?? member.gives) this.#seed("lend", name);
    if (member.aliases) this.#seed("alias", name);
    if (member.pinned) this.#seed("pin", name, AS_TYPE + name);
  }

  #seedTags(node: ts.Node): void {
    const name = declaredName(node) ?? declaredName(node.parent);
    if (name === undefined) return;
    const type = typeModelOfTags(node);
    if (type) this.#seedType(name, type);
    const member = memberModelOfTags(node);
    const isAwaitable =
      isAsync(node) || /^Promise\b/.test((node as ts.SignatureDeclaration).type?.getText() ?? "");
    if (!isAwaitable && member?.acquires && !member.acquires.try) this.#seed("sync", name);
    if (member) this.#seedMember(name, member);
    if (findTag(node, "guardedBy")) this.#seed("guarded", name);
  }

  #seed(seed: Seed, ...names: string[]): void {
    for (const name of names) append(this.#seeds, seed, name);
  }

  #closure(seed: Seed, relation?: RelationName | (() => RelationName)): Names {
    let names: Set<string> | undefined;
    return (name) => {
      names ??= this.#reach(
        this.#seeds.get(seed) ?? [],
        typeof relation === "function" ? relation() : relation,
      );
      return name !== undefined && names.has(name);
    };
  }

  #reach(seeds: readonly string[], relation?: RelationName): Set<string> {
    const reached = new Set(seeds);
    for (const key of reached) {
      const prefix = prefixOf(key);
      this.#relations.forEach("aliases", key.slice(prefix.length), (name) => reached.add(prefix + name));
      if (relation) this.#relations.forEach(relation, key, (next) => reached.add(next));
    }
    return reached;
  }
}

function rolesOfSubject(subject: string): readonly string[] {
  const [root = "", ...keys] = subject.split(".");
  if (root === "this") return [keys.length === 0 ? KILLS_RECEIVER : KILLS_FIELD];
  return /^\d+$/.test(root) ? [killsArgument(Number(root))] : [...KILLS_ARGUMENTS, KILLS_CAPTURED];
}

/** The packages that a file may hold the declarations of: its own, and those that it declares as modules. */
function packagesIn(file: ts.SourceFile): (string | undefined)[] {
  const declared = file.statements.flatMap((node) => (ts.isModuleDeclaration(node) ? node.name.text : []));
  const own = packageOf(file);
  return [own, own?.replace(/^@types\/(.*)__/, "@$1/").replace(/^@types\//, ""), ...declared];
}
