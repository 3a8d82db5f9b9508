// Finds a resource that a class puts in a field, and that closing an instance does not release. It misses a field that
// the class was given, and one that is passed to code which may keep it.
import ts from "typescript";
import type { Finding } from "../../../base/finding.js";
import { isCollection } from "../../../frontend/calls/timing.js";
import { mentionsOf } from "../../../frontend/outline/occurrences.js";
import { asRelease, isInFinally } from "../../../frontend/outline/releases.js";
import { filesNaming } from "../../../frontend/outline/words.js";
import {
  declaredName,
  hasModifier,
  isUsingDeclaration,
  parametersOf,
  receiverOf,
  routineOf,
} from "../../../frontend/syntax/nodes.js";
import { contains } from "../../../frontend/syntax/tree.js";
import { isSelf, type Use, usesOf } from "../../../frontend/syntax/uses.js";
import {
  callsBehind,
  type Fill,
  isDirect,
  type SelfUse,
  selfUsesOf,
} from "../../../infer/classes/members.js";
import type { Project } from "../../../infer/project.js";
import type { CallNode } from "../../../ir/graph.js";
import { HANDED, RELEASED, RESULT } from "../../../specs/effect.js";
import { guesses } from "../../../specs/guesses/index.js";
import { whyOwed } from "./owed.js";
import { fieldFinding, type Owner } from "./owner.js";

export function forgottenField(owner: Owner, fills: readonly Fill[]): Finding | undefined {
  const made = fills.filter(
    ({ member, value }) => !owner.closers.has(member) && callsBehind(value).length > 0,
  );
  const field = made[0]?.field;
  if (field === undefined || owner.family.usesNamed(field).some((use) => isSeenTo(owner, use, made)))
    return undefined;
  if (releasesByComputedKey(owner)) return undefined;
  for (const fill of made) {
    for (const source of callsBehind(fill.value)) {
      const why = whyOwed(owner, source, field);
      if (why === undefined || isHandedOn(owner, source, fill) || isReleasedOutside(owner, field)) continue;
      return fieldFinding("forgottenField", source, field, owner.closing, why);
    }
  }
  return undefined;
}

/** `for (const key of keys) clearInterval(this[key])`. */
function releasesByComputedKey({ closers }: Owner): boolean {
  return [...closers]
    .flatMap(selfUsesOf)
    .some((use) => use.keys.length === 0 && use.isElement && asRelease(use));
}

/** Whether a use releases the field by the time that the object has closed, or may. */
function isSeenTo(owner: Owner, use: SelfUse, fills: readonly Fill[]): boolean {
  const { project, closers } = owner;
  if (!closers.has(use.member)) {
    const isRelease =
      use.kind === "disposed" || asRelease(use) !== undefined || (use.kind === "called" && use.isElement);
    return use.keys.length === 1 && isRelease && !isPartOfRenewal(use, fills) && mayRunOnClosing(owner, use);
  }
  if (project.owners.releases(use)) return true;
  if (use.keys.length !== 1) return false;
  switch (use.kind) {
    case "method":
      return mayRelease(project, use.call);
    case "passed":
      return !project.callees.of(use.call).body || mayKeep(project, use);
    default:
      return use.kind === "called" || use.kind === "returned" || use.kind === "stored";
  }
}

/** A release that makes room for the next value, or that the value's own callback makes. */
function isPartOfRenewal({ node }: SelfUse, fills: readonly Fill[]): boolean {
  return fills.some(
    (fill) =>
      contains(fill.value, node) || (routineOf(fill.node) === routineOf(node) && node.end <= fill.node.pos),
  );
}

/** Whether a method with some other name is seen to call a closing one. */
function mayRelease({ callees, owners, types }: Project, call: CallNode): boolean {
  if (isUsingDeclaration(receiverOf(call))) return true;
  const callee = callees.of(call);
  const { body, name } = callee;
  const family = body && ts.isClassLike(body.parent) && owners.familyOf(types.instanceOf(body.parent));
  if (!body || !family)
    return !isCollection(callee) && guesses("clearing-name", name) && !guesses("unlistening-name", name);
  const reached = [...family.reach([body], isDirect)];
  return reached.flatMap(selfUsesOf).some((use) => isDirect(use) && owners.releases(use));
}

