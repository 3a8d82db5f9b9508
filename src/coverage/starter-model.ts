// A first model for a type that Tenure does not know, from its declarations and from how the program uses it. It is
// for a person to read and correct.
import ts from "typescript";
import { cached } from "../base/collections.js";
import { code } from "../base/finding.js";
import { calleeExpression, receiverExpression } from "../frontend/calls/callees.js";
import { argumentsOf } from "../frontend/lower/accesses.js";
import { fileNames, nameOfCall } from "../frontend/outline/file-names.js";
import { CALL, lastNameOf } from "../frontend/syntax/nodes.js";
import type { Project } from "../infer/project.js";
import type { CallNode } from "../ir/graph.js";
import { guesses } from "../specs/guesses/index.js";
import type { AcquireModel, LockKind, MemberModel, TypeModel } from "../specs/model.js";
import { type Named, nameOfType, ownerOfCall } from "./type-names.js";
import { isNamedAsRelease, isUnseen, ownerOf, sourcesOf, type UnknownCall } from "./unknown-calls.js";

/** A part of a model. The parts from all of a program's files are merged, and the first to say something wins. */
export interface Draft {
  readonly from: string;
  readonly types?: Readonly<Record<string, TypeModel>>;
  readonly functions?: Readonly<Record<string, MemberModel>>;
}

/** The drafts for the type, function or package that is called `wanted`. */
export function draftsIn(
  project: Project,
  file: ts.SourceFile,
  unknown: readonly UnknownCall[],
  wanted: string,
): Draft[] {
  const isWanted = (named: Named | undefined): boolean => named?.name === wanted || named?.from === wanted;
  const gives = (node: CallNode): boolean => isWanted(nameOfType(project, project.resultType({ node })));
  const locks = unknown.filter(({ role }) => role === "lock").map(({ node }) => node);
  const drafts = unknown.flatMap((call) => {
    if (call.role === "lock")
      return isWanted(ownerOf(project, call)) || gives(call.node) ? lockDrafts(project, call.node) : [];
    const sources = call.subject ? sourcesOf(call.subject) : [];
    const isLocks =
      sources.some((source) => locks.includes(source)) ||
      locks.some((lock) => isSameOwner(project, lock, call.node));
    const isAbout = isWanted(ownerOf(project, call)) || sources.some(gives);
    return isAbout && !isLocks ? releaseDrafts(project, call, sources) : [];
  });
  // Where the program never releases it, only its type says how.
  const makers = fileNames(file).calls.filter(
    ({ node, name }) =>
      !guesses("getter-name", name) &&
      !locks.includes(node) &&
      nameOfType(project, project.resultType({ node }))?.name === wanted &&
      isUnseen(project, node) &&
      !isSameOwner(project, node, undefined, wanted),
  );
  const made = makers.flatMap(({ node }) => {
    const type = resourceDraft(project, project.resultType({ node }));
    return type.length > 0 && ts.isCallExpression(node)
      ? [...type, ...entryFor(project, node, { owned: true })]
      : type;
  });
  return [...drafts, ...made];
}

function isSameOwner(project: Project, call: CallNode, other?: CallNode, name?: string): boolean {
  const owner = ownerOfCall(project, call);
  return owner.isType && owner.name === (other ? ownerOfCall(project, other).name : name);
}

function releaseDrafts(
  project: Project,
  { node, subject }: UnknownCall,
  sources: readonly CallNode[],
): Draft[] {
  const makers = sources.filter((source) => ts.isCallExpression(source) && isUnseen(project, source));
  if (subject === calleeExpression(node))
    return makers.flatMap((maker) => releaserDrafts(project, maker, {}));
  if (subject !== receiverExpression(node)) {
    const freed = entryFor(project, node, { consumes: ["0"] });
    return [...freed, ...makers.flatMap((maker) => passedDrafts(project, maker, nameOfCall(node) ?? "", {}))];
  }
  const { name, from, isType } = ownerOfCall(project, node);
  const type: TypeModel = { resource: [nameOfCall(node) ?? ""], idempotent: true };
  if (from === undefined || !isType) return [];
  return [
    { from, types: { [name]: type } },
    ...makers.flatMap((maker) => entryFor(project, maker, { owned: true })),
  ];
}

