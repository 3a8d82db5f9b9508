// The names that matter for their own sake, by convention or because a model or a tag says so.
import type ts from "typescript";
import { append, cached } from "../base/collections.js";
import { enteredBy, leftBy } from "../frontend/calls/transitions.js";
import {
  conventionalLockType,
  GIVES_RELEASER,
  lockMembersIn,
  RUNS_EXCLUSIVELY,
} from "../frontend/contracts/conventions.js";
import type { Entry, ModelIndex } from "../frontend/contracts/model-index.js";
import { memberModelOfTags, typeModelOfTags } from "../frontend/contracts/tag-model.js";
import { findTag } from "../frontend/contracts/tags.js";
import { fileNames } from "../frontend/outline/file-names.js";
import {
  AS_FACTORY,
  AS_TYPE,
  KILLS_ARGUMENTS,
  KILLS_CAPTURED,
  KILLS_FIELD,
  KILLS_RECEIVER,
  killsArgument,
  NEVER,
  THROWS,
} from "../frontend/outline/keys.js";
import { ASYNC_DISPOSE, declaredName, DISPOSE, isAsync, isPromiseType } from "../frontend/syntax/nodes.js";
import { guessedNames } from "../specs/guesses/index.js";
import type { MemberModel, Model, TypeModel } from "../specs/model.js";
import { functionNamesIn, shapesIn } from "./shapes.js";

export type Seed =
  | "acquire"
  /** Those of them whose result may be a leak in a routine that releases nothing. */
  | "owe"
  | "kill"
  | "lock"
  | "require"
  | "wait"
  | "hold"
  | "guard"
  | "throw"
  | "never"
  | "lend"
  /** It starts a duty that is not its result: a state, a clean-up, or one that only `strict` knows. */
  | "protocol"
  | "evict"
  | "pin"
  | "guarded"
  | "sleep"
  | "alias"
  | "spin"
  | "backOff"
  /** A value that takes a lock when it is the tag of a template, under whatever name. */
  | "tag"
  /** A lock, or a requirement, that matters to a caller who does not wait. */
  | "sync";

export class Seeds {
  readonly lists = new Map<Seed, string[]>();

  add(seed: Seed, ...names: readonly string[]): this {
    for (const name of names) append(this.lists, seed, name);
    return this;
  }

  addReleases(methods: readonly string[]): this {
    return this.add("kill", ...methods.map((method) => KILLS_RECEIVER + method));
  }

  addType(name: string, type: TypeModel, model?: Model): void {
    if (type.lock === "spin") this.add("spin", name);
    if (type.members?.["()"]?.acquires) this.add("tag", name);
    if (type.resource) this.add("acquire", AS_TYPE + name, name).addReleases(type.resource);
    if (type.resource && (type.leak ?? "always") === "always") this.add("owe", AS_TYPE + name, name);
    for (const [key, member] of Object.entries(type.members ?? {}))
      this.addMember(key === "new" || key === "()" ? name : key, member, model);
  }

  addMember(name: string, member: MemberModel, model?: Model): void {
    for (const { then } of member.cases ?? []) this.addMember(name, then, model);
    const isLasting = member.acquires !== undefined && !member.acquires.brief;
    if (member.owned ?? (isLasting && !(member.calls ?? member.lends))) {
      this.add("acquire", name, AS_FACTORY + name);
      if ((model?.types?.[member.as ?? ""]?.leak ?? "always") === "always")
        this.add("owe", name, AS_FACTORY + name);
    }
    const mayFail = member.acquires && member.throws;
    if (
      enteredBy(member) ??
      member.sql ??
      member.cleansUp ??
      member.takesResultOf ??
      member.strict ??
      mayFail
    )
      this.add("protocol", name);
    if (member.evicts) this.add("evict", name).add("protocol", name);
    const left = member.sql === undefined ? leftBy(member) : "this";
    const killed = [
      member.consumes,
      member.transfers,
      member.ends,
      member.invalidates,
      member.releases,
      left,
    ];
    for (const subject of killed.flatMap((subjects) => subjects ?? []))
      this.add("kill", ...rolesOfSubject(subject).map((role) => role + name));
    if (member.acquires ?? member.releases ?? member.requires ?? member.excludes) this.add("lock", name);
    if (member.waits ?? member.unlocks ?? member.retries ?? member.backsOff) this.add("lock", name);
    if (member.requires) this.add("require", name);
    if (member.waits) this.add("wait", name);
    if (member.retries ?? isLasting) this.add("hold", name);
    if (isLasting) this.add("guard", name);
    if (member.excludes) this.add("sync", name);
    if (member.backsOff) this.add("backOff", name);
    if (member.sleeps) this.add("sleep", name);
    if (member.throws) this.add("throw", name);
    if (member.exits) this.add("never", name);
    if (member.lends ?? member.gives) this.add("lend", name);
    if (member.aliases) this.add("alias", name);
    if (member.pinned) this.add("pin", name, AS_TYPE + name);
  }