/** A listener may be what the closing method sets off, and a `finally` block what it cuts short. */
function mayRunOnClosing({ project, family }: Owner, use: SelfUse): boolean {
  const isListener = (each: SelfUse): boolean => !isDirect(each) && !isInTimer(project, each.node);
  const callers = [...family.callersOf([use.member])];
  const mentions = callers.flatMap((member) => family.usesNamed(declaredName(member) ?? ""));
  return (
    [use, ...mentions].some(
      (each) => isListener(each) || isInFinally(each.node) || (each !== use && each.kind !== "method"),
    ) ||
    callers.some(
      (member) =>
        hasModifier(member, ts.ModifierFlags.Override) ||
        guesses("ending-name", declaredName(member)) ||
        guesses("handler-property", declaredName(member)),
    )
  );
}

function isInTimer({ callees }: Project, node: ts.Node): boolean {
  const call = routineOf(node).parent as ts.Node | undefined;
  if (!call || !ts.isCallExpression(call)) return false;
  const { defers, repeats, owned } = callees.of(call).contract.model;
  return owned !== undefined && (defers ?? repeats) !== undefined;
}

/** Whether what a call gives goes anywhere else than into the field, or is released under another name. */
function isHandedOn({ project, family }: Owner, source: CallNode, { field, node }: Fill): boolean {
  const local = usesOf(source).filter((use) => use.keys.length === 0 && !contains(node, use.node));
  const later = family.usesNamed(field).filter(({ keys }) => keys.length === 1);
  const isSettled = (use: Use): boolean =>
    use.kind === "returned" ||
    (asRelease(use) !== undefined && (routineOf(use.node) !== routineOf(source) || isInFinally(use.node)));
  const isKept = (use: Use): boolean =>
    use.kind === "stored" || (use.kind === "passed" && !asRelease(use) && mayKeep(project, use));
  return local.some(isSettled) || [...local, ...later].some(isKept);
}

/** What a class keeps in a field, it only lends to a call that is not seen to take it. */
function mayKeep(project: Project, { call, index, node }: Use & { kind: "passed" }): boolean {
  const { body, contract, name } = project.callees.of(call);
  const root = body && parametersOf(body)[index];
  if (ts.isNewExpression(call)) return project.owners.mayReleaseArgument(call, index);
  if (!body || !root)
    return contract.model.keeps !== undefined || (!contract.complete && guesses("keeping-name", name));
  const resource = project.resourceAt(node) ?? project.plain;
  const { normal, outputs } = project.effects.of({ routine: body, root, keys: [], resource });
  return (
    (normal & (RELEASED | HANDED)) !== 0 ||
    outputs.some(({ index: at, kind }) => kind === "releaser" || (kind === "value" && at !== RESULT)) ||
    guesses("keeping-name", name)
  );
}

/** Whether other code releases the field, itself or through a member that gives it out. */
function isReleasedOutside({ project, family }: Owner, field: string): boolean {
  const { program, lineages, types } = project;
  const bases = family.classes.flatMap((each) => lineages.of(types.instanceOf(each)).declarations);
  const releases = ({ parent: access }: ts.Node): boolean => {
    if (!ts.isPropertyAccessExpression(access) || isSelf(access.expression)) return false;
    const isCalled = ts.isCallExpression(access.parent) && access.parent.expression === access;
    const uses = usesOf(isCalled ? access.parent : access);
    if (!uses.some((use) => use.keys.length === 0 && (use.kind === "disposed" || asRelease(use))))
      return false;
    const [holder] = lineages.of(types.roughly(access.expression)).declarations;
    return !holder || bases.includes(holder);
  };
  return family
    .outletsOf(field)
    .some((name) => filesNaming(program, name).some((file) => mentionsOf(file, name).some(releases)));
}