function lockDrafts(project: Project, call: CallNode): Draft[] {
  const { types, callees } = project;
  const args = argumentsOf(call).map((argument) => types.of(argument));
  const owner = ownerOfCall(project, call);
  const isKeyed = args[0] !== undefined && isText(args[0]);
  if (owner.from === undefined || (!owner.isType && !isKeyed)) return [];
  const acquires: AcquireModel = owner.isType
    ? { lock: "this", ...(isKeyed && { key: "0" }) }
    : { lock: "0", named: true };
  const words = `${owner.name} ${lastNameOf(receiverExpression(call) ?? calleeExpression(call)) ?? ""}`;
  const kind: LockKind = /pool/i.test(words) ? "pool" : /sema|limit/i.test(words) ? "counting" : "mutex";
  const lock: Draft[] = owner.isType ? [{ from: owner.from, types: { [owner.name]: { lock: kind } } }] : [];
  const task = args.findIndex((type) => type.getCallSignatures().length > 0);
  if (task >= 0)
    return [
      ...lock,
      ...entryFor(project, call, {
        acquires,
        calls: [task === args.length - 1 && task > 0 ? "last" : String(task)],
      }),
    ];

  const result = project.resultType({ node: call });
  if (result.getCallSignatures().length > 0) return [...lock, ...releaserDrafts(project, call, { acquires })];
  const guard = resourceDraft(project, result);
  if (guard.length > 0 || project.resources.of(result))
    return [...lock, ...entryFor(project, call, { acquires, owned: true }), ...guard];
  const receiver = callees.receiverTypeOf(callees.of(call));
  const unlock = receiver && releasesOf(receiver).find((name) => guesses("unlock-method", name));
  if (unlock === undefined) return [];
  const isTry = (result.flags & ts.TypeFlags.BooleanLike) !== 0;
  const isPaired = isTry || (result.flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Never)) !== 0;
  const giveBack = (member: MemberModel): Draft[] => entryFor(project, call, member, unlock);
  if (!isPaired)
    return [...lock, ...passedDrafts(project, call, unlock, { acquires }), ...giveBack({ consumes: ["0"] })];
  const taken = { acquires: { ...acquires, ...(isTry && { try: true }) } };
  return [...lock, ...entryFor(project, call, taken), ...giveBack({ releases: "this", throws: false })];
}

function isText(type: ts.Type): boolean {
  return type.isUnion() ? type.types.every(isText) : (type.flags & ts.TypeFlags.StringLike) !== 0;
}

function releasesOf(type: ts.Type): string[] {
  return type.getProperties().flatMap(({ name }) => (isNamedAsRelease(name) ? name : []));
}

function resourceDraft(project: Project, type: ts.Type): Draft[] {
  const [named, resource] = [nameOfType(project, type), releasesOf(type)];
  if (named?.from === undefined || resource.length === 0 || project.resources.of(type)?.declared) return [];
  return [{ from: named.from, types: { [named.name]: { resource, idempotent: true } } }];
}

/** A call gives a function that releases. */
function releaserDrafts(project: Project, call: CallNode, more: MemberModel): Draft[] {
  return ownedAs(project, call, "Releaser", { resource: [CALL], idempotent: true }, more);
}

/** A call gives something that is released by passing it to another function. */
function passedDrafts(project: Project, call: CallNode, free: string, more: MemberModel): Draft[] {
  const maker = (nameOfCall(call) ?? "").replace(/^[^a-z]*([a-z])/i, (_, first: string) =>
    first.toUpperCase(),
  );
  const name = nameOfType(project, project.resultType({ node: call }))?.name ?? `${maker}Result`;
  return ownedAs(project, call, name, { resource: [], advice: `Pass it to ${code(`${free}()`)}` }, more);
}

function ownedAs(project: Project, call: CallNode, as: string, type: TypeModel, more: MemberModel): Draft[] {
  const drafts = entryFor(project, call, { ...more, owned: true, as });
  return drafts.flatMap((draft) => [draft, { from: draft.from, types: { [as]: type } }]);
}

/** The entry of a call, or of another member of the same type. */
function entryFor(
  project: Project,
  call: CallNode,
  member: MemberModel,
  key = nameOfCall(call) ?? CALL,
): Draft[] {
  const { name, from, isType } = ownerOfCall(project, call);
  if (from === undefined) return [];
  return [
    isType
      ? { from, types: { [name]: { members: { [key]: member } } } }
      : { from, functions: { [name]: member } },
  ];
}

/** One draft for each place that declares something. */
export function merged(drafts: readonly Draft[]): Draft[] {
  const byHome = new Map<string, Draft[]>();
  for (const draft of drafts) cached(byHome, draft.from, (): Draft[] => []).push(draft);
  return [...byHome.values()].map((parts) => parts.reduce((all, part) => merge(all, part) as Draft));
}

function merge(first: unknown, second: unknown, key = ""): unknown {
  if (Array.isArray(first) && Array.isArray(second))
    return key === "resource"
      ? [...new Set<unknown>([...(first as unknown[]), ...(second as unknown[])])]
      : first;
  if (typeof first !== "object" || typeof second !== "object") return first ?? second;
  const [a, b] = [first as Record<string, unknown>, second as Record<string, unknown>];
  const all = Object.fromEntries(
    Object.keys({ ...a, ...b }).map((each) => [each, merge(a[each], b[each], each)]),
  );
  // A lock that can be closed or released is not thereby a resource.
  if (typeof all.lock === "string" && key !== "acquires")
    for (const each of ["resource", "idempotent"]) delete all[each];
  return all;
}