  addTags(node: ts.Node): void {
    const name = declaredName(node) ?? declaredName(node.parent);
    if (name === undefined) return;
    const type = typeModelOfTags(node);
    if (type) this.addType(name, type);
    const member = memberModelOfTags(node);
    const isAwaitable = isAsync(node) || isPromiseType((node as ts.SignatureDeclaration).type);
    if (!isAwaitable && member?.acquires && !member.acquires.try) this.add("sync", name);
    if (member) this.addMember(name, member);
    if (findTag(node, "guardedBy")) this.add("guarded", name);
  }

  addShapes(file: ts.SourceFile, { name: entry, value: type, model }: Entry<TypeModel>): void {
    for (const { name, keys } of shapesIn(file, type, entry)) {
      this.addType(name, type, model);
      const others = type.members?.["*"];
      if (others?.invalidates) for (const key of keys) this.addMember(key, others, model);
      // Which of its methods, and of the functions beside it, consume an argument shows only on a closer look.
      if (type.consumedVia === undefined) continue;
      for (const key of [name, ...keys, ...functionNamesIn(file)])
        this.add("kill", ...[KILLS_RECEIVER, ...KILLS_ARGUMENTS].map((role) => role + key));
    }
  }
}

const OWNED = [DISPOSE, `${AS_TYPE}Disposable`, `${AS_TYPE}AsyncDisposable`, ...GIVES_RELEASER];

export const CONVENTIONS = new Seeds()
  .add("acquire", ...OWNED)
  .add("owe", ...OWNED)
  .addReleases([DISPOSE, ASYNC_DISPOSE, ...guessedNames("release-name")])
  .add("lock", ...GIVES_RELEASER, ...RUNS_EXCLUSIVELY)
  .add("hold", ...GIVES_RELEASER, ...RUNS_EXCLUSIVELY)
  .add("guard", ...GIVES_RELEASER)
  .add("throw", THROWS)
  .add("never", NEVER, "fail");

const byModel = new WeakMap<Model, Seeds>();

/** The seeds of the entries that match by name. */
export function seedsOfModel(model: Model): Seeds {
  return cached(byModel, model, () => {
    const seeds = new Seeds();
    for (const [name, member] of Object.entries(model.functions ?? {})) seeds.addMember(name, member, model);
    for (const [name, type] of Object.entries(model.types ?? {}))
      if (!type.has) seeds.addType(name, type, model);
    return seeds;
  });
}

/** The seeds of a file's tags, and of its types that a model or a convention matches by shape. */
export function seedsOfFile(file: ts.SourceFile, models: ModelIndex): Seeds {
  const seeds = new Seeds();
  for (const entry of models.structural) seeds.addShapes(file, entry);
  for (const node of fileNames(file).tagged) seeds.addTags(node);
  for (const [name, member] of lockMembersIn(file)) seeds.addMember(name, member);
  for (const node of fileNames(file).locks) {
    const type = conventionalLockType([node]);
    if (type) seeds.addType(declaredName(node) ?? "", type);
  }
  return seeds;
}

function rolesOfSubject(subject: string): readonly string[] {
  const [root = "", ...keys] = subject.split(".");
  if (root === "this") return [keys.length === 0 ? KILLS_RECEIVER : KILLS_FIELD];
  return /^\d+$/.test(root) ? [killsArgument(Number(root))] : [...KILLS_ARGUMENTS, KILLS_CAPTURED];
}
