// Finds a method that can run again, and that puts a new resource into an owning field without a look at the last.
import ts from "typescript";
import { isAdded } from "../../../base/collections.js";
import type { Finding } from "../../../base/finding.js";
import { mentionsOf } from "../../../frontend/outline/occurrences.js";
import { callsGiving } from "../../../frontend/outline/releases.js";
import {
  declaredName,
  hasBody,
  hasModifier,
  isPrivateMember,
  signatureOf,
} from "../../../frontend/syntax/nodes.js";
import { contains } from "../../../frontend/syntax/tree.js";
import {
  type Family,
  type Fill,
  isDirect,
  memberNameOf,
  type SelfUse,
  selfUsesOf,
} from "../../../infer/classes/members.js";
import { releasesNothing } from "../../../infer/habits.js";
import { guesses } from "../../../specs/guesses/index.js";
import { acquisitionAt, fieldFinding, type Owner, releaseOnClosing } from "./owner.js";

export function overwrittenField(owner: Owner, { field, member, value, node }: Fill): Finding | undefined {
  const { project, family, closers } = owner;
  const isPlain =
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
    ts.isPropertyAccessExpression(node.left);
  if (!isPlain || !isMethod(member) || !isDirect({ node, member }) || closers.has(member)) return undefined;
  const release = releaseOnClosing(owner, field);
  const [source] = release ? callsGiving(value) : [];
  if (!release || !source || !runsAgainUnguarded(family, member, node, field)) return undefined;
  // A lock that is taken again has been let go.
  if (project.callees.of(source).contract.model.acquires) return undefined;
  const made = acquisitionAt(project, source);
  const isNew = made ? !made.doubt && !made.isEmpty : ts.isNewExpression(source);
  if (!isNew || (release.kind === "method" && releasesNothing(project, release.call))) return undefined;
  return fieldFinding("overwrittenField", source, field, release.member as ts.ClassElement);
}

/** Whether a method can get to `node` with the field still filled from an earlier call. */
function runsAgainUnguarded(
  family: Family,
  method: ts.Node,
  node: ts.Node,
  field: string,
  seen = new Set<ts.Node>(),
): boolean {
  const name = declaredName(method) ?? "";
  const calls = family.usesNamed(name);
  const isRepeated = calls.some(({ member }) => guesses("update-hook", declaredName(member)));
  const runsOnce = guesses("mount-hook", name) || (guesses("starting-name", name) && !isRepeated);
  if (!isAdded(seen, method) || !isMethod(method) || runsOnce) return false;
  const before = selfUsesOf(method).filter((use) => use.node.end <= node.getStart());
  const reached = family.reach(before.flatMap((use) => family.methodsNamed(memberNameOf(use))));
  // `const old = this.page` has its uses later.
  const isLookedAt =
    mentionsOf(method.getSourceFile(), field).some(
      (mention) => contains(method, mention) && mention.end <= node.getStart(),
    ) || [...reached].flatMap(selfUsesOf).some(({ keys }) => keys[0] === field);
  if (isLookedAt || (before.some(isTested) && !guesses("update-hook", name))) return false;
  if (calls.length === 0)
    return (
      !isPrivateMember(method, name) &&
      !hasModifier(method, ts.ModifierFlags.Protected | ts.ModifierFlags.Override)
    );
  return calls.some(
    (use) =>
      use.kind === "method" && isDirect(use) && runsAgainUnguarded(family, use.member, use.call, field, seen),
  );
}

/** A method, or a field that holds a function. */
function isMethod(member: ts.Node): boolean {
  return ts.isMethodDeclaration(member) || (ts.isPropertyDeclaration(member) && hasBody(signatureOf(member)));
}

function isTested({ node }: SelfUse): boolean {
  const isCondition = (outer: ts.Node): boolean =>
    !ts.isSourceFile(outer) && ts.isIfStatement(outer.parent) && outer.parent.expression === outer;
  return ts.findAncestor(node, isCondition) !== undefined;
}
