// Which of a class's methods and closures can get at one of its fields, by spelling. The others need no summary.
import ts from "typescript";
import { append, cached, isAdded } from "../../collections.js";
import { membersByName } from "../../members.js";
import { memo } from "../../memo.js";
import type { Project } from "../../project.js";
import { hasModifier, type Routine } from "../../syntax.js";
import type { Tracker } from "../tracker.js";

/** Stands for `this` being used as a whole, after which any field may be reached. */
const WHOLE = "";

const mentionsByNode = new WeakMap<ts.Node, ReadonlySet<string>>();
const usersByClass = new WeakMap<ts.Node, Map<string, string[]>>();
const reachersByClass = new WeakMap<ts.Node, Map<string, ReadonlySet<string>>>();

/** Whether a closure, or the method of this name, may reach `this[field]` when the tracked routine runs it. */
export function mayReachField(tracker: Tracker, code: ts.Node | string, field: string): boolean {
  const owner = ts.findAncestor(tracker.graph.routine, ts.isClassLike);
  if (!owner) return true;
  const [reachers, own] = [reachersOf(tracker.project, owner, field), membersByName(owner)];
  const names = typeof code === "string" ? [code] : [...mentionsIn(tracker.project, code)];
  // Inherited code knows nothing of a field that is declared here.
  if (names.some((name) => reachers.has(name) || (!own.has(name) && !own.has(field)))) return true;
  if (tracker.project.memory.isKeeping) noteReads(tracker, own, names);
  return false;
}

const namesReadFor = memo((_, _routine: Routine) => new Set<string>());

/** A no rests on what all the members that the names lead to mention. */
function noteReads(
  { project, graph: { routine } }: Tracker,
  members: ReadonlyMap<string, readonly ts.Declaration[]>,
  names: string[],
): void {
  const read = namesReadFor(project, routine);
  for (let name; (name = names.pop()) !== undefined;) {
    if (!isAdded(read, name)) continue;
    for (const member of members.get(name) ?? []) {
      names.push(...mentionsIn(project, member));
      project.memory.glance(routine, member, listMentions, listMentions(project, member));
    }
  }
}

function listMentions(project: Project, member: ts.Node): string {
  return JSON.stringify([...mentionsIn(project, member)].sort());
}

function reachersOf(project: Project, owner: ts.ClassLikeDeclaration, field: string): ReadonlySet<string> {
  const byField = cached(reachersByClass, owner, () => new Map<string, ReadonlySet<string>>());
  return cached(byField, field, () => {
    const reachers = new Set([field, WHOLE]);
    for (const name of reachers)
      usersOf(project, owner)
        .get(name)
        ?.forEach((user) => reachers.add(user));
    return reachers;
  });
}

/** From a name to the members that mention it. */
function usersOf(project: Project, owner: ts.ClassLikeDeclaration): Map<string, string[]> {
  return cached(usersByClass, owner, () => {
    const users = new Map<string, string[]>();
    for (const [name, members] of membersByName(owner)) {
      for (const member of members) {
        const isAbstract = hasModifier(member, ts.ModifierFlags.Abstract);
        for (const mentioned of isAbstract ? [WHOLE] : mentionsIn(project, member))
          append(users, mentioned, name);
      }
    }
    return users;
  });
}

function mentionsIn({ memory }: Project, root: ts.Node): ReadonlySet<string> {
  const find = (): ReadonlySet<string> => {
    const names = new Set<string>();
    const visit = (node: ts.Node): void => {
      if (node.kind === ts.SyntaxKind.SuperKeyword) names.add(WHOLE);
      else if (node.kind !== ts.SyntaxKind.ThisKeyword) ts.forEachChild(node, visit);
      else names.add(ts.isPropertyAccessExpression(node.parent) ? node.parent.name.text : WHOLE);
    };
    visit(root);
    return names;
  };
  return cached(mentionsByNode, root, () => memory.typed("members mentioned", root, find));
}
